"""The house that a model shows, with what was guessed or left out on the way."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from ...common.errors import InputError
from ...common.frames import Array
from ..plan.axes import house_axes
from ..plan.spans import merged
from .lines import SLACK, Line, openings_of
from .model import Model, read_model
from .roofs import Bounds, Roof, Roofing, blocks_of
from .runs import Run, runs_of
from .stories import Story, stories_of

SHORTEST = 0.2


class DraftWall(NamedTuple):
    name: str
    story: int
    start: Array
    end: Array
    outer: bool
    openings: list[tuple[float, float, float]]  # at, width and height
    materials: list[str]
    remarks: list[str]


class DraftBlock(NamedTuple):
    bounds: Bounds
    stories: int
    roof: Roof


class Draft(NamedTuple):
    schema: str
    imperial: bool
    origin: tuple[float, float]  # of the plan, in the model's coordinates
    degrees: float  # from the model's x to the plan's, anticlockwise
    levels: list[str]
    heights: list[float]
    knee: float
    blocks: list[DraftBlock]
    walls: list[DraftWall]
    guessed: list[str]
    left_out: list[str]


def _runs(model: Model) -> Iterator[Run]:
    for solid in model.walls:
        runs, whole = runs_of(solid)
        if not whole:
            share = "part of " * bool(runs)
            model.left_out.append(
                f"{share}wall '{solid.name}', which is curved or very thick. Add it as straight walls."
            )
        yield from runs


def _stretches(line: Line, story: Story) -> Iterator[tuple[float, float, bool | None]]:
    """Cut where it passes from the floor's edge (True) to indoors (False) or to the open air (None)."""

    def spans(area: shapely.Geometry) -> list[tuple[float, float]]:
        parts = (shapely.get_coordinates(part) @ line.way for part in shapely.get_parts(line.shape & area))
        return merged((float(part.min()), float(part.max())) for part in parts if len(part))

    # Not where it only runs into the edge. The band is narrow, so a cut falls on the corner.
    band = 0.005 if story.closed else SLACK
    outer = [span for span in spans(story.floor.boundary.buffer(band)) if span[1] - span[0] > SHORTEST + 2 * band]
    corners = shapely.get_coordinates(story.floor) @ line.way
    cuts = [line.low]
    for at in sorted(edge for span in [*outer, *spans(story.floor.buffer(band))] for edge in span):
        at = min(corners, key=lambda corner: abs(corner - at)) if abs(corners - at).min() < 2 * band else at
        cuts += [float(at)] * bool(cuts[-1] + SHORTEST < at < line.high - SHORTEST)
    for low, high in zip(cuts, [*cuts[1:], line.high], strict=True):
        middle = (low + high) / 2
        indoors = story.floor.distance(shapely.Point(line.point(middle))) <= SLACK
        yield low, high, any(a <= middle <= b for a, b in outer) if indoors else None


def _walls(story: Story, number: int, corner: Array, left_out: list[str]) -> Iterator[DraftWall]:
    for line in story.lines:
        for low, high, outer in _stretches(line, story):
            shares = [sorted(float(end @ line.way) for end in (run.start, run.end)) for run in line.runs]
            own = [run for run, (a, b) in zip(line.runs, shares, strict=True) if min(b, high) - max(a, low) > SLACK]
            solids = [run.solid for run in own or line.runs]
            name, remarks = solids[0].name, []
            if outer is None or high - low < SHORTEST:
                why = "encloses no room" if outer is None else "is a mere stub"
                left_out.append(f"wall '{name}' on story {number}, where it {why}.")
                continue
            if solids[1:]:
                others = ", ".join(f"'{each}'" for each in dict.fromkeys(solid.name for solid in solids))
                remarks.append(f"that the model's {len(solids)} pieces are one wall: {others}.")
            if any(solid.external == (not outer) for solid in solids):
                remarks.append(f"that it is {'an outer' if outer else 'an inner'} wall here. The model says otherwise.")
            openings = openings_of(line, low, high, story.level.z, story.level.z + story.height)
            materials = list(dict.fromkeys(material for solid in solids for material in solid.materials))
            ends = line.point(low) - corner, line.point(high) - corner
            yield DraftWall(name, number, *ends, outer, openings, materials, remarks)


def _named_apart(walls: Sequence[DraftWall]) -> Iterator[DraftWall]:
    own, taken = {wall.name for wall in walls}, set()
    for wall in walls:
        name, count = wall.name, 1
        while name in taken or (count > 1 and name in own):
            count += 1
            name = f"{wall.name} ({count})"
        taken.add(name)
        yield wall._replace(name=name)


def draft_of(path: Path) -> Draft:
    model = read_model(path)
    if not (runs := list(_runs(model))):
        raise InputError(f"{path}: has no straight wall. Check the model's unit of length, or type the walls in.")
    degrees = round(house_axes(runs).degrees, 4)
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    turn, pivot = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]), np.array([*runs[0].start, 0])

    def moved(points: Array) -> Array:
        axes = points.shape[-1]
        return (points - pivot[:axes]) @ turn[:axes, :axes]

    def turned(run: Run) -> Run:
        solid = run.solid._replace(triangles=moved(run.solid.triangles), voids=list(map(moved, run.solid.voids)))
        return replace(run, start=moved(run.start), end=moved(run.end), solid=solid)

    try:
        stories, knee = stories_of(model.levels, list(map(turned, runs)), model.left_out)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    floors = [story.floor for story in stories]
    corner, roofing = shapely.total_bounds(floors)[:2], Roofing(moved(model.roof))
    blocks = [
        DraftBlock(tuple(np.subtract(bounds, np.tile(corner, 2))), count, roofing.over(bounds))
        for bounds, count in blocks_of(floors)
    ]
    walls = [wall for number, story in enumerate(stories, 1) for wall in _walls(story, number, corner, model.left_out)]
    walls.sort(key=lambda wall: (wall.story, not wall.outer))
    guessed = []
    for number, story in enumerate(stories, 1):
        if not story.closed:
            guessed.append(f"the outline of story {number}, since its walls do not close. Check which are outer walls.")
        if shapely.get_num_geometries(story.floor) > 1:
            guessed.append(f"that the separate parts of story {number} are one house. Remove any other building.")
    x, y = turn[:2, :2] @ corner + pivot[:2]
    levels, heights = [story.level.name for story in stories], [story.height for story in stories]
    return Draft(
        *(model.schema, model.imperial, (x, y), degrees, levels, heights, knee, blocks),
        walls=list(_named_apart(walls)),
        guessed=guessed,
        left_out=list(dict.fromkeys(model.left_out)),
    )
