"""The braced wall panels of a line, and what each counts for (R602.10.5)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..plan.outline import WALL_THICKNESS_FT, distances
from ..plan.spans import Span, merged, overlap
from ..plan.walls import TOUCHING_FT, PlanOpening, PlanWall
from ..walls.house import AS_DRAWN, braced_shares
from ..walls.methods import PORTALS, least_panel
from ..walls.system import OTHER_METHODS_MINIMUM
from ..walls.wall import ROUNDED_FT, Wall
from . import tables
from .basis import Basis, system_in
from .lines import CodeLine
from .methods import is_continuous

FRAMES = ("PFH", "PFG", "CS-PF")  # a leg, and a header over the opening beside it
FRAME_OPENING_FT = (2.0, 18.0)
MOST_SLENDER = 2.0  # height over length, of strawbale and the like (Table AS106.13(2) note b)
ENOUGH_FT = 1e-3


@dataclass(frozen=True)
class CodePanel:
    method: str
    walls: tuple[PlanWall, ...]
    typed: tuple[Wall, ...]
    length: float  # along its wall
    projection: float  # of that on the line
    aside: float  # from the line
    span: Span | None  # on the line; None where only a braced length is known
    openings: tuple[PlanOpening, ...] = ()  # beside it, with spans on the line
    least: float | None = None
    credit: float = 0.0
    why: str | None = None  # it counts for less than its length, or for more

    @property
    def held_down(self) -> bool:
        return all(wall.hold_downs for wall in self.typed)

    @property
    def is_continuous(self) -> bool:
        return is_continuous(self.method)

    @property
    def framed_opening(self) -> PlanOpening | None:
        """A header spans one opening only: the widest that it may."""
        low, high = FRAME_OPENING_FT
        fitting = [o for o in self.openings if low - ROUNDED_FT <= o.span[1] - o.span[0] <= high + ROUNDED_FT]
        return max(fitting, key=lambda o: (round(o.span[1] - o.span[0], 2), o.height), default=None)


def _ruled_share(basis: Basis, wall: PlanWall) -> float | None:
    """Random bracing counts at its least."""
    if basis.bracing == AS_DRAWN or wall.is_drawn:
        return None
    minima = basis.catalogue[wall.system].minimum_bracing if wall.system else OTHER_METHODS_MINIMUM
    return min(braced_shares(basis.bracing, min(wall.above, len(minima) - 1), minima, wall.name))


def _of_wall(basis: Basis, line: CodeLine, wall: PlanWall) -> Iterator[CodePanel]:
    low, high = line.span_of(wall)
    share, scale = _ruled_share(basis, wall), (high - low) / wall.length if wall.axis is None else 1.0

    def panel(method: str | None, part: Span, length: float) -> CodePanel:
        typed = tuple(s.typed for s in wall.stretches if s.span[0] < part[1] and part[0] < s.span[1])
        span = line.span_of(wall, part) if length >= part[1] - part[0] - ENOUGH_FT else None
        return CodePanel(basis.method_of(wall, method), (wall,), typed, length, scale, line.aside(wall.midpoint), span)

    for stretch in wall.stretches:
        if stretch.braced:
            yield panel(stretch.typed.method, stretch.span, stretch.braced)
    if share is None:
        yield from (panel(m, part, part[1] - part[0]) for part, m in wall.sheathed(any_length=True))
    else:
        yield from (panel(wall.typed.method, part, share * (part[1] - part[0])) for part in wall.pieces())


def _in_one_plane(a: CodePanel, b: CodePanel) -> bool:
    square = a.projection == b.projection == 1.0
    return bool(
        a.span and b.span and square and abs(a.aside - b.aside) <= TOUCHING_FT and b.span[0] - a.span[1] <= TOUCHING_FT
    )


def _one_braced_length(a: CodePanel, b: CodePanel) -> bool:
    """The plan cuts a wall where the stories above it change, and shares out its `braced`."""
    return not (a.span or b.span) and {wall.name for wall in a.typed} == {wall.name for wall in b.typed}


def _merged(panels: list[CodePanel]) -> list[CodePanel]:
    """Those of one method that touch are one panel, and a wall that was typed twice counts once."""
    result: list[CodePanel] = []
    for panel in sorted(panels, key=lambda panel: panel.span or (0.0, 0.0)):
        index = next(
            (i for i, other in enumerate(result) if _in_one_plane(other, panel) and other.method == panel.method), None
        )
        if (cut := next((i for i, other in enumerate(result) if _one_braced_length(other, panel)), None)) is not None:
            whole = result[cut]
            result[cut] = replace(whole, length=whole.length + panel.length, walls=whole.walls + panel.walls)
        elif index is None or panel.method in PORTALS:
            result.append(panel)
        elif (first := result[index]).span and panel.span:
            span = first.span[0], max(first.span[1], panel.span[1])
            walls, typed = first.walls + panel.walls, first.typed + panel.typed
            result[index] = replace(first, span=span, length=span[1] - span[0], walls=walls, typed=typed)
    return result


def _beside(line: CodeLine, panel: CodePanel) -> tuple[PlanOpening, ...]:
    in_plane = (w for w in line.walls if abs(line.aside(w.midpoint) - panel.aside) <= TOUCHING_FT)
    parts = [o._replace(span=line.span_of(wall, o.span)) for wall in in_plane for o in wall.openings]
    openings = (  # one may have been typed in parts, or cut with its wall
        PlanOpening(whole, height)
        for height in sorted({part.height for part in parts})
        for whole in merged(part.span for part in parts if part.height == height)
    )
    if not (span := panel.span):
        return ()
    return tuple(o for o in openings if min(abs(o.span[0] - span[1]), abs(o.span[1] - span[0])) <= 5 * TOUCHING_FT)


def _has_a_free_edge(line: CodeLine, panel: CodePanel) -> bool:
    """Whether its wall stops there and meets no other, which leaves an opening of full height."""
    for wall in panel.walls if panel.span else ():
        others = np.array([(w.start, w.end) for w in line.story.walls if w is not wall]).reshape(-1, 2, 2)
        for tip in (wall.start, wall.end):
            at_edge = min((abs(line.along(tip) - edge) for edge in panel.span or ()), default=math.inf) <= TOUCHING_FT
            if at_edge and not (distances(np.array([tip]), others) <= WALL_THICKNESS_FT + ROUNDED_FT).any():
                return True
    return False


def least_of(basis: Basis, line: CodeLine, panel: CodePanel) -> float | None:
    height = basis.wall_height(line.story.number)
    if name := system_in(panel.method):
        return height / MOST_SLENDER if basis.catalogue[name].weakens_when_slender else least_panel(None, height)
    opening = max((opening.height for opening in panel.openings), default=0.0)
    if panel.is_continuous and basis.house.as_built and _has_a_free_edge(line, panel):
        opening = max(opening, height)
    return tables.least_length(panel.method, height, opening, max(w.above for w in panel.walls), basis.in_d)


def _credit(basis: Basis, line: CodeLine, panel: CodePanel) -> tuple[float, str | None]:
    method, length = panel.method, panel.length
    if panel.least is None:
        return 0.0, f"Table R602.10.5 has no {method} panel of this height"
    if length < panel.least - ENOUGH_FT:
        earns_part = method in tables.BOARD_METHODS and not basis.in_d
        if earns_part and (credit := tables.part_credit(length, basis.wall_height(line.story.number))):
            return credit * panel.projection, "part credit, by Table R602.10.5.2"
        return 0.0, f"under its least length, {basis.least_feet(panel.least)}"
    if method in FRAMES and not panel.framed_opening:
        return 0.0, "a portal frame stands beside an opening of 2 ft to 18 ft"
    if method in PORTALS:
        multiple, fixed = (1.0, 0.0) if method == "CS-PF" and basis.in_d else PORTALS[method]
        return (multiple * length + fixed) * panel.projection, f"as Table R602.10.5 counts {method}"
    if method == "GB" and any(wall.faces == 1 for wall in panel.typed):
        return length / 2 * panel.projection, "gypsum on one face counts half"
    return length * panel.projection, "projected on the line" if panel.projection < 1 else None


def _lie_on_one_another(line: CodeLine, a: CodePanel, b: CodePanel) -> bool:
    if abs(a.aside - b.aside) > 2 * TOUCHING_FT or {w.name for w in a.walls} & {w.name for w in b.walls}:
        return False
    first, second = (panel.span or line.span_of(panel.walls[0]) for panel in (a, b))
    return overlap(first, second) > min(overlap(first, first), overlap(second, second)) / 2


def _counted_once(line: CodeLine, panels: list[CodePanel]) -> list[CodePanel]:
    """Of two in one place, the better counts."""
    kept: list[int] = []
    for index in sorted(range(len(panels)), key=lambda i: (-round(panels[i].credit, 3), panels[i].method)):
        kept += [index] * (not any(_lie_on_one_another(line, panels[index], panels[other]) for other in kept))
    return [p if i in kept else replace(p, credit=0.0, why="it lies on another panel") for i, p in enumerate(panels)]


def panels_of(basis: Basis, line: CodeLine) -> list[CodePanel]:
    """In order along the line, with those that count for nothing."""
    found = []
    for panel in _merged([panel for wall in line.walls for panel in _of_wall(basis, line, wall)]):
        panel = replace(panel, openings=_beside(line, panel))
        panel = replace(panel, least=least_of(basis, line, panel))
        credit, why = _credit(basis, line, panel)
        found.append(replace(panel, credit=credit, why=why))
    return _counted_once(line, found)


def is_located(basis: Basis, panels: list[CodePanel]) -> bool:
    """Whether the study says where on the line its panels are."""
    return basis.house.as_built and all(panel.span for panel in panels)
