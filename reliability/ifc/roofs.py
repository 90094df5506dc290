"""Rectangles that cover the floors, and the roof over each."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...common.frames import Array
from .runs import shadow

NARROWEST = 0.155  # a block holds a wall to within 6 in, and is no narrower
FLAT, STEEPEST = math.tan(math.radians(2)), math.tan(math.radians(70))
WIDEST_EAVE = 1.5
USUAL_SLOPE = 0.5

Bounds = tuple[float, float, float, float]


class Roof(NamedTuple):
    slope: float
    ridge: int
    shape: str = "gable"
    overhang: float | None = None
    doubt: str = ""


def _grid(values: Array) -> Array:
    kept = [values.min()]
    for value in np.sort(values):
        kept += [value] * bool(value - kept[-1] > NARROWEST)
    return np.array([*kept[:-1], values.max()])


def _largest(free: Array, xs: Array, ys: Array) -> tuple[int, int, int, int]:
    best, most = (0, 0, 0, 0), 0.0
    for left, right in combinations(range(len(xs)), 2):
        edges = np.flatnonzero(np.diff([0, *free[left:right].all(axis=0).astype(int), 0]))
        for low, high in edges.reshape(-1, 2):
            if (area := (xs[right] - xs[left]) * (ys[high] - ys[low])) > most + 1e-6:
                best, most = (left, right, low, high), area
    return best


def blocks_of(floors: Sequence[Any]) -> Iterator[tuple[Bounds, int]]:
    """Each with its stories: from the top floor down, the largest rectangle that is not yet covered."""
    corners = shapely.get_coordinates(shapely.simplify(floors, 0.01))
    xs, ys = _grid(corners[:, 0]), _grid(corners[:, 1])
    cells = shapely.box(xs[:-1, None], ys[None, :-1], xs[1:, None], ys[None, 1:])
    covered = np.zeros(cells.shape, bool)
    for stories in range(len(floors), 0, -1):
        inside = shapely.intersects(cells, floors[stories - 1].buffer(-0.14, join_style="mitre"))
        while (free := inside & ~covered).any():
            left, right, low, high = _largest(free, xs, ys)
            covered[left:right, low:high] = True
            yield (float(xs[left]), float(ys[low]), float(xs[right]), float(ys[high])), stories


class Roofing:
    def __init__(self, triangles: Array) -> None:
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        lying = np.hypot(normals[:, 0], normals[:, 1]) < STEEPEST * abs(normals[:, 2])
        self.corners, self.falls = triangles[lying, 0], normals[lying, :2] / normals[lying, 2:]
        self.faces, self.plan = shapely.polygons(triangles[lying, :, :2]), shadow(triangles[..., :2])

    def _fall_at(self, point: Array) -> Array:
        """Downhill on the top face, as long as its slope."""
        over = np.flatnonzero(shapely.intersects(self.faces, shapely.Point(point)))
        heights = self.corners[over, 2] - ((point - self.corners[over, :2]) * self.falls[over]).sum(axis=1)
        return self.falls[over[heights.argmax()]] if len(over) else np.full(2, np.nan)

    def _overhang(self, point: Array, out: Array) -> float:
        return float((self.plan & shapely.LineString([point, point + 2 * WIDEST_EAVE * out])).length)

    def over(self, bounds: Bounds) -> Roof:
        """Told by which of the block's edges are eaves, where the roof falls outwards."""
        size, centre = np.subtract(bounds[2:], bounds[:2]), np.add(bounds[2:], bounds[:2]) / 2
        long = int(size[1] > size[0])
        eaves, slopes, overhangs, seen = [], [], [], []
        for axis, sign in ((0, -1), (0, 1), (1, -1), (1, 1)):
            out, along = sign * np.eye(2)[axis], np.eye(2)[1 - axis] * size
            points = [centre + out * size / 2 + share * along for share in (-0.3, -0.15, 0.01, 0.15, 0.3)]
            falls = np.array([self._fall_at(point - 0.1 * out) for point in points])
            seen += list(np.hypot(*falls.T))
            outwards = falls @ out > np.maximum(FLAT, abs(falls[:, 1 - axis]))
            if outwards.sum() >= 2:
                eaves.append(axis)
                slopes.append(float(np.median(falls[outwards] @ out)))
                overhangs.append(min(self._overhang(point, out) for point in points))
        if np.isnan(seen).mean() > 0.5:
            return Roof(USUAL_SLOPE, long, doubt="the model has no roof here, so all of this one is made up.")
        if not eaves:
            if np.nanmedian(seen) <= FLAT:
                return Roof(0.0, long)
            return Roof(float(np.nanmedian(seen)), long, doubt="its shape and ridge, as no edge of it is an eave.")
        across = max((1 - long, long), key=eaves.count)
        doubt = ""
        if len(eaves) in (1, 3) or eaves.count(across) < 2:
            doubt = f"its shape. It has eaves on {len(eaves)} of 4 sides, so it is no plain gable or hip."
        elif max(slopes) > 1.1 * min(slopes):
            doubt = "its pitch. The model's slopes differ, and this is the steepest."
        overhang = max((each for each in overhangs if each <= WIDEST_EAVE), default=None)
        return Roof(max(slopes), 1 - across, "hip" if len(eaves) == 4 else "gable", overhang, doubt)
