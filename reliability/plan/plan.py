"""From a house as typed to its plan: blocks, and each story's walls and braced wall lines, in the house's axes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ..walls.house import Box, House
from ..walls.roof import Roof
from ..walls.wall import ROUNDED_FT, SAME_PLACE_FT, Wall
from .axes import Axes, axis_of, house_axes
from .lines import Line, found_lines, with_their_walls
from .outline import WALL_THICKNESS_FT, Outline, beside
from .spans import Span, overlap
from .walls import PlanWall, joined, on_story

WHOLE_HOUSE = "the house"


class PlanBlock(NamedTuple):
    name: str
    box: Box
    stories: int
    eave: float
    roof: Roof | None

    @property
    def rise(self) -> float:
        return self.roof.rise(self.box.size) if self.roof else 0.0

    @property
    def mean_roof_height(self) -> float:
        """The eave's, for a roof of 10 degrees or less."""
        if self.roof is None:
            return self.eave
        return self.roof.mean_height or self.eave + (self.roof.pitch > 10) * self.rise / 2


@dataclass(frozen=True)
class Story:
    number: int
    base: float
    height: float
    walls: tuple[PlanWall, ...]
    blocks: tuple[PlanBlock, ...]  # those that the user gave, and that reach it
    drawn: tuple[Line, ...] = ()  # the user's lines, as yet with no walls

    @cached_property
    def box(self) -> Box:
        return Box.around(self.walls)

    @cached_property
    def outline(self) -> Outline:
        return Outline([wall for wall in self.walls if not wall.is_partition] or self.walls)

    def is_indoors(self, point: Sequence[float]) -> bool:
        if self.blocks:
            return any(block.box.holds(point) for block in self.blocks)
        return bool(self.outline.holds(np.array([point])).item())

    @cached_property
    def _outer(self) -> dict[str, bool]:
        return {}

    def is_outer(self, wall: PlanWall) -> bool:
        if wall.name not in self._outer:
            points = beside(wall)
            self._outer[wall.name] = not all(
                map(self.is_indoors, points) if self.blocks else self.outline.holds(points)
            )
        return self._outer[wall.name]

    @cached_property
    def lines(self) -> tuple[list[Line], list[Line]]:
        """By axis, in order of offset. An outer wall has a line even where it has no bracing."""
        walls = [w for w in self.walls if not w.is_partition and (w.braced != 0 or self.is_outer(w))]
        x, y = (
            with_their_walls(drawn, walls, axis) if drawn else found_lines(walls, axis)
            for axis in (0, 1)
            for drawn in [[line for line in self.drawn if line.axis == axis]]
        )
        return x, y


@dataclass(frozen=True)
class Plan:
    house: House
    axes: Axes
    blocks: tuple[PlanBlock, ...]
    stories: tuple[Story, ...]

    @cached_property
    def box(self) -> Box:
        if self.house.blocks:
            return Box.around(block.box for block in self.blocks)
        return Box.around(wall for story in self.stories for wall in story.walls)

    @property
    def mean_roof_height(self) -> float:
        return max(block.mean_roof_height for block in self.blocks)

    def story(self, number: int) -> Story:
        return self.stories[number - 1]


def _turned(axes: Axes, things: Sequence) -> Box:
    return Box.around(SimpleNamespace(start=axes.to_house(t.start), end=axes.to_house(t.end)) for t in things)


def _blocks(house: House, stories: int, axes: Axes) -> Iterator[PlanBlock]:
    def eave(count: int) -> float:
        return sum(house.height_of(story) for story in range(1, count + 1))

    if not house.blocks:  # a bare frame's gable is over its top story alone
        under = range(1 if house.loaded_by_blocks else stories, stories + 1)
        walls = [wall for wall in house.walls if any(map(wall.stands_on, under))]
        yield PlanBlock(WHOLE_HOUSE, _turned(axes, walls), stories, eave(stories), house.roof)
    for number, block in enumerate(house.blocks or (), 1):
        name, own = block.name or f"block {number}", min(block.stories or stories, stories)
        if min((box := _turned(axes, [block])).size) < WALL_THICKNESS_FT:
            raise InputError(f"block '{name}' has no area. Its `from` and `to` are opposite corners.")
        yield PlanBlock(name, box, own, eave(own), block.roof or house.roof)


def _tallest_at(wall: PlanWall, distance: float, blocks: Sequence[PlanBlock]) -> PlanBlock | None:
    (x, y), (dx, dy) = wall.point_at(distance), wall.direction
    across = [(x - way * WALL_THICKNESS_FT * dy, y + way * WALL_THICKNESS_FT * dx) for way in (-1, 0, 1)]
    holding = [block for block in blocks if any(block.box.holds(point, SAME_PLACE_FT) for point in across)]
    holding = holding or [block for block in blocks if block.box.holds((x, y), WALL_THICKNESS_FT / 2)]
    return max(holding, key=lambda block: block.stories, default=None)


def _under_blocks(wall: PlanWall, blocks: Sequence[PlanBlock]) -> list[tuple[Span, PlanBlock]]:
    """Each part of a wall with the tallest block that holds it."""
    crossings = sorted(
        (edge - wall.start[axis]) / wall.direction[axis]
        for axis in ((0, 1) if wall.axis is None else (wall.axis,))
        for block in blocks
        for edge in block.box.span(axis)
        if abs(wall.direction[axis]) > 1e-9
    )
    edges = [0.0]
    for crossing in crossings:
        edges += [crossing] * (edges[-1] + 5 * ROUNDED_FT < crossing < wall.length - 5 * ROUNDED_FT)
    parts: list[tuple[Span, PlanBlock]] = []
    for low, high in pairwise([*edges, wall.length]):
        if (block := _tallest_at(wall, (low + high) / 2, blocks)) is None:
            where = "runs" if len(edges) > 1 else "is"
            raise InputError(f"wall '{wall.name}' {where} outside every block. Move it, or add a block that holds it.")
        if parts and parts[-1][1].stories == block.stories:
            parts[-1] = ((parts[-1][0][0], high), parts[-1][1])
        else:
            parts.append(((low, high), block))
    return parts


def _standing(house: House, typed: Wall, story: int, axes: Axes, blocks: Sequence[PlanBlock]) -> list[PlanWall]:
    wall = on_story(typed, story, axes.to_house(typed.start), axes.to_house(typed.end), house.height_of(story))
    if tall := next((opening for opening in wall.openings if opening.height > wall.height + ROUNDED_FT), None):
        raise InputError(
            f"wall '{wall.name}' has an opening {tall.height / wall.height:.3g} times as high as story {story}. "
            "Check its `height`, and its unit."
        )
    under = _under_blocks(wall, blocks) if house.blocks else [((0.0, wall.length), blocks[0])]
    parts = [(span, block) for span, block in under if block.stories >= story]
    if not parts and typed.on_stories:
        raise InputError(f"wall '{wall.name}' is on story {story}, above its block. Check its `on_stories`.")
    for part in typed.parts:
        if min(part.on_stories or (0,)) == story and not any(overlap(part.span, span) > 0 for span, _ in parts):
            raise InputError(
                f"wall '{wall.name}' has an opening or a panel on story {story}, above its block. Check `on_stories`."
            )
    return [
        replace(wall.cut(*span, block.stories - story), name=f"{wall.name} ({block.name})" if parts[1:] else wall.name)
        for span, block in parts
    ]


def _drawn(house: House, story: int, axes: Axes) -> Iterator[Line]:
    for number, line in enumerate(house.lines or (), 1):
        box = _turned(axes, [line])
        if (
            line.length < WALL_THICKNESS_FT
            or (axis := axis_of((box.size[0] / line.length, box.size[1] / line.length))) is None
        ):
            raise InputError(
                f"line {repr(line.name) if line.name else number} does not run along one of the house's axes. "
                "Move an end, or remove it: a long angled wall is a line by itself."
            )
        if line.stands_on(story):
            yield Line(axis, box.centre[1 - axis], (), box.span(axis), line.name)


def _named_apart(walls: Sequence[PlanWall]) -> Iterator[PlanWall]:
    seen: Counter[str] = Counter()
    for wall in walls:
        seen[wall.name] += 1
        yield wall if seen[wall.name] == 1 else replace(wall, name=f"{wall.name} {seen[wall.name]}")


def plan_of(house: House, stories: int) -> Plan:
    """The house with this many stories."""
    axes, levels, base = house_axes(house.walls), [], 0.0
    try:
        blocks = tuple(_blocks(house, stories, axes))
        for story in range(1, stories + 1):
            typed = (wall for wall in house.walls if wall.stands_on(story))
            if not (walls := [part for wall in typed for part in _standing(house, wall, story, axes, blocks)]):
                raise InputError(f"no wall stands on story {story}. Add the walls of the blocks that reach it.")
            own = tuple(_named_apart(list(joined(walls)) if house.as_built else walls))
            reaching = tuple(block for block in blocks if house.blocks and block.stories >= story)
            levels.append(Story(story, base, house.height_of(story), own, reaching, tuple(_drawn(house, story, axes))))
            base += house.height_of(story)
    except InputError as error:
        raise InputError(f"house '{house.name}': {error}") from None
    return Plan(house, axes, blocks, tuple(levels))
