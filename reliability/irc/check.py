"""A house against IRC section R602.10, line by line."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ..plan.outline import WALL_THICKNESS_FT
from ..plan.plan import Story
from ..plan.spans import overlap
from ..walls.allowables import weight_ratio
from ..walls.system import LIGHT_FRAME_PSF
from . import cripple, limits, placement, scope, tables
from .basis import FAILS, NEEDS_DESIGN, PASSES, Basis, Fault, Hardware, system_in
from .lines import CodeLine, code_lines
from .materials import has_gypsum
from .panels import CodePanel, is_located, panels_of
from .required import Load, Requirement, requirement

ONE_SIDE_SHARE = 2 / 3  # R602.10.1.2, since 2021
CRIPPLE_STORY = 0


class Length(NamedTuple):
    load: Load
    requirement: Requirement
    provided: float

    @property
    def result(self) -> str:
        if refusal := self.requirement.refusal:
            return refusal.result
        return PASSES if self.provided >= (self.requirement.length or np.inf) - tables.ROUNDING else FAILS


class JudgedLine(NamedTuple):
    story: int
    line: CodeLine
    panels: list[CodePanel]  # with those that count for nothing
    located: bool  # whether their places are known, and so were checked
    lengths: list[Length]
    faults: list[Fault]
    hardware: list[Hardware]

    @property
    def passes(self) -> bool:
        return not self.faults and all(length.result == PASSES for length in self.lengths)


class Judged(NamedTuple):
    basis: Basis
    lines: list[JudgedLine]
    faults: list[tuple[int | None, Fault]]  # of a story, or of the whole house

    @property
    def passes(self) -> bool:
        return not self.faults and all(line.passes for line in self.lines)


def loads_of(basis: Basis) -> list[Load]:
    winds = [Load("wind", speed) for speed in basis.speeds]
    return winds + [Load("seismic", sdc) for sdc in basis.categories if basis.shakes(sdc)]


def _one_sided(basis: Basis, panels: Sequence[CodePanel], required: float) -> Iterator[Fault]:
    sides = [
        sum(p.credit for p in panels if p.projection == 1 and way * p.aside > WALL_THICKNESS_FT + tables.ROUNDING)
        for way in (-1, 1)
    ]
    usable = sum(p.credit for p in panels) - sum(max(0.0, side - ONE_SIDE_SHARE * required) for side in sides)
    if basis.edition >= 2021 and usable < required - tables.ROUNDING:
        problem = "over two thirds of the required length lies on one side of the line"
        yield Fault(
            "two thirds", "R602.10.1.2", FAILS, problem, "Add bracing on the line or its other side, or move the line."
        )


def _in_parts(line: CodeLine, panels: Sequence[CodePanel], required: float) -> Iterator[Fault]:
    """A line over 50 ft is cut into parts, each with its share. Of two parts, any cut will do."""
    if (parts := tables.parts_of(line.length)) == 1:
        return
    longest, (low, high) = tables.LINE_LENGTHS[-1], line.span
    cuts = [np.linspace(low, high, parts + 1)]
    if parts == 2:
        slack = min(longest - line.length / 2, line.length / 2 - tables.LINE_LENGTHS[0])
        cuts = [np.array([low, (low + high) / 2 + shift, high]) for shift in np.linspace(-slack, slack, 81)]

    def enough(part: tuple[float, float]) -> bool:
        credit = sum(p.credit * max(0.0, overlap(p.span, part)) / (p.span[1] - p.span[0]) for p in panels if p.span)
        return credit >= required * (part[1] - part[0]) / line.length - tables.ROUNDING

    if not any(all(map(enough, zip(cut[:-1], cut[1:], strict=True))) for cut in cuts):
        problem = "a line over 50 ft is braced in parts of up to 50 ft, and one part lacks its share"
        yield Fault("long line", "Table R602.10.3(3)", FAILS, problem, "Spread the panels more evenly.")


def _under_heavy_walls(basis: Basis, line: CodeLine, length: Length, required: float) -> Iterator[Fault]:
    """The seismic table presumes light walls, so beside heavy ones its length alone is no pass."""
    systems = (basis.catalogue[wall.system] for wall in basis.house.walls if wall.system)
    ratio = max((weight_ratio(each, line.above) for each in systems if each.weight > LIGHT_FRAME_PSF), default=1.0)
    if not system_in(length.requirement.method) and length.provided < ratio * required - tables.ROUNDING:
        problem = (
            f"the table presumes light walls, and with this house's the line could need {basis.feet(ratio * required)}"
        )
        yield Fault("dead load", "R301.2.2.2", NEEDS_DESIGN, problem, "Design the line, or brace that much of it.")


def _of_enough_length(
    basis: Basis, line: CodeLine, panels: Sequence[CodePanel], located: bool, length: Length
) -> Iterator[Fault | Hardware]:
    if length.result == PASSES and (required := length.requirement.length):
        yield from _one_sided(basis, panels, required)
        if length.load.hazard == "seismic":
            yield from _in_parts(line, panels, required) if located else ()
            yield from _under_heavy_walls(basis, line, length, required)
    for factor in length.requirement.factors:
        if factor.name == "hold-downs":
            yield Hardware("hold-down at each end of each panel", 800.0, factor.clause, "the factor of 0.8 for wind")


def _judged(
    story: int,
    line: CodeLine,
    panels: list[CodePanel],
    located: bool,
    lengths: list[Length],
    found: Iterable[Fault | Hardware],
) -> JudgedLine:
    distinct = list(dict.fromkeys(found))
    faults, hardware = [f for f in distinct if isinstance(f, Fault)], [h for h in distinct if isinstance(h, Hardware)]
    return JudgedLine(story, line, panels, located, lengths, faults, hardware)


def _with_panels(basis: Basis, line: CodeLine, panels: list[CodePanel]) -> JudgedLine:
    counting, located = [panel for panel in panels if panel.credit], is_located(basis, panels)
    provided = sum(panel.credit for panel in panels)
    lengths = [Length(load, requirement(basis, line, panels, load), provided) for load in loads_of(basis)]
    found: list[Fault | Hardware] = [*scope.line_faults(basis, line), *limits.method_faults(basis, line, panels)]
    found += [*limits.mixing_faults(basis, line, panels), *limits.hardware_of(basis, line, counting)]
    found += limits.unsheathed_faults(line, panels)
    for rules in (placement.location_faults, placement.continuous_ends, placement.seismic_ends) if located else ():
        found += rules(basis, line, counting)
    for length in lengths:
        found += _of_enough_length(basis, line, counting, located, length)
    return _judged(line.story.number, line, panels, located, lengths, found)


def _merits(basis: Basis, panel: CodePanel) -> tuple[bool, ...]:
    """What every panel of a line must have, to earn a factor or to escape one."""
    gypsum = all(has_gypsum(basis, wall) for wall in panel.typed)
    blocked = all(wall.blocked is not False for wall in panel.typed)
    return gypsum, blocked, panel.held_down, all(wall.close_fasteners for wall in panel.typed)


def _better_panels(basis: Basis, panels: list[CodePanel]) -> Iterator[list[CodePanel]]:
    """A designer need not count a panel that costs the line more than it adds. These are the choices, on one method."""
    counting = {index: panel for index, panel in enumerate(panels) if panel.credit}
    if len({panel.method for panel in counting.values()}) != 1:
        return
    choices = {
        tuple(
            i
            for i, panel in counting.items()
            if all(has >= want for has, want in zip(_merits(basis, panel), wanted, strict=True))
        )
        for wanted in product((False, True), repeat=4)
    }
    if (name := system_in(next(iter(counting.values())).method)) and basis.catalogue[name].weakens_when_slender:
        for panel in counting.values():
            choices.add(tuple(i for i, other in counting.items() if other.length >= panel.length - tables.ROUNDING))
        choices |= {(index,) for index in counting}
    why = "left out, as it would raise the required length by more than it adds"
    for kept in sorted(choices - {(), tuple(counting)}, key=lambda kept: -sum(counting[i].credit for i in kept)):
        yield [replace(p, credit=0.0, why=why) if p.credit and i not in kept else p for i, p in enumerate(panels)]


def judge_line(basis: Basis, line: CodeLine) -> JudgedLine:
    whole = _with_panels(basis, line, panels_of(basis, line))
    if all(length.result != FAILS for length in whole.lengths):
        return whole
    choices = [whole, *(_with_panels(basis, line, panels) for panels in _better_panels(basis, whole.panels))]
    return max(choices, key=lambda each: (sum(length.result == PASSES for length in each.lengths), each.passes))


def _cripple_lines(basis: Basis, first: Sequence[JudgedLine]) -> Iterator[JudgedLine]:
    if not (wall := basis.house.cripple_wall):
        return
    inner = [each for each in first if not any(map(each.line.story.is_outer, each.line.walls))]
    for each in (each for each in first if each not in inner):
        line, panels = each.line, cripple.cripple_panels(wall, each.line, each.panels)
        between, provided = any(other.line.axis == line.axis for other in inner), sum(p.credit for p in panels)
        lengths = [
            Length(load, cripple.cripple_requirement(basis, wall, line, load, between), provided)
            for load in loads_of(basis)
        ]
        faults = cripple.cripple_faults(basis, wall, line, panels, each.located)
        yield _judged(CRIPPLE_STORY, line, panels, each.located, lengths, faults)


def _story_faults(basis: Basis, story: Story, lines: Sequence[JudgedLine]) -> Iterator[Fault]:
    yield from scope.story_faults(basis, story, [each.line for each in lines])
    yield from limits.story_mixing_faults(basis, [limits.methods_of(basis, each.line, each.panels) for each in lines])


def judge(basis: Basis) -> Judged:
    lines: list[JudgedLine] = []
    faults: list[tuple[int | None, Fault]] = [(None, fault) for fault in scope.house_faults(basis)]
    for story in basis.plan.stories:
        own = [judge_line(basis, line) for line in code_lines(basis.plan, story)]
        lines += [*(_cripple_lines(basis, own) if story.number == 1 else ()), *own]
        faults += [(story.number, fault) for fault in _story_faults(basis, story, own)]
    return Judged(basis, lines, faults)
