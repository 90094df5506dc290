"""Where a line's panels stand: end distances, gaps, their number, and the conditions at its ends."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..plan.outline import WALL_THICKNESS_FT
from ..plan.spans import Span, merged, total
from ..walls.methods import PORTALS
from ..walls.wall import ROUNDED_FT
from .basis import FAILS, Basis, Fault, Hardware
from .limits import has_veneer_hold_downs
from .lines import CodeLine
from .panels import FRAMES, CodePanel

END_DISTANCE_FT, GAP_FT = 10.0, 20.0  # R602.10.2.2
ONE_PANEL_LINE_FT, LONG_PANEL_FT = 16.0, 4.0  # R602.10.2.3
AT_THE_END_FT = 0.3  # a plan is of centre lines, and a panel may stop at the face of the wall that it meets
RETURN_FT, FIBREBOARD_RETURN_FT = 2.0, 32 / 12
END_HOLD_DOWN_LB, SEISMIC_HOLD_DOWN_LB = 800.0, 1800.0
WOOD_PANELS = ("WSP", "BV-WSP", "CS-WSP", "CS-G", "CS-PF")


class End(NamedTuple):
    """One end of a line, or of its continuous part, with the nearest panel that counts."""

    at: float
    inward: int
    panel: CodePanel
    edge: float  # the panel's, nearer the end

    @property
    def distance(self) -> float:
        return max(0.0, self.inward * (self.edge - self.at))


def _extent(basis: Basis, panel: CodePanel) -> Span:
    """Since 2024 a portal frame reaches to the end of its header (R602.10.6)."""
    assert panel.span
    if basis.edition >= 2024 and panel.method in FRAMES and (opening := panel.framed_opening):
        alike = [o for o in panel.openings if abs(total([o.span]) - total([opening.span])) <= ROUNDED_FT]
        if len(alike) == 1:  # between two like doors, the study does not say which has its header
            return min(panel.span[0], opening.span[0]), max(panel.span[1], opening.span[1])
    return panel.span


def ends_of(span: Span, panels: Sequence[CodePanel]) -> list[End]:
    first, last = min(panels, key=lambda p: (p.span or span)[0]), max(panels, key=lambda p: (p.span or span)[1])
    return [End(span[0], 1, first, (first.span or span)[0]), End(span[1], -1, last, (last.span or span)[1])]


def where(basis: Basis, line: CodeLine, at: float) -> str:
    """A place on the line, in the house's own coordinates."""
    return f"{'xy'[line.axis]} = {basis.feet(at)}" if line.axis is not None else f"{basis.feet(at)} along it"


def gap_faults(basis: Basis, line: CodeLine, spans: Sequence[Span], most: float, clause: str) -> Iterator[Fault]:
    for (_, low), (high, _) in pairwise(merged(spans)):
        if high - low > most + ROUNDED_FT:
            problem = (
                f"{basis.feet(high - low)} is clear between panels, from {where(basis, line, low)}, over "
                f"{basis.feet(most)}"
            )
            yield Fault("gap", clause, FAILS, problem, "Add a panel in the gap.")


def location_faults(basis: Basis, line: CodeLine, panels: Sequence[CodePanel]) -> Iterator[Fault]:
    """`panels` are those that count."""
    spans = merged(_extent(basis, panel) for panel in panels)
    for end, distance in (
        zip(line.span, (spans[0][0] - line.span[0], line.span[1] - spans[-1][1]), strict=True) if spans else ()
    ):
        if distance > END_DISTANCE_FT + ROUNDED_FT:
            problem = (
                f"the nearest panel is {basis.feet(distance)} from the end at {where(basis, line, end)}, over "
                f"{basis.feet(END_DISTANCE_FT)}"
            )
            yield Fault("end distance", "R602.10.2.2", FAILS, problem, "Add a panel nearer that end.")
    yield from gap_faults(basis, line, spans, GAP_FT, "R602.10.2.2")
    count = sum(1 + (p.method not in PORTALS and p.length >= 2 * (p.least or math.inf) - ROUNDED_FT) for p in panels)
    long = any(max(p.length, PORTALS.get(p.method, (0, 0))[1]) >= LONG_PANEL_FT - ROUNDED_FT for p in panels)
    if count < 2 and not (long and line.length <= ONE_PANEL_LINE_FT + ROUNDED_FT):
        problem = f"{'one panel counts' if count else 'no panel counts'}, and this line needs two"
        problem += f", or one of {basis.least_feet(LONG_PANEL_FT)}" * (line.length <= ONE_PANEL_LINE_FT)
        yield Fault("number of panels", "R602.10.2.3", FAILS, problem, "Add a panel.")


def _corner(line: CodeLine, end: End) -> tuple[float, float]:
    """In the plane of the wall that stops nearest this end, and of two the panel's own."""
    wall = min(
        line.walls,
        key=lambda wall: (round(abs(line.span_of(wall)[end.inward < 0] - end.at), 2), wall not in end.panel.walls),
    )
    (x, y), aside = (
        line.point_at(end.at),
        line.aside(min(wall.start, wall.end, key=lambda p: end.inward * line.along(p))),
    )
    return x - aside * line.direction[1], y + aside * line.direction[0]


def _sheathed_from(basis: Basis, line: CodeLine, end: End, returning: bool, methods: Sequence[str]) -> float:
    """The full-height sheathing that runs on from the corner: along the line, or on the wall that turns from it."""
    corner, runs = _corner(line, end), [0.0]
    planes: dict[tuple[float, float], list[Span]] = {}
    for wall in line.story.walls:
        (x, y), offset = wall.direction, (corner[0] - wall.start[0], corner[1] - wall.start[1])
        turns = abs(x * line.direction[1] - y * line.direction[0]) > 0.5
        if turns == returning and abs(offset[1] * x - offset[0] * y) <= WALL_THICKNESS_FT + ROUNDED_FT:
            at = offset[0] * x + offset[1] * y
            own = (span for span, method in wall.sheathed(any_length=True) if basis.method_of(wall, method) in methods)
            planes.setdefault((round(x, 1), round(y, 1)), []).extend((low - at, high - at) for low, high in own)
    for low, high in (span for spans in planes.values() for span in merged(spans)):
        if low <= AT_THE_END_FT and high >= -AT_THE_END_FT:
            forward = [high - max(low, 0.0), min(high, 0.0) - low]
            runs += forward if returning else [forward[end.inward < 0]]
    return max(runs)


def end_condition(basis: Basis, line: CodeLine, end: End) -> int | None:
    """The one of R602.10.7's five that it meets with least hardware. Numbers 2 and 5 need a hold-down."""
    fibreboard = end.panel.method == "CS-SFB"
    methods, least = (("CS-SFB",), FIBREBOARD_RETURN_FT) if fibreboard else (WOOD_PANELS, RETURN_FT)
    returns = _sheathed_from(basis, line, end, True, methods) >= least - ROUNDED_FT
    if end.distance <= AT_THE_END_FT:
        return 1 if returns else 3 if end.panel.length >= LONG_PANEL_FT - ROUNDED_FT else 2
    if end.inward * (_extent(basis, end.panel)[end.inward < 0] - end.at) > END_DISTANCE_FT + ROUNDED_FT:
        return None
    return 4 if returns and _sheathed_from(basis, line, end, False, methods) >= least - ROUNDED_FT else 5


def _held(basis: Basis, line: CodeLine, end: End, force: float, rule: str, clause: str, why: str) -> Fault | Hardware:
    if end.panel.held_down:
        return Hardware("hold-down", force, clause, why, end.edge)
    problem = f"the end at {where(basis, line, end.at)} needs a hold-down of {force:,.0f} lb, for {why}"
    remedy = f"Fit it at {where(basis, line, end.edge)}, and give wall '{end.panel.typed[0].name}' hold_downs = true."
    return Fault(rule, clause, FAILS, problem, remedy)


def sheathed_ends(line: CodeLine, panels: Sequence[CodePanel]) -> list[End]:
    """Of the part of a line that is continuously sheathed, if any is."""
    if not any(panel.is_continuous for panel in panels):
        return []
    own = [panel for panel in panels if panel.is_continuous or panel.method in PORTALS]
    spans = [line.span_of(wall) for panel in own for wall in panel.walls]
    return ends_of(line.span if len(own) == len(panels) else (min(spans)[0], max(high for _, high in spans)), own)


def continuous_ends(basis: Basis, line: CodeLine, panels: Sequence[CodePanel]) -> Iterator[Fault | Hardware]:
    for end in sheathed_ends(line, panels):
        condition = end_condition(basis, line, end)
        if condition in (2, 5) and end.panel.method not in ("ABW", "PFH"):  # those have hold-downs of their own
            yield _held(basis, line, end, END_HOLD_DOWN_LB, "end condition", "R602.10.7", f"end condition {condition}")
        elif condition is None and min(abs(end.at - at) for at in line.span) > ROUNDED_FT:
            problem = (
                f"continuous sheathing has no panel within {basis.feet(END_DISTANCE_FT)} of "
                f"{where(basis, line, end.at)}"
            )
            yield Fault("end condition", "R602.10.7", FAILS, problem, "Add a panel nearer that end.")


def seismic_ends(basis: Basis, line: CodeLine, panels: Sequence[CodePanel]) -> Iterator[Fault | Hardware]:
    """In category D a panel stands at each end, with these exceptions (R602.10.2.2.1)."""
    rule, clause = "panel at each end", "R602.10.2.2.1"
    for end in ends_of(line.span, panels) if basis.in_d and panels else ():
        method = end.panel.method
        anchored = method in ("ABW", "PFH") or (method == "BV-WSP" and has_veneer_hold_downs(basis))
        if end.distance <= AT_THE_END_FT or (basis.edition >= 2021 and anchored):
            continue
        corner = (_sheathed_from(basis, line, end, turn, WOOD_PANELS) for turn in (False, True))
        if method in WOOD_PANELS and method != "BV-WSP" and min(corner) >= RETURN_FT - ROUNDED_FT:
            continue
        if method in ("WSP", "BV-WSP") or end.panel.is_continuous:
            yield _held(
                basis,
                line,
                end,
                SEISMIC_HOLD_DOWN_LB,
                rule,
                clause,
                f"a panel that starts {basis.feet(end.distance)} in",
            )
        else:
            problem = (
                f"in {basis.sdc}, its panel must stand at the end, {where(basis, line, end.at)}, and is "
                f"{basis.feet(end.distance)} in"
            )
            yield Fault(rule, clause, FAILS, problem, "Add a panel at that end, or use Method WSP with a hold-down.")
