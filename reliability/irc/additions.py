"""More bracing on a line of a typed house, only where it has wall."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..plan.spans import Span, without
from ..plan.walls import TOUCHING_FT, PlanPanel, PlanWall
from ..walls.house import AS_DRAWN, House
from ..walls.methods import PORTALS
from ..walls.wall import ROUNDED_FT, Panel, Wall
from .basis import Basis
from .lines import CodeLine
from .methods import is_continuous
from .panels import CodePanel, least_of, panels_of


class Addition(NamedTuple):
    """A panel, or a piece that lengthens one. Its span is from the start of the wall in plan."""

    wall: PlanWall
    typed: Wall
    span: Span
    method: str | None = None  # None for the wall's own

    @property
    def length(self) -> float:
        return self.span[1] - self.span[0]

    @property
    def lengthens(self) -> bool:
        return self.method is None and (self.joins(0) or self.joins(1))

    def joins(self, end: int) -> bool:
        alike = (panel for panel in self.wall.listed if panel.method == self.typed.method)
        return any(abs(panel.span[1 - end] - self.span[end]) <= TOUCHING_FT for panel in alike)

    def cut_to(self, length: float, keeping: int) -> "Addition":
        low, high = self.span
        return self._replace(span=(high - length, high) if keeping else (low, low + length))

    def as_typed(self, basis: Basis) -> Span:
        """From the typed wall's `from`."""
        start = basis.plan.axes.to_house(self.typed.start)
        low, high = sorted(round(math.dist(start, self.wall.point_at(at)), 6) for at in self.span)
        return low, high


def unlisted(line: CodeLine) -> Iterator[Addition]:
    """Each piece of full height that no listed panel covers."""
    for wall in line.walls:
        for stretch in wall.stretches:
            for span in without(wall.pieces([stretch]), (panel.span for panel in wall.listed)):
                if span[1] - span[0] > ROUNDED_FT:
                    yield Addition(wall, stretch.typed, span)


def room_on(line: CodeLine) -> list[Addition]:
    """The wall that is not yet braced."""
    spare = (each for each in unlisted(line) if each.typed.panels is not None)
    return [each for each in spare if not is_continuous(each.typed.method) and each.typed.method not in PORTALS]


def least_panel_at(basis: Basis, line: CodeLine, place: Addition) -> float:
    method = basis.method_of(place.wall, place.typed.method)
    return least_of(basis, line, CodePanel(method, (place.wall,), (place.typed,), 0.0, 1.0, 0.0, None)) or math.inf


def with_keys(house: House, changes: Mapping[str, Mapping[str, Any]]) -> House:
    """`changes` are by wall name."""
    walls = tuple(wall.model_copy(update=changes[wall.name]) if wall.name in changes else wall for wall in house.walls)
    return house.model_copy(update={"walls": walls})


def with_panels(basis: Basis, additions: Sequence[Addition]) -> House:
    """Each on its own story alone."""
    changes: dict[str, dict[str, Any]] = {}
    for each in additions:
        low, high = each.as_typed(basis)
        panel = Panel.model_construct(at=low, length=high - low, method=each.method, on_stories=(each.wall.story,))
        changes.setdefault(each.typed.name, {"panels": each.typed.panels or ()})["panels"] += (panel,)
    return with_keys(basis.house, changes)


def sketched(line: CodeLine, additions: Sequence[Addition]) -> CodeLine:
    """The line with them, for a quick trial that needs no new plan."""

    def added(wall: PlanWall) -> PlanWall:
        own = [PlanPanel(each.span, each.method or each.typed.method) for each in additions if each.wall is wall]
        return replace(wall, listed=(*wall.listed, *own)) if own else wall

    return replace(line, walls=tuple(map(added, line.walls)))


def braced_lengths(basis: Basis, line: CodeLine) -> dict[str, list[float]]:
    """By story, of each typed wall on the line whose bracing is only a length: its own, or the house's rule's."""

    def on(wall: Wall, story: int) -> float:
        if (given := wall.braced_on(story)) is not None:
            return given
        parts = [part for level in basis.plan.stories[story - 1 : story] for part in level.walls]
        panels = (
            p for part in parts if wall.name in part.names for p in panels_of(basis, replace(line, walls=(part,)))
        )
        return min(wall.length, sum(p.length for p in panels if wall in p.typed))

    ruled = basis.bracing != AS_DRAWN
    typed = (s.typed for wall in line.walls for s in wall.stretches if s.typed.braced or (ruled and not wall.is_drawn))
    return {wall.name: [on(wall, story + 1) for story in range(max(basis.house.stories))] for wall in typed}


def with_length(basis: Basis, line: CodeLine, length: float) -> tuple[House, float]:
    """The house with `length` more bracing on this line and story, or all that fits, and how much was added.

    Braced lengths and panels grow first. A new panel is never under its least length, so more may be added than asked.
    """
    left, story, changes, additions = length, line.story.number - 1, {}, []
    sizes = {wall.name: wall.length for wall in basis.house.walls}
    for name, lengths in braced_lengths(basis, line).items():
        if (more := min(left, sizes[name] - lengths[story])) > 0:
            lengths[story] += more
            changes[name], left = {"braced": tuple(lengths)}, left - more
    for place in sorted(room_on(line), key=lambda place: (not place.lengthens, -place.length)):
        least = 0.0 if place.lengthens else least_panel_at(basis, line, place)
        if left > 1e-9 and place.length >= least:
            more = min(place.length, max(left, least))
            additions.append(place.cut_to(more, keeping=int(place.joins(1) and not place.joins(0))))
            left -= more
    return with_keys(with_panels(basis, additions), changes), length - left
