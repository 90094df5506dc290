"""What each bracing method may be used for, what it may be mixed with, and the hardware that it comes with."""

from collections.abc import Iterator, Sequence

from ..plan.lines import LINE_OFFSET_FT
from ..plan.spans import overlap
from ..walls.methods import MAKEUP
from ..walls.wall import ROUNDED_FT
from . import tables
from .basis import NEEDS_DESIGN, NOT_PERMITTED, Basis, Fault, Hardware, system_in
from .lines import CodeLine
from .materials import has_gypsum, has_its_methods_sheathing
from .methods import ALTERNATES, bars, is_continuous
from .panels import FRAMES, CodePanel

MOST_CS_PF_IN_2018 = 4
GARAGE_DOOR_FT = 7.0  # we take nothing narrower for one
CS_G_COVERING_PSF = 3.0
HEADER_DEPTH_FT = 1.0
MIXING_SPEED = 130.0
MIXING = "R602.10.4.1"


def _barred(basis: Basis, line: CodeLine, panel: CodePanel) -> Iterator[tuple[str, str]]:
    """Clauses and reasons."""
    method, above, height = panel.method, max(wall.above for wall in panel.walls), basis.wall_height(line.story.number)
    by_a_door = any(o.span[1] - o.span[0] >= GARAGE_DOOR_FT - ROUNDED_FT for o in panel.openings)
    yield from bars(method, above, basis.in_d, line.story.number == 1)
    if panel.least is None:
        yield "Table R602.10.5", f"has no panel for a wall of {basis.feet(height)} on this story"
    if method == "LIB" and any(wall.finish is not None and not has_gypsum(basis, wall) for wall in panel.typed):
        yield "R602.10.4.3", "needs gypsum board"
    if method in FRAMES and (opening := panel.framed_opening) and opening.height > tables.HIGHEST_HEADER_FT:
        yield "Table R602.10.5", "has no header over 10 ft"
    if method in ("PFG", "CS-G") and panel.credit and panel.span and not by_a_door:
        yield "R602.10.6.3" if method == "PFG" else "Table R602.10.4 note b", "stands beside a garage door"
    if method == "CS-G" and any(opening.height >= height - ROUNDED_FT for opening in panel.openings):
        yield "Table R602.10.4 note c", "may not stand beside a full-height opening"
    if method == "CS-G" and basis.in_d and (basis.house.dead.covering or 99) > CS_G_COVERING_PSF:
        yield "Table R602.10.4 note b", "needs a roof covering of at most 3 psf, which `dead_loads.covering` must state"


def method_faults(basis: Basis, line: CodeLine, panels: Sequence[CodePanel]) -> Iterator[Fault]:
    for method, clause, reason in dict.fromkeys((p.method, *why) for p in panels for why in _barred(basis, line, p)):
        yield Fault(
            "method",
            clause,
            NOT_PERMITTED,
            f"{system_in(method) or f'Method {method}'} {reason}",
            "Use another method.",
        )
    for wall in (wall for p in panels if p.credit for wall in p.typed if not has_its_methods_sheathing(basis, wall)):
        problem = f"the sheathing of wall '{wall.name}', {wall.sheathing}, is not what Method {wall.method} asks for"
        yield Fault("method", "Table R602.10.4", NEEDS_DESIGN, problem, "Change its `sheathing` or its `method`.")
    if basis.edition == 2018 and (count := sum(p.method == "CS-PF" for p in panels if p.credit)) > MOST_CS_PF_IN_2018:
        yield Fault(
            "method", "R602.10.6.4", NOT_PERMITTED, f"it has {count} CS-PF panels, over four", "Use four or fewer."
        )
    allowed = {"full": ("BV-WSP",), "limited": ("BV-WSP", "WSP", "CS-WSP")}.get(basis.house.veneer or "")
    if allowed and basis.in_d and {p.method for p in panels if p.credit} - set(allowed):
        problem = f"with veneer above the first story in {basis.sdc}, only {' or '.join(allowed)} may brace it"
        yield Fault("veneer", "R602.10.6.5", NOT_PERMITTED, problem, f"Use Method {allowed[0]}.")


def methods_of(basis: Basis, line: CodeLine, panels: Sequence[CodePanel]) -> set[str]:
    """Those of the panels that count; and beside continuous sheathing, which covers a line, every outer wall's."""
    methods = {panel.method for panel in panels if panel.credit}
    if any(map(is_continuous, methods)):
        outer = (wall for wall in line.walls if line.story.is_outer(wall))
        methods |= {basis.method_of(wall, stretch.typed.method) for wall in outer for stretch in wall.stretches}
    return methods


def mixing_faults(basis: Basis, line: CodeLine, panels: Sequence[CodePanel]) -> Iterator[Fault]:
    methods = methods_of(basis, line, panels)
    continuous, where = (
        set(filter(is_continuous, methods)),
        f"a townhouse in {basis.sdc}" if basis.sdc == "C" else basis.sdc,
    )
    others = methods - continuous - (set(ALTERNATES) if continuous - {"CS-SFB"} else set())
    outer = {basis.method_of(w, s.typed.method) for w in line.walls if line.story.is_outer(w) for s in w.stretches}
    outer |= {panel.method for panel in panels if panel.credit and any(map(line.story.is_outer, panel.walls))}
    named = " and ".join(sorted(system_in(method) or method for method in methods))
    for broken, item, problem in (
        ("CS-SFB" in continuous and len(continuous) > 1, 4, f"{named} may not share a line"),
        (continuous and others & outer, 5, f"{named} share a line, where intermittent bracing may only be indoors"),
        (continuous and others and basis.is_seismic, 5, f"{named} may not share a line in {where}"),
        (not continuous and len(others) > 1 and basis.is_seismic, 3, f"{named} may not share a line in {where}"),
    ):
        if broken:
            yield Fault("mixing", f"{MIXING} item {item}", NOT_PERMITTED, problem, "Brace the line by one method.")
            return


def unsheathed_faults(line: CodeLine, panels: Sequence[CodePanel]) -> Iterator[Fault]:
    """Continuous sheathing covers the whole line, so no outer wall along it is a partition."""
    for wall in line.story.walls if any(panel.is_continuous and panel.credit for panel in panels) else ():
        beside = wall.axis == line.axis and abs(line.aside(wall.midpoint)) <= LINE_OFFSET_FT + ROUNDED_FT
        along = beside and overlap(line.span_of(wall), line.span) > ROUNDED_FT
        if wall.is_partition and along and line.story.is_outer(wall):
            problem = f"continuous sheathing covers all of a line, and the outer wall '{wall.name}' is a partition"
            yield Fault("method", "R602.10.4.2", NOT_PERMITTED, problem, "Give that wall the line's method.")


def story_mixing_faults(basis: Basis, by_line: Sequence[set[str]]) -> Iterator[Fault]:
    """`by_line` has each line's methods. A wall system is outside these rules."""
    kinds = {any(map(is_continuous, methods)) for methods in by_line if any(method in MAKEUP for method in methods)}
    if len(kinds) > 1 and (basis.in_d or basis.speed > MIXING_SPEED + tables.ROUNDING):
        problem = "lines of intermittent bracing and of continuous sheathing mix only in A to C, at up to 130 mph"
        yield Fault(
            "mixing", f"{MIXING} item 2", NOT_PERMITTED, problem, "Sheathe every line of the story continuously."
        )
    if sum("CS-G" in methods for methods in by_line) > 1:
        problem = "Method CS-G is for one wall of the garage"
        yield Fault("method", "Table R602.10.4 note b", NOT_PERMITTED, problem, "Use CS-WSP or CS-PF on the others.")


def _strap(basis: Basis, line: CodeLine, panel: CodePanel, at: float) -> Fault | Hardware:
    opening, height = panel.framed_opening, basis.wall_height(line.story.number)
    assert opening
    stated = [wall.pony_wall for wall in panel.typed if wall.pony_wall is not None]
    pony = max(*stated, height - tables.HIGHEST_HEADER_FT) if stated else height - opening.height - HEADER_DEPTH_FT
    pony, clause = max(0.0, pony), "Table R602.10.6.4"
    over = f"a pony wall of {basis.feet(pony)}{'' if stated else ', as the header is taken to sit on the opening'}"
    if strap := tables.portal_strap(pony, height, opening.span[1] - opening.span[0], basis.exposure, basis.speed):
        return Hardware("tension strap", strap[1], clause, f"{panel.method} on {strap[0]} studs, with {over}", at)
    problem = f"the table has no strap for {panel.method} at this speed and exposure, with {over}"
    return Fault(
        "portal strap", clause, NEEDS_DESIGN, problem, "Design the strap, or raise the header and give `pony_wall`."
    )


def has_veneer_hold_downs(basis: Basis) -> bool:
    """Table R602.10.6.5.4 gives none for one story in D0."""
    return basis.in_d and (len(basis.plan.stories) > 1 or basis.sdc != "D0")


def hardware_of(basis: Basis, line: CodeLine, panels: Sequence[CodePanel]) -> Iterator[Fault | Hardware]:
    """`panels` are those that count."""
    for panel in panels:
        above, at = max(wall.above for wall in panel.walls), sum(panel.span) / 2 if panel.span else None
        if panel.method in FRAMES and at is not None:
            yield _strap(basis, line, panel, at)
        if panel.method == "ABW" and above < 2:
            force = tables.stepped(tables.ABW_HOLD_DOWN[above], basis.wall_height(line.story.number))
            yield Hardware("hold-down at each end", force, "Table R602.10.6.1", "ABW", at)
        if panel.method == "PFH":
            yield Hardware("hold-downs as the figure shows", None, "Figure R602.10.6.2", "PFH", at)
        if panel.method == "BV-WSP" and has_veneer_hold_downs(basis):
            yield Hardware(
                "hold-down at each end", tables.veneer_hold_down(basis.sdc, above), "Table R602.10.6.5.4", "BV-WSP", at
            )
