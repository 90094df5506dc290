"""From a wall's solid to straight runs, each with its centre line and its elevation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from ...common.frames import Array
from ..walls.wall import Straight
from .model import Solid

THICKEST = 0.9
PARALLEL = math.sin(math.radians(1))
HAIR = 0.002


def shadow(triangles: Array) -> Any:
    """The area that flat triangles cover, without hairline cracks."""
    faces = shapely.polygons(triangles)
    whole = shapely.union_all(faces[shapely.area(faces) > 1e-8], grid_size=1e-5)
    return healed(shapely.set_precision(whole, 0), HAIR)


def healed(area: Any, gap: float) -> Any:
    return area.buffer(gap, join_style="mitre").buffer(-gap, join_style="mitre")


def pieces(area: Any) -> list[Any]:
    return [part for part in shapely.get_parts(area) if part.area > 1e-6]


def cross(a: Array, b: Array) -> float:
    return float(a[0] * b[1] - a[1] * b[0])


def left_of(way: Array) -> Array:
    return np.array([-way[1], way[0]])


@dataclass(eq=False)
class Run(Straight):
    start: Array
    end: Array
    thickness: float
    solid: Solid

    @property
    def way(self) -> Array:
        return np.array(self.direction)

    @property
    def heights(self) -> tuple[float, float]:
        return float(self.solid.triangles[..., 2].min()), float(self.solid.triangles[..., 2].max())

    def elevation(self, way: Array) -> tuple[Any, list[Any]]:
        """Its face and its openings, by distance along `way` from the origin, and by height."""

        def seen(triangles: Array) -> Any:
            return shadow(np.stack([triangles[..., :2] @ way, triangles[..., 2]], axis=-1))

        def is_through(void: Array) -> bool:
            across = (void[..., :2] - self.start) @ left_of(self.way)
            return bool(across.min() <= HAIR and across.max() >= -HAIR)

        low, high = sorted((self.start @ way, self.end @ way))
        face = seen(self.solid.triangles) & shapely.box(low, self.heights[0], high, self.heights[1])
        return face, [seen(void) & face.envelope for void in self.solid.voids if is_through(void)]


def _between_faces(plan: Any, solid: Solid) -> Iterator[Run]:
    """Of a wall that turns corners: a run wherever two faces stand back to back."""
    rings = shapely.get_rings(shapely.orient_polygons(pieces(plan.simplify(HAIR))))
    edges = [(a, b) for ring in map(shapely.get_coordinates, rings) for a, b in zip(ring, ring[1:], strict=False)]
    for (a, b), (c, d) in combinations(edges, 2):
        way, other = (b - a) / math.dist(a, b), (d - c) / math.dist(c, d)
        thickness = float(((c + d) / 2 - a) @ left_of(way))
        low, high = max(0.0, (d - a) @ way), min(math.dist(a, b), (c - a) @ way)
        if abs(cross(way, other)) < PARALLEL and 0 < thickness < min(THICKEST, high - low):
            middle = a + left_of(way) * thickness / 2
            yield Run(middle + low * way, middle + high * way, thickness, solid)


def runs_of(solid: Solid) -> tuple[list[Run], bool]:
    """And whether they make up the whole wall."""
    plan = shadow(solid.triangles[..., :2])
    if plan.is_empty:
        return [], False
    local = shapely.transform(plan, lambda points: points - plan.bounds[:2])  # survey coordinates lose digits
    a, b, c = shapely.get_coordinates(shapely.oriented_envelope(local))[:3] + plan.bounds[:2]
    if math.dist(a, b) < math.dist(b, c):
        a, c = c, a
    if (thickness := math.dist(b, c)) <= THICKEST and plan.area > 0.6 * thickness * math.dist(a, b):
        return [Run(a + (c - b) / 2, b + (c - b) / 2, thickness, solid)], True
    runs = list(_between_faces(plan, solid))
    return runs, sum((run.length + run.thickness) * run.thickness for run in runs) > 0.9 * plan.area


def top_at(face: Any, distances: Sequence[float]) -> list[float]:
    """The top of an elevation, at those of the distances where it has one."""
    _, low, _, high = face.bounds
    cuts = (face & shapely.LineString([(at, low), (at, high)]) for at in distances)
    return [cut.bounds[3] for cut in cuts if not cut.is_empty]
