"""What each floor of a house weighs, and where that weight is."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...common.frames import Array
from ..plan.plan import Plan, Story
from ..plan.walls import PlanWall
from ..walls.catalogue import Catalogue

VENEER_PSF = 40.0  # 4 in of brick


class Weight(NamedTuple):
    floor: int  # at the top of this story
    item: str
    psf: float
    area: float
    centre: tuple[float, float]
    gyration: float  # the square of its radius, about its centre

    @property
    def lb(self) -> float:
        return self.psf * self.area


class Lump(NamedTuple):
    lb: float
    centre: Array
    radius: float  # of gyration


def _levels(plan: Plan) -> Iterator[Weight]:
    """Where blocks overlap, the tallest covers the ground once."""
    xs, ys = (sorted({edge for block in plan.blocks for edge in block.box.span(axis)}) for axis in (0, 1))
    for (x0, x1), (y0, y1) in ((x, y) for x in pairwise(xs) for y in pairwise(ys)):
        centre, size = ((x0 + x1) / 2, (y0 + y1) / 2), (x1 - x0, y1 - y0)
        stories = max((block.stories for block in plan.blocks if block.box.holds(centre)), default=0)
        for floor in range(1, stories + 1):
            item, psf = (
                ("roof and ceiling", plan.house.roof_dead) if floor == stories else ("floor", plan.house.dead.floor)
            )
            yield Weight(floor, item, psf, size[0] * size[1], centre, (size[0] ** 2 + size[1] ** 2) / 12)


def _kinds(plan: Plan, story: Story, wall: PlanWall, catalogue: Catalogue) -> Iterator[tuple[str, float]]:
    house, outer = plan.house, story.is_outer(wall)
    if wall.system:
        yield f"walls of {wall.system}", catalogue[wall.system].weight
    else:
        yield ("outer walls", house.dead.outer_wall) if outer else ("inner walls", house.dead.inner_wall)
    if outer and house.veneer and (story.number == 1 or house.veneer == "full"):
        yield "veneer", VENEER_PSF


def floor_weights(plan: Plan, catalogue: Catalogue) -> list[Weight]:
    """Half of each wall, openings and all, goes to the floor above it and half to the one below."""
    found = list(_levels(plan))
    for story in plan.stories:
        for wall in story.walls:
            for item, psf in _kinds(plan, story, wall, catalogue):
                half = (item, psf, wall.length * story.height / 2, wall.midpoint, wall.length**2 / 12)
                found += [Weight(floor, *half) for floor in (story.number - 1, story.number) if floor]
    return found


def lumped(weights: Sequence[Weight]) -> Lump:
    sizes, centres = np.array([each.lb for each in weights]), np.array([each.centre for each in weights])
    centre = sizes @ centres / sizes.sum()
    spread = ((centres - centre) ** 2).sum(axis=1) + [each.gyration for each in weights]
    return Lump(float(sizes.sum()), centre, float(np.sqrt(sizes @ spread / sizes.sum())))
