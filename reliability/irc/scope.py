"""The houses that the IRC's bracing rules cover. Any other needs design."""

from collections.abc import Iterator, Sequence

from ..plan.cautions import outside_low_rise
from ..plan.lines import LINE_OFFSET_FT
from ..plan.outline import WALL_THICKNESS_FT
from ..plan.plan import Story
from ..plan.spans import overlap
from ..tables.lengths import is_strawbale
from ..walls.house import Box
from ..walls.wall import ROUNDED_FT
from . import tables
from .basis import FAILS, NEEDS_DESIGN, Basis, Fault
from .lines import CodeLine
from .placement import where

HIGHEST_STORY_FT, HIGHEST_STORY_SINCE_2021_FT = 11 + 7 / 12, 13 + 7 / 12
MOST_DEAD_PSF = {"outer_wall": 15.0, "inner_wall": 10.0, "floor": 10.0}
MOST_ROOF_PSF = 25.0
HIGHEST_CRIPPLE_FT = 4.0
HIGHEST_STRAWBALE_ROOF_FT = 25.0
MOST_SLENDER_DIAPHRAGM = 3.0


def _outside(basis: Basis) -> Iterator[tuple[str, str, str]]:
    """Rules, clauses and problems."""
    house, plan, stories = basis.house, basis.plan, len(basis.plan.stories)
    if basis.speed >= tables.SPEEDS[-1] - tables.ROUNDING:
        yield "wind speed", "R301.2.1.1", "the tables stop short of 140 mph"
    if basis.sdc == "E":
        yield "design category", "R301.2.2", "category E is outside the IRC, unless it can be reclassified as D2"
    if stories > (2 if basis.sdc == "D2" else 3):
        yield (
            "stories",
            "R301.2.2.7",
            f"the IRC stops at {'two stories in D2' if basis.sdc == 'D2' else 'three stories'}",
        )
    highest = HIGHEST_STORY_FT if basis.edition == 2018 else HIGHEST_STORY_SINCE_2021_FT
    for story in plan.stories:
        if story.height > highest + ROUNDED_FT or basis.wall_height(story.number) > tables.HIGHEST_WALL_FT + ROUNDED_FT:
            limit = basis.feet(highest) + ", with walls of 12 ft" * (basis.edition > 2018)
            yield "story height", "R301.3", f"story {story.number} is {basis.feet(story.height)} high, over {limit}"
    if problem := outside_low_rise(plan, basis.units):
        yield "low-rise", "ASCE 7 section 26.2", problem
    if (
        any(is_strawbale(basis.catalogue, w.system) for w in house.walls if w.system)
        and plan.mean_roof_height > HIGHEST_STRAWBALE_ROOF_FT
    ):
        yield "strawbale", "Table AS106.13(2)", "the strawbale appendix stops at a mean roof height of 25 ft"
    if basis.is_seismic:
        weights = {key: (getattr(house.dead, key), most) for key, most in MOST_DEAD_PSF.items()}
        for key, (weight, most) in (weights | {"roof": (house.roof_dead, MOST_ROOF_PSF)}).items():
            if weight > most + tables.ROUNDING:
                yield (
                    "dead load",
                    "R301.2.2.2",
                    f"its {key.replace('_', ' ')} weighs {weight:.3g} psf, over {most:g} psf",
                )
    if basis.in_d and house.veneer in ("limited", "full"):
        if house.townhouse or house.cripple_wall:
            yield (
                "veneer",
                "R602.10.6.5",
                f"in {basis.sdc}, veneer above the first story is for a detached house with no cripple walls",
            )
        if house.veneer == "limited" and stories > 2:
            yield "veneer", "R602.10.6.5", "limited veneer is for a house of two stories"
    if house.cripple_wall and house.cripple_wall.height > HIGHEST_CRIPPLE_FT + ROUNDED_FT:
        yield "cripple wall", "R602.10.10", "a cripple wall over 4 ft is a story, so describe it as one"


def house_faults(basis: Basis) -> Iterator[Fault]:
    return (Fault(rule, clause, NEEDS_DESIGN, problem) for rule, clause, problem in _outside(basis))


def _has_a_line(lines: Sequence[CodeLine], axis: int, offset: float, span: tuple[float, float]) -> bool:
    near = (line for line in lines if line.axis in (axis, None))
    return any(
        overlap(line.reach(1 - axis), (offset, offset)) >= -LINE_OFFSET_FT - ROUNDED_FT
        and overlap(line.reach(axis), span) > 0
        for line in near
    )


def story_faults(basis: Basis, story: Story, lines: Sequence[CodeLine]) -> Iterator[Fault]:
    """Every outer wall, and every outer edge of a block, is within 4 ft of a line."""
    rule, clause, on_lines = "line offset", "R602.10.1.2", {wall.name for line in lines for wall in line.walls}
    for axis in (0, 1):
        if not any(line.axis in (axis, None) for line in lines):
            problem = f"it has no braced wall line along {'xy'[axis]}"
            yield Fault("lines", "R602.10.1", FAILS, problem, "Brace its outer walls in that direction.")
    for wall in story.walls:
        if wall.name not in on_lines and story.is_outer(wall):
            box = Box.around([wall])
            if wall.axis is None or not _has_a_line(lines, wall.axis, box.centre[1 - wall.axis], box.span(wall.axis)):
                problem = f"the outer wall '{wall.name}' is over {basis.feet(LINE_OFFSET_FT)} from any braced wall line"
                yield Fault(rule, clause, FAILS, problem, "Give it a bracing method, and a line.")
    for block in story.blocks:
        for axis, side in ((0, 0), (0, 1), (1, 0), (1, 1)):
            offset, (low, high) = block.box.span(1 - axis)[side], block.box.span(axis)
            beyond = offset + (2 * side - 1) * 2 * WALL_THICKNESS_FT
            outer = not all(
                story.is_indoors((low + s * (high - low), beyond)[:: 1 - 2 * axis]) for s in (0.1, 0.5, 0.9)
            )
            if outer and not _has_a_line(lines, axis, offset, (low, high)):
                problem = (
                    f"block '{block.name}' has no braced wall line at its edge {'yx'[axis]} = {basis.feet(offset)}"
                )
                yield Fault(rule, clause, FAILS, problem, "Add a braced wall there.")


def line_faults(basis: Basis, line: CodeLine) -> Iterator[Fault]:
    for end in line.open_ends:
        problem = f"it meets no crossing line at {where(basis, line, end)}, so that side of the house is open"
        yield Fault("line offset", "R602.10.1.2", FAILS, problem, "Add a braced wall across that end.")
    spacing = line.spacing or 0.0
    if basis.in_d and spacing > max(min(tables.SPACING_IN_D), MOST_SLENDER_DIAPHRAGM * line.length) + ROUNDED_FT:
        problem = f"the diaphragm spans {basis.feet(spacing)} on a line of {basis.feet(line.length)}, over 3:1"
        yield Fault("diaphragm", "Table R602.10.3(4) note c", NEEDS_DESIGN, problem, "Add a line between.")
