"""The envelope procedure of ASCE 7, chapter 28.

Wind from the opposite side only reverses every drift, so it needs no load case of its own.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ..plan.plan import Plan
from ..walls.system import LIGHT_FRAME_PSF
from .blocks import block_forces
from .cases import Case
from .pressures import Force, Zones, elevation_factor, end_zone_width, velocity_pressure

STRIPS = 16  # across a face, to follow a gable's slope


class LoadCase(NamedTuple):
    forces: list[Force]  # in lb for each mph squared, or in lb for the minimum load
    is_minimum: bool = False


def needs_torsion(case: Case) -> bool:
    if case.loads.torsion is not None:
        return case.loads.torsion
    light = all(system.weight <= LIGHT_FRAME_PSF for system in case.systems.values())
    low = case.stories == 1 and case.plan.mean_roof_height <= 30
    return not (low or (case.stories <= 2 and (light or case.diaphragm == "flexible")))


def mean_pressure(case: Case) -> float:
    """q at 1 mph, with the bias."""
    assert case.exposure is not None
    q = velocity_pressure(1.0, case.exposure, case.plan.mean_roof_height, case.loads.edition or "7-16")
    return q * (case.loads.topographic_factor or 1.0) * elevation_factor(case.loads.elevation or 0.0) * case.bias


def _box_forces(plan: Plan, axis: int, zones: Zones) -> Iterator[Force]:
    """On each story's bounding box, under a gable.

    Half of each story's wall goes to the floor above it and half below. A roof goes whole to the floor it is on.
    """
    roof = plan.house.roof
    assert roof is not None
    for story in plan.stories:
        low, high = story.box.span(1 - axis)
        covered = (low, low) if story is plan.stories[-1] else plan.story(story.number + 1).box.span(1 - axis)
        end = zones.end_width(roof, axis)
        edges = np.unique(np.clip([*np.linspace(low, high, STRIPS + 1), low + end, high - end, *covered], low, high))
        for a, b in pairwise(map(float, edges)):
            middle = (a + b) / 2
            on_wall, on_roof = zones.pressures(roof, axis, low, high, middle)
            rise = 0.0 if covered[0] < middle < covered[1] else roof.rise(story.box.size)
            if axis == roof.ridge_axis:
                rise *= 1 - abs(2 * (middle - low) / (high - low) - 1)
            half_wall = on_wall * story.height / 2 * (b - a)
            yield Force(story.number, axis, (a, b), half_wall + on_roof * rise * (b - a))
            if story.number > 1:
                yield Force(story.number - 1, axis, (a, b), half_wall)


def asce7_load_cases(case: Case, axes: Sequence[int] = (0, 1)) -> list[LoadCase]:
    plan, forces = case.plan, block_forces if case.house.loaded_by_blocks else _box_forces
    plain = Zones(mean_pressure(case), end_zone_width(min(plan.box.size), plan.mean_roof_height))
    torsions = [None, case.loads.edition or "7-16"][: 1 + needs_torsion(case)]
    every = [plain._replace(torsion=torsion, from_high=end) for torsion, end in product(torsions, (False, True))]
    every += [plain._replace(is_minimum=True)] * case.minimum_pressure
    return [LoadCase(list(forces(plan, axis, zones)), zones.is_minimum) for axis in axes for zones in every]
