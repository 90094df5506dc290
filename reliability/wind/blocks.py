"""The envelope procedure on a house of blocks, each under its own roof."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..plan.plan import Plan, PlanBlock
from ..walls.house import Box
from .pressures import Force, Zones

STRIPS = 32  # across a story, to follow the slopes of roofs


def _roof_height(block: PlanBlock, axis: int, position: float) -> float:
    """Of its outline, as the wind along `axis` meets it."""
    assert block.roof
    if block.roof.shape == "gable" and axis != block.roof.ridge_axis:
        return block.rise
    low, high = block.box.span(1 - axis)
    return min(block.rise, block.roof.slope * min(position - low, high - position))


def block_forces(plan: Plan, axis: int, zones: Zones) -> Iterator[Force]:
    """Where blocks stand behind one another, a story takes the largest shear that any of them would give it."""
    for story in plan.stories:
        blocks = [block for block in plan.blocks if block.stories >= story.number]
        low, high = Box.around(block.box for block in blocks).span(1 - axis)
        edges = [*np.linspace(low, high, STRIPS + 1), *zones.edges(low, high)]
        for block in blocks:
            start, stop = block.box.span(1 - axis)
            run = block.rise / block.roof.slope if block.roof and block.rise else 0.0
            edges += [start, start + run, stop - run, stop]
        for a, b in pairwise(map(float, np.unique(np.clip(edges, low, high)))):
            middle, per_foot = (a + b) / 2, 0.0
            for block in blocks:
                if block.roof and block.box.start[1 - axis] < middle < block.box.end[1 - axis]:
                    on_wall, on_roof = zones.pressures(block.roof, axis, low, high, middle)
                    wall_height = block.eave - story.base - story.height / 2
                    per_foot = max(per_foot, on_wall * wall_height + on_roof * _roof_height(block, axis, middle))
            yield Force(story.number, axis, (a, b), per_foot * (b - a))
            if story.number > 1:  # this is its whole shear, and the story below has its own
                yield Force(story.number - 1, axis, (a, b), -per_foot * (b - a))
