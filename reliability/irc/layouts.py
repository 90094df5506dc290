"""Ways to lay out a line's panels anew: from the fewest that the placement rules allow, to all that its walls hold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..plan.spans import Span, merged
from ..walls.house import AS_DRAWN, House
from ..walls.methods import PARTITION, PORTALS
from ..walls.wall import ROUNDED_FT, Wall
from . import tables
from .additions import Addition, least_panel_at, room_on, sketched, with_keys
from .basis import Basis, Fault
from .check import judge_line
from .lines import CodeLine, code_lines
from .methods import is_continuous
from .panels import panels_of
from .placement import END_DISTANCE_FT, GAP_FT, continuous_ends

PLACEMENT_RULES = ("end distance", "gap", "number of panels", "end condition", "panel at each end")
NARROWEST_FT = 3.0  # that Table R602.10.5.2 credits

Layout = tuple[Addition, ...]


class Ladder(NamedTuple):
    line: CodeLine
    rungs: list[Layout]  # each is longer than the last


def length_of(layout: Layout) -> float:
    return sum(panel.length for panel in layout)


def lines_of(basis: Basis) -> list[CodeLine]:
    return [line for story in basis.plan.stories for line in code_lines(basis.plan, story)]


def why_fixed(basis: Basis, wall: Wall) -> str | None:
    """Why there is no choice of panels on a wall, if there is none."""
    if wall.braced or (basis.bracing != AS_DRAWN and wall.openings is None and wall.panels is None):
        return "where it has full-height wall is not known. Give its `openings`, and no `braced`"
    if is_continuous(wall.method):
        return 'it is continuously sheathed, so has no panel to add or spare. To size panels, give it method = "WSP"'
    if wall.method in (*PORTALS, PARTITION):
        return f"it is a {'partition' if wall.method == PARTITION else 'portal frame'}"
    return None


def stripped(basis: Basis) -> House:
    """The house without the panels that can be laid out anew."""
    walls = (s.typed for line in lines_of(basis) for wall in line.walls for s in wall.stretches)

    def kept(wall: Wall) -> tuple[object, ...]:
        return tuple(p for p in wall.panels or () if p.method not in (None, wall.method) or p.length < NARROWEST_FT)

    return with_keys(basis.house, {wall.name: {"panels": kept(wall)} for wall in walls if not why_fixed(basis, wall)})


def placement_faults(basis: Basis, line: CodeLine) -> list[Fault]:
    return [fault for fault in judge_line(basis, line).faults if fault.rule in PLACEMENT_RULES]


class _Line:
    def __init__(self, basis: Basis, line: CodeLine, shortest: float, step: float) -> None:
        self.basis, self.line, self.step = basis, line, step
        self.places = [place for place in room_on(line) if self._holds_a_panel(place)]
        self.sizes = [min(p.length, max(least_panel_at(basis, line, p), shortest)) for p in self.places]
        self.unavoidable = self._broken(self.places)

    def _holds_a_panel(self, place: Addition) -> bool:
        if place.lengthens or place.length >= least_panel_at(self.basis, self.line, place) - 1e-3:
            return True
        height = self.basis.wall_height(self.line.story.number)
        method = self.basis.method_of(place.wall, place.typed.method)
        return method in tables.BOARD_METHODS and bool(tables.part_credit(place.length, height))

    def _broken(self, panels: Sequence[Addition]) -> list[str]:
        return [fault.rule for fault in judge_line(self.basis, sketched(self.line, panels)).faults]

    def passes(self, panels: Sequence[Addition]) -> bool:
        """Whether they break no rule that all the wall would not."""
        broken = self._broken(panels)
        return all(broken.count(rule) <= self.unavoidable.count(rule) for rule in broken)

    def _along(self, panel: Addition) -> Span:
        return self.line.span_of(panel.wall, panel.span)

    def _slots(self) -> list[Addition]:
        slots = []
        for place, size in zip(self.places, self.sizes, strict=True):
            low, last = place.span[0], place.span[1] - size
            slots += [place._replace(span=(at, at + size)) for at in (*np.arange(low, last - 1e-6, self.step), last)]
        return sorted(slots, key=self._along)

    def _returns(self) -> Iterator[Addition]:
        """Panels at corners, without which a continuously sheathed line would need a hold-down (R602.10.7)."""
        story = self.line.story
        lines = code_lines(self.basis.plan, story)
        counting = [(line, [p for p in panels_of(self.basis, line) if p.credit and p.span]) for line in lines]
        others = [place for line in lines for place in room_on(line) if place.wall not in self.line.walls]

        def wanting(panels: Sequence[Addition]) -> int:
            walls = sketched(replace(self.line, walls=story.walls), [*others, *panels]).walls
            built = replace(story, walls=walls)
            ends = (e for line, own in counting for e in continuous_ends(self.basis, replace(line, story=built), own))
            return sum(isinstance(end, Fault) for end in ends)

        fewest = wanting(self.places)
        for place, size in zip(self.places, self.sizes, strict=True):
            rest, (first, last) = [p for p in self.places if p is not place], (place.cut_to(size, e) for e in (0, 1))
            choices: tuple[Layout, ...] = ((), (first,), (last,), (first, last))
            yield from next((own for own in choices if wanting([*rest, *own]) <= fewest), (place,))

    def fewest(self) -> list[Addition]:
        """Each panel as far on as the rules allow, and then the outermost moved to the corners where they may be."""
        slots, chosen = self._slots(), list[Addition]()
        returns = list(self._returns())
        fixed = [p.span for p in panels_of(self.basis, sketched(self.line, returns)) if p.credit and p.span]
        edge, reach = -math.inf, self.line.span[0] + END_DISTANCE_FT
        while edge < self.line.span[1] - END_DISTANCE_FT - ROUNDED_FT:
            if near := [high for low, high in fixed if low <= reach + ROUNDED_FT and high > edge]:
                edge = max(near)
            elif ahead := [slot for slot in slots if self._along(slot)[0] >= edge]:
                chosen.append([ahead[0], *(s for s in ahead if self._along(s)[0] <= reach + 1e-6)][-1])
                edge = self._along(chosen[-1])[1]
            else:
                break
            reach = edge + GAP_FT
        for slot in (*slots[:1], *slots[-1:]):
            if not self.passes([*returns, *chosen]):
                chosen.append(slot)
        for index, slot in ((0, slots[0]), (-1, slots[-1])) if chosen else ():
            chosen.sort(key=self._along)
            moved = chosen.copy()
            moved[index] = slot
            chosen = moved if slot.length <= chosen[index].length + 1e-6 and self.passes([*returns, *moved]) else chosen
        return [*returns, *chosen]

    def _inside(self, place: Addition, panels: Sequence[Addition]) -> list[Span]:
        low, high = place.span
        return merged(p.span for p in panels if p.wall is place.wall and low < sum(p.span) / 2 < high)

    def growing(self) -> Iterator[Layout]:
        """Panels are lengthened before another is begun, as a wide one does more for each foot."""
        first = self.fewest()
        spans = [self._inside(place, first) for place in self.places]

        def layout() -> Layout:
            return tuple(p._replace(span=span) for p, own in zip(self.places, spans, strict=True) for span in own)

        yield layout()
        for index in sorted(range(len(spans)), key=lambda i: (not spans[i], -self.places[i].length)):
            low, high = self.places[index].span
            while spans[index] != [(low, high)]:
                start, end = spans[index][0] if spans[index] else (low, low)
                if not spans[index]:
                    more = low, min(high, low + self.sizes[index])
                else:
                    more = (start, min(high, end + self.step)) if end < high else (max(low, start - self.step), end)
                spans[index] = merged([*spans[index], more])
                if sum(b - a for a, b in spans[index]) > high - low - ROUNDED_FT:
                    spans[index] = [(low, high)]
                yield layout()


def ladders(basis: Basis, shortest: float, step: float) -> Iterator[Ladder]:
    """Of a house that is `stripped`, for each line with room."""
    for line in lines_of(basis):
        if (each := _Line(basis, line, shortest, step)).places:
            *some, whole = each.growing()
            yield Ladder(line, [*filter(each.passes, some), whole])
