"""A wall on one story, in the house's axes: cut where the stories above it change, and joined to its like."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..walls.methods import MAKEUP, PARTITION, PORTALS, is_whole_portal, least_panel
from ..walls.wall import ROUNDED_FT, SAME_PLACE_FT, Straight, Wall
from .axes import SQUARE_DEGREES, axis_of
from .spans import Span, merged, overlap, total, without

TOUCHING_FT = 0.05


class Stretch(NamedTuple):
    """The part of a wall in plan that one typed wall makes."""

    span: Span
    typed: Wall
    braced: float | None


class PlanOpening(NamedTuple):
    span: Span
    height: float


class PlanPanel(NamedTuple):
    span: Span
    method: str | None  # None for a wall system


@dataclass(frozen=True)
class PlanWall(Straight):
    """Spans are measured from its start."""

    name: str
    story: int
    start: tuple[float, float]
    end: tuple[float, float]
    height: float
    above: int  # stories
    stretches: tuple[Stretch, ...]
    openings: tuple[PlanOpening, ...] = ()
    listed: tuple[PlanPanel, ...] = ()  # the panels that the user gave

    @property
    def axis(self) -> int | None:
        return axis_of(self.direction)

    @property
    def typed(self) -> Wall:
        """The first typed wall. All have the same layers."""
        return self.stretches[0].typed

    @property
    def names(self) -> list[str]:
        return [stretch.typed.name for stretch in self.stretches]

    @property
    def system(self) -> str:
        return self.typed.system or ""

    @property
    def is_partition(self) -> bool:
        return self.typed.method == PARTITION

    @property
    def braced(self) -> float | None:
        """The braced length, if the user gave one for all of it."""
        given = [stretch.braced for stretch in self.stretches]
        return None if None in given else sum(filter(None, given))

    @property
    def is_drawn(self) -> bool:
        """Whether the user said where its openings or panels are."""
        return any(s.typed.openings is not None or s.typed.panels is not None for s in self.stretches)

    def pieces(self, stretches: Sequence[Stretch] | None = None) -> list[Span]:
        """Of full height, between its ends and its openings, where no `braced` stands for them."""
        spans = (s.span for s in (self.stretches if stretches is None else stretches) if s.braced is None)
        return without(spans, (opening.span for opening in self.openings))

    def sheathed(self, any_length: bool = False) -> list[PlanPanel]:
        """What has a structural layer: the listed panels, all pieces of continuous sheathing, or those long enough."""
        if self.is_partition:
            return []
        found, by_method = list(self.listed), defaultdict(list)
        for stretch in self.stretches:
            method = stretch.typed.method
            if (method and MAKEUP[method].continuous) or stretch.typed.panels is None:
                by_method["CS-WSP" if method == "CS-PF" else method].append(stretch)
        for method, stretches in by_method.items():
            least = 0.0 if any_length or (method and MAKEUP[method].continuous) else least_panel(method, self.height)
            free = without(self.pieces(stretches), (panel.span for panel in self.listed))
            found += [PlanPanel(span, method) for span in free if span[1] - span[0] >= least - SAME_PLACE_FT]
        return sorted(found, key=lambda panel: panel.span)

    def moved(self, sign: int, shift: float) -> "PlanWall":
        """With each span measured from elsewhere, and perhaps the other way."""

        def span(old: Span) -> Span:
            low, high = sorted(shift + sign * edge for edge in old)
            return low, high

        return replace(
            self,
            stretches=tuple(each._replace(span=span(each.span)) for each in self.stretches[::sign]),
            openings=tuple(sorted(each._replace(span=span(each.span)) for each in self.openings)),
            listed=tuple(each._replace(span=span(each.span)) for each in self.listed[::sign]),
        )

    def cut(self, low: float, high: float, above: int) -> "PlanWall":
        """Of a wall with one stretch."""
        if (low, high) == (0, self.length):
            return replace(self, above=above)

        def clipped(span: Span) -> Span:
            return max(span[0], low), min(span[1], high)

        def kept(panel: PlanPanel) -> bool:
            whole = panel.method in PORTALS and PORTALS[panel.method][1]  # its fixed length counts once
            return low <= sum(panel.span) / 2 < high if whole else overlap(panel.span, (low, high)) > ROUNDED_FT

        (_, typed, braced), share = self.stretches[0], (high - low) / self.length
        return replace(
            self,
            start=self.point_at(low),
            end=self.point_at(high),
            above=above,
            stretches=(Stretch((low, high), typed, braced and braced * share),),
            openings=tuple(o._replace(span=clipped(o.span)) for o in self.openings if overlap(o.span, (low, high)) > 0),
            listed=tuple(p._replace(span=clipped(p.span)) for p in self.listed if kept(p)),
        ).moved(1, -low)


def on_story(typed: Wall, story: int, start: tuple[float, float], end: tuple[float, float], height: float) -> PlanWall:
    stretch = Stretch((0.0, math.dist(start, end)), typed, typed.braced_on(story))
    openings = sorted(PlanOpening(o.span, o.height) for o in typed.openings or () if o.stands_on(story))
    panels = [PlanPanel(p.span, p.method or typed.method) for p in typed.panels or () if p.stands_on(story)]
    listed = tuple(sorted(panels, key=lambda panel: panel.span))
    return PlanWall(typed.name, story, start, end, height, 0, (stretch,), tuple(openings), listed)


def _along(point: tuple[float, float]) -> float:
    """Orders points along any wall. The slant is one that no wall is square to."""
    return point[0] + 0.1931 * point[1]


def _forwards(wall: PlanWall) -> PlanWall:
    if _along(wall.end) > _along(wall.start):
        return wall
    return replace(wall.moved(-1, wall.length), start=wall.end, end=wall.start)


def _make(wall: PlanWall) -> tuple[object, ...]:
    typed, makeup = wall.typed, MAKEUP.get(wall.typed.method or "")
    structure = (typed.structural_layer, typed.faces or makeup.faces, makeup.assumed) if makeup else typed.system
    return structure, tuple(sorted(typed.finishes)), bool(typed.hold_downs), wall.above


def _continues(first: PlanWall, second: PlanWall) -> bool:
    if math.dist(first.end, second.start) > TOUCHING_FT:
        return False
    cosine = sum(a * b for a, b in zip(first.direction, second.direction, strict=True))
    return cosine >= math.cos(math.radians(SQUARE_DEGREES))


def _one_panel(a: PlanPanel, b: PlanPanel) -> bool:
    """Two whole portals may stand back to back, as between two garage doors."""
    if a.method != b.method or len(merged([a.span, b.span])) > 1:
        return False
    return a.method not in PORTALS or not all(is_whole_portal(a.method, total([panel.span])) for panel in (a, b))


def _one_wall(chain: Sequence[PlanWall]) -> PlanWall:
    parts, reached = [], 0.0
    for wall in chain:
        parts.append(wall.moved(1, reached))
        reached += wall.length
    listed: list[PlanPanel] = []
    for panel in (panel for part in parts for panel in part.listed):
        if listed and _one_panel(listed[-1], panel):
            panel = panel._replace(span=(listed.pop().span[0], panel.span[1]))
        listed.append(panel)
    return replace(
        chain[0],
        name=" + ".join(dict.fromkeys(wall.name for wall in chain)),
        end=chain[-1].end,
        stretches=tuple(stretch for part in parts for stretch in part.stretches),
        openings=tuple(opening for part in parts for opening in part.openings),
        listed=tuple(listed),
    )


def _squared(wall: PlanWall) -> PlanWall:
    if (axis := wall.axis) is None or wall.start[1 - axis] == wall.end[1 - axis]:
        return wall
    (x, y), half = wall.midpoint, wall.length / 2
    dx, dy = (half, 0.0) if axis == 0 else (0.0, half)
    return replace(wall, start=(x - dx, y - dy), end=(x + dx, y + dy))


def joined(walls: Sequence[PlanWall]) -> Iterator[PlanWall]:
    """Walls that touch in one line and are built alike become one, so that how they were typed changes nothing."""
    chains: dict[tuple[object, ...], list[list[PlanWall]]] = defaultdict(list)
    for wall in sorted(map(_forwards, walls), key=lambda wall: _along(wall.start)):
        alike = chains[_make(wall)]
        if chain := next((chain for chain in alike if _continues(chain[-1], wall)), None):
            chain.append(wall)
        else:
            alike.append([wall])
    places = {wall.typed.name: place for place, wall in enumerate(walls)}
    every = sorted((chain for alike in chains.values() for chain in alike), key=lambda c: places[c[0].typed.name])
    return (_squared(_one_wall(chain)) for chain in every)
