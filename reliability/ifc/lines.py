"""One story's walls as centre lines: pieces joined, corners closed, and the floor that they enclose."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, compress
from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from ...common.frames import Array
from ..plan.spans import Span, without
from .runs import PARALLEL, Run, cross, healed, left_of, pieces, top_at

HEADROOM = 1.8  # a lower wall braces no story
FLOOR_DEPTH = 0.45
CAVITY = 0.11  # leaves this close are one wall
TOUCHING = 0.03
SLACK = 0.15  # a wall that stops this short of another's face meets it
IN_LINE = 0.12
SMALLEST_HOLE = 0.15
WIDEST_GAP = 6.0  # a double garage door


@dataclass(eq=False)
class Line:
    """Its points are `offset` to the left of the origin, and from `low` to `high` along `way`."""

    way: Array
    offset: float
    low: float
    high: float
    thickness: float
    runs: list[Run]
    face: Any
    holes: list[Any]
    top: float  # where it is lowest, as at a gable's eaves

    @property
    def length(self) -> float:
        return self.high - self.low

    def point(self, distance: float) -> Array:
        return self.way * distance + left_of(self.way) * self.offset

    @property
    def shape(self) -> Any:
        return shapely.LineString([self.point(self.low), self.point(self.high)])


def _one_wall(a: Run, b: Run) -> bool:
    if abs(cross(a.way, b.way)) > PARALLEL:
        return False
    low, high = sorted(float((end - a.start) @ a.way) for end in (b.start, b.end))
    apart = abs((np.array(b.midpoint) - a.start) @ left_of(a.way))
    shared = min(high, a.length) - max(low, 0)
    if shared > 2 * max(a.thickness, b.thickness):
        return bool(apart <= (a.thickness + b.thickness) / 2 + CAVITY)
    return bool(shared >= -TOUCHING and apart <= max(a.thickness, b.thickness) / 2)


def _line(runs: list[Run], floor: float) -> Line:
    runs = sorted(runs, key=lambda run: -run.length)
    way = runs[0].way.round() if np.abs(runs[0].way).min() < PARALLEL / 4 else runs[0].way
    way = way * np.sign(way[np.abs(way).argmax()])
    seen = [run.elevation(way) for run in runs]
    face = healed(shapely.union_all([face for face, _ in seen]), TOUCHING)
    reach = _higher_than(face, floor + FLOOR_DEPTH) or [face.bounds[::2]]  # one wall may be lower along a wing
    low, high = min(span[0] for span in reach), max(span[1] for span in reach)
    # Gaps with wall over them are openings too: cut into the body, or left between pieces.
    gaps = pieces(shapely.box(low, max(floor, face.bounds[1]), high, face.bounds[3]) - face)
    holes = [gap for gap in gaps if (face & shapely.box(*_over(gap))).area > 0.5 * TOUCHING * _width(gap)]
    holes += [void for _, voids in seen for void in voids if not void.is_empty]
    for start, stop in without([(low, high)], _higher_than(face, floor + HEADROOM)):  # a half wall braces nothing
        holes.append(shapely.box(start, floor, stop, face.bounds[3]))
    offsets = np.array([np.array(run.midpoint) @ left_of(way) for run in runs])
    halves = np.array([run.thickness / 2 for run in runs])
    offset = float(np.average(offsets, weights=[run.length * run.thickness for run in runs]))
    top = min(top_at(face, list(np.linspace(low + 0.01, high - 0.01, 5))))
    return Line(way, offset, low, high, 2 * float((abs(offsets - offset) + halves).max()), runs, face, holes, top)


def _higher_than(face: Any, z: float) -> list[Span]:
    low, _, high, top = face.bounds
    return [part.bounds[::2] for part in pieces(face & shapely.box(low, z, high, max(top, z) + 1))]


def _width(area: Any) -> float:
    return float(area.bounds[2] - area.bounds[0])


def _over(gap: Any) -> tuple[float, float, float, float]:
    low, _, high, top = gap.bounds
    return low, top, high, top + TOUCHING


def lines_of(runs: Sequence[Run], floor: float) -> list[Line]:
    """Pieces end to end, on top of one another or side by side become one."""
    if not runs:
        return []
    shapes = [shapely.LineString([run.start, run.end]) for run in runs]
    joined = np.zeros((len(runs), len(runs)), bool)
    for a, b in shapely.STRtree(shapes).query(shapes, "dwithin", 1.1).T:
        joined[a, b] = a < b and _one_wall(runs[a], runs[b])
    count, labels = connected_components(joined, directed=False)
    return [_line(list(compress(runs, labels == label)), floor) for label in range(count)]


def align(lines: Sequence[Line]) -> None:
    """Walls of different thickness that stand in one line, or on one another, take the longest one's centre."""
    leaders: list[Line] = []
    for line in sorted(lines, key=lambda line: -round(line.length, 2)):
        alike = (each for each in leaders if np.allclose(each.way, line.way, atol=1e-4))
        if leader := next((each for each in alike if abs(each.offset - line.offset) <= IN_LINE), None):
            line.offset = leader.offset
        else:
            leaders.append(line)


def _crossings(line: Line, end: float, lines: Sequence[Line]) -> Iterator[float]:
    for other in lines:
        if abs(sine := cross(other.way, line.way)) > 0.1:
            at = float((other.offset - line.point(0) @ left_of(other.way)) / sine)
            reach = (line.thickness + other.thickness) / 2 / abs(sine) + SLACK
            if abs(at - end) <= reach and other.low - reach <= line.point(at) @ other.way <= other.high + reach:
                yield at


def close_corners(lines: Sequence[Line]) -> None:
    ends = [
        [min(_crossings(line, end, lines), key=lambda at: abs(at - end), default=end) for end in (line.low, line.high)]
        for line in lines
    ]
    for line, (low, high) in zip(lines, ends, strict=True):
        if high - low > TOUCHING:
            line.low, line.high = low, high


def _bridges(lines: Sequence[Line]) -> Iterator[Any]:
    """Across the gap between two walls in one line, where either stops in the open."""

    def is_loose(line: Line, end: float) -> bool:
        tip = shapely.Point(line.point(end))
        return all(other is line or other.shape.distance(tip) > TOUCHING for other in lines)

    for pair in combinations(lines, 2):
        a, b = sorted(pair, key=lambda line: line.low)
        in_line = a.way @ b.way > 0.999 and abs(a.offset - b.offset) <= IN_LINE
        if in_line and 0 < b.low - a.high <= WIDEST_GAP and (is_loose(a, a.high) or is_loose(b, b.low)):
            yield shapely.LineString([a.point(a.high), b.point(b.low)])


def enclosed(lines: Sequence[Line]) -> Any | None:
    """The floor within the outer walls, if they close."""
    shapes = [*(line.shape for line in lines), *_bridges(lines)]
    drawn = shapely.union_all(shapely.buffer(shapes, TOUCHING, cap_style="square", join_style="mitre"))
    filled = shapely.union_all([shapely.Polygon(part.exterior) for part in pieces(drawn)])
    floor = filled.buffer(-3 * TOUCHING, join_style="mitre").buffer(2 * TOUCHING, join_style="mitre")
    held = sum((line.shape & floor.buffer(SLACK)).length for line in lines)
    return floor if held > 0.6 * sum(line.length for line in lines) else None


def openings_of(line: Line, low: float, high: float, floor: float, ceiling: float) -> list[tuple[float, float, float]]:
    """Between two distances, each as (at, width, height). Those that overlap in plan become one."""
    within = shapely.box(low, floor, high, ceiling)
    boxes = sorted(part.bounds for hole in line.holes for part in pieces(hole & within))
    found: list[list[float]] = []
    for left, bottom, right, top in boxes:
        if min(right - left, top - bottom) < SMALLEST_HOLE:
            continue
        if found and left < found[-1][2] + 0.001:
            found[-1][1:] = min(bottom, found[-1][1]), max(right, found[-1][2]), max(top, found[-1][3])
        else:
            found.append([left, bottom, right, top])
    return [(left - low, right - left, top - bottom) for left, bottom, right, top in found]
