"""The houses behind a cell of a calibrated table, as ordinary `[[house]]` sections.

Each is a box under a gable, with the cell's two lines at its ends, along y. The wind crosses the ridge.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, get_args

import numpy as np

from ...common.errors import InputError, suggest
from ..plan.plan import Story, plan_of
from ..plan.spans import Span, merged, total, without
from ..tables.specs import Credit, Population
from ..tables.table import Sources
from ..walls.catalogue import Catalogue
from ..walls.house import House
from ..walls.layers import Layers
from ..walls.methods import MAKEUP, PARTITION, PORTALS, Method

# The basis of IRC Table R602.10.3(1).
WALL_HEIGHT_FT, EAVE_TO_RIDGE_FT, MEAN_ROOF_HEIGHT_FT = 10.0, 10.0, 30.0
LINES = ("west", "east")
# Our population, all assumed.
HOUSES = 8
DEPTHS_FT, LINE_OPENINGS, SIDE_OPENINGS = (24.0, 38.0), (0.1, 0.4), (0.25, 0.45)
PARTITION_FT_PER_FT2 = (0.025, 0.045)  # along the wind, less doors
WINDOW_HEIGHT_FT, PARTITION_SPACING_FT = 5.0, 12.0
CREDITS = {
    "none": "The bracing acts alone, with no finishes or partitions.",
    "finishes": "Each method's usual gypsum finish counts, on all the full-height wall. Partitions do not.",
    "partitions": "Each method's usual gypsum finish counts, and so do partitions.",
}


class Shape(NamedTuple):
    """What a house brings to every cell. The cell gives its width, stories and bracing."""

    name: str
    depth: float
    pieces: tuple[list[Span], list[Span]]  # of full height, on each line
    side_openings: float  # the share of the other two walls
    partitions: float  # ft along the wind, for each square foot of floor

    def is_too_short_for(self, braced: float) -> bool:
        return braced > min(map(total, self.pieces)) + 1e-9


class Bracing(NamedTuple):
    """What the table is of, as the keys of a wall."""

    name: str
    keys: dict[str, Any]

    @property
    def is_continuous(self) -> bool:
        return "method" in self.keys and MAKEUP[self.keys["method"]].continuous


def bracing_named(name: str, layers: Layers, catalogue: Catalogue) -> Bracing:
    """A method, a layer or a wall system, looked up in that order."""
    if name in PORTALS:  # a portal's credited length is sheathing that needs no restraint
        return Bracing(name, {"method": "CS-WSP" if MAKEUP[name].continuous else "WSP", "hold_downs": True})
    if name in get_args(Method):
        return Bracing(name, {"method": name})
    if name in layers:
        return Bracing(name, {"method": "WSP", "sheathing": name})
    if name in catalogue:
        return Bracing(name, {"system": name})
    known = [*get_args(Method), *layers, *catalogue]
    raise InputError(f"'{name}' is no bracing method, layer or wall system. {suggest(name, known)}")


def _between_windows(length: float, share: float, windows: int) -> list[Span]:
    window, piece = share * length / windows, (1 - share) * length / (windows + 1)
    return [(i * (piece + window), i * (piece + window) + piece) for i in range(windows + 1)]


def built_in_shapes() -> list[Shape]:
    """A Latin hypercube, the same in every run."""
    random = np.random.default_rng(602)
    ranges = (DEPTHS_FT, LINE_OPENINGS, LINE_OPENINGS, SIDE_OPENINGS, PARTITION_FT_PER_FT2)
    draws = [low + (high - low) * (random.permutation(HOUSES) + 0.5) / HOUSES for low, high in ranges]
    return [
        Shape(f"house {i}", depth, (_between_windows(depth, west, 2), _between_windows(depth, east, 2)), sides, inner)
        for i, (depth, west, east, sides, inner) in enumerate(np.transpose(draws).tolist(), 1)
    ]


def _full_height(story: Story, axis: int, end: int) -> list[Span]:
    walls, start = story.lines[axis][end].walls, story.box.start[axis]
    ends = (sorted(wall.point_at(at)[axis] - start for at in piece) for wall in walls for piece in wall.pieces())
    return merged((low, high) for low, high in ends)


def shape_of(house: House) -> Shape:
    """A user's house, by its first story, with the wind across the ridge of its largest roof."""
    plan = plan_of(house, max(house.stories))
    story, roof = plan.story(1), max(plan.blocks, key=lambda block: math.prod(block.box.size)).roof
    if not house.as_built or roof is None or min(map(len, story.lines)) < 2:
        raise InputError(
            f"house '{house.name}' must be as built, with a roof and two lines each way, to stand in a table."
        )
    read = [wall for lines in story.lines for line in (lines[0], lines[-1]) for wall in line.walls]
    if unplaced := [s.typed.name for wall in read for s in wall.stretches if s.braced is not None]:
        raise InputError(
            f"house '{house.name}' cannot stand in a table, as where wall '{unplaced[0]}' has full height is not "
            "known. Give its `openings`, and no `braced`."
        )
    axis = 1 - roof.ridge_axis
    depth, width = story.box.size[axis], story.box.size[1 - axis]
    solid = sum(total(_full_height(story, 1 - axis, end)) for end in (0, -1)) / (2 * width)
    inner = sum(total(wall.pieces()) for wall in story.walls if wall.is_partition and wall.axis == axis)
    pieces = _full_height(story, axis, 0), _full_height(story, axis, -1)
    return Shape(house.name, depth, pieces, min(0.9, max(0.0, 1 - solid)), inner / (depth * width))


def shapes_of(spec: Population, sources: Sources) -> Sequence[Shape]:
    houses = {house.name: house for house in sources.houses}
    if unknown := [name for name in spec.houses or () if name not in houses]:
        raise InputError(f"the study has no house '{unknown[0]}' for the table. Name its study with --study.")
    return [shape_of(houses[name]) for name in spec.houses] if spec.houses else built_in_shapes()


class LineLayout(NamedTuple):
    length: float
    pieces: list[Span]
    panels: list[Span]


def line_layout(pieces: Sequence[Span], depth: float, braced: float, continuous: bool) -> LineLayout:
    """Panels fill the longest pieces first, and then a wall that runs on past the house.

    Continuous sheathing covers every piece, so there the rest of the line is opening.
    """
    panels, left = [], braced
    for low, high in sorted(pieces, key=lambda piece: (round(piece[0] - piece[1], 6), piece)):
        if left > 1e-9:
            panels.append((low, low + min(left, high - low)))
            left -= high - low
    beyond = [(depth, depth + left)] if left > 1e-9 else []
    panels = merged([*panels, *beyond])
    return LineLayout(depth + total(beyond), panels if continuous else merged([*pieces, *beyond]), panels)


def _windows(length: float, pieces: Sequence[Span]) -> list[dict[str, float]]:
    gaps = without([(0.0, length)], pieces)
    return [{"at": low, "width": high - low, "height": WINDOW_HEIGHT_FT} for low, high in gaps]


def _partitions(shape: Shape, width: float) -> Iterator[dict[str, Any]]:
    length = shape.partitions * shape.depth * width
    count = max(round(width / PARTITION_SPACING_FT), math.ceil(length / shape.depth))
    for i in range(count if length > 0.5 else 0):
        x = width * (i + 1) / (count + 1)
        yield {"name": f"partition {i + 1}", "from": [x, 0], "to": [x, length / count], "method": PARTITION}


def cell_house(
    shape: Shape, bracing: Bracing, credit: Credit, above: int, spacing: float, braced: float
) -> dict[str, Any]:
    """The cell is its story 1, in wind along y."""
    finish: dict[str, Any] = {"finish": []} if credit == "none" else {}
    layouts = [line_layout(pieces, shape.depth, braced, bracing.is_continuous) for pieces in shape.pieces]
    walls = [
        {"name": name, "from": [x, 0], "to": [x, layout.length], **bracing.keys, **finish}
        | {
            "openings": _windows(layout.length, layout.pieces),
            "panels": [{"at": a, "length": b - a} for a, b in layout.panels],
        }
        for name, x, layout in zip(LINES, (0, spacing), layouts, strict=True)
    ]
    solid = _between_windows(spacing, shape.side_openings, max(1, round(spacing / 12)))
    walls += [
        {
            "name": name,
            "from": [0, y],
            "to": [spacing, y],
            "method": "CS-WSP",
            "openings": _windows(spacing, solid),
            **finish,
        }
        for name, y in (("south", 0), ("north", shape.depth))
    ]
    walls += _partitions(shape, spacing) if credit == "partitions" else ()
    pitch = min(70.0, math.degrees(math.atan2(EAVE_TO_RIDGE_FT, shape.depth / 2)))
    roof = {"pitch": pitch, "ridge": "x", "mean_height": MEAN_ROOF_HEIGHT_FT}
    blocks = [{"name": "house", "from": [0, 0], "to": [spacing, shape.depth], "roof": roof}]
    if (
        longest := max(layout.length for layout in layouts)
    ) > shape.depth:  # in the lee of the house, so it adds no load
        blocks.append({"name": "lee", "from": [0, 0], "to": [spacing, longest], "roof": roof | {"pitch": 0.0}})
    return {"name": shape.name, "stories": above + 1, "story_height": WALL_HEIGHT_FT, "blocks": blocks, "walls": walls}
