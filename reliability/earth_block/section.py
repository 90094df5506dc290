"""A reinforced section as fibres, and the design factors that follow from it. Compression is positive."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...common.frames import Array

STEEL_MODULUS = 200_000.0
PEAK_STRAIN, USABLE_STRAIN = 0.012, 0.0025  # of the masonry's parabola (Bland 2011), and where it spalls
FIBRES = 400


class Steel(NamedTuple):
    """Design takes no hardening. Tests are compared with it."""

    strength: float
    ultimate: float | None = None
    hardens_at: float = 0.008
    breaks_at: float = 0.09

    def stress(self, strain: Array) -> Array:
        size = np.minimum(STEEL_MODULUS * np.abs(strain), self.strength)
        if self.ultimate:
            left = np.clip((self.breaks_at - np.abs(strain)) / (self.breaks_at - self.hardens_at), 0, 1)
            size = size + (self.ultimate - self.strength) * (1 - left**2)
        return np.sign(strain) * size


class Response(NamedTuple):
    curvature: Array
    moment: Array
    yield_curvature: float
    yield_moment: float

    @property
    def overstrength(self) -> float:
        """The last moment over the knee of a two-line curve of the same area."""
        curvature, moment, area = self.curvature[-1], self.moment[-1], np.trapezoid(self.moment, self.curvature)
        past_elastic = curvature - moment * self.yield_curvature / self.yield_moment
        return (
            max(1.0, moment * past_elastic / (2 * area - moment * curvature))
            if past_elastic > 1e-3 * curvature
            else 1.0
        )


@dataclass(frozen=True)
class Section:
    """Depths run from the compressed face. Moments are about the masonry's centroid."""

    depth: float
    fibre_depths: Array
    fibre_areas: Array
    bar_depths: Array
    bar_area: float
    masonry_strength: float
    steel: Steel

    @classmethod
    def of(
        cls,
        blocks: Sequence[tuple[float, float, float]],
        bars: Sequence[float],
        bar: float,
        masonry: float,
        steel: Steel,
    ) -> "Section":
        """From rectangles (start, end, width), and the depths of bars of one diameter."""
        depth = max(end for _, end, _ in blocks)
        edges = depth * (1 - np.cos(np.linspace(0, np.pi, FIBRES + 1))) / 2  # thin at the faces, where it crushes
        areas = np.sum([width * np.diff(np.clip(edges, start, end)) for start, end, width in blocks], axis=0)
        return cls(depth, (edges[1:] + edges[:-1]) / 2, areas, np.array(bars), math.pi * bar**2 / 4, masonry, steel)

    @property
    def centroid(self) -> float:
        return float(self.fibre_areas @ self.fibre_depths / self.fibre_areas.sum())

    @property
    def inertia(self) -> float:
        return float(self.fibre_areas @ (self.fibre_depths - self.centroid) ** 2)

    @property
    def both_ways(self) -> tuple["Section", "Section"]:
        return self, replace(self, fibre_depths=self.depth - self.fibre_depths, bar_depths=self.depth - self.bar_depths)

    def forces(self, face_strain: Array | float, curvature: Array | float) -> tuple[Array, Array]:
        """The axial force and the moment."""
        face, slope = np.asarray(face_strain)[..., None], np.asarray(curvature)[..., None]
        share = np.clip((face - slope * self.fibre_depths) / PEAK_STRAIN, 0, 1)
        masonry = self.masonry_strength * share * (2 - share) * self.fibre_areas
        steel, centre = self.steel.stress(face - slope * self.bar_depths) * self.bar_area, self.centroid
        return masonry.sum(-1) + steel.sum(-1), masonry @ (centre - self.fibre_depths) + steel @ (
            centre - self.bar_depths
        )

    def interaction(self) -> tuple[Array, Array]:
        """Axial forces and moments at the usable strain, from pure tension to pure compression."""
        return self.forces(USABLE_STRAIN, USABLE_STRAIN / (self.depth * np.geomspace(1e-4, 100, 140)))

    def _curvature(self, axial: float, at_depth: float, strain: float, most: float) -> float:
        """That balances the axial force, with this strain at this depth."""
        return brentq(lambda c: self.forces(strain + c * at_depth, c)[0] - axial, 0.0, most, xtol=1e-14)

    def ultimate(self, axial: float = 0.0) -> tuple[float, float]:
        """The curvature and the moment."""
        curvature = self._curvature(axial, 0.0, USABLE_STRAIN, 1e4 * USABLE_STRAIN / self.depth)
        return curvature, float(self.forces(USABLE_STRAIN, curvature)[1])

    def first_yield(self) -> tuple[float, float]:
        """Without axial load. A section that crushes first gives its ultimate."""
        deepest, strain = float(self.bar_depths.max()), -self.steel.strength / STEEL_MODULUS
        curvature = self._curvature(0.0, deepest, strain, -100 * strain / deepest)
        face = strain + curvature * deepest
        return (curvature, float(self.forces(face, curvature)[1])) if face < USABLE_STRAIN else self.ultimate()

    def response(self) -> Response:
        """Moment against curvature, without axial load."""
        first = self.first_yield()
        curvature = np.r_[np.linspace(0, first[0], 8)[:-1], np.geomspace(first[0], self.ultimate()[0], 25)]
        faces = [
            0.0,
            *(brentq(lambda e, c=c: self.forces(e, c)[0], 0, c * self.depth, xtol=1e-12) for c in curvature[1:]),
        ]
        return Response(curvature, self.forces(np.array(faces), curvature)[1], *first)


def interaction_ratio(section: Section, axial: float, moment: float) -> float:
    """How far the load is along its own ray to the interaction diagram, the worse way round."""
    worst = 0.0
    for side in section.both_ways:
        p, m = side.interaction()
        # The ratio to the line of each edge, and then the edge that the ray crosses.
        spans = m[:-1] * p[1:] - p[:-1] * m[1:]
        real = spans > 1e-9 * np.abs(spans).max()
        ratios = (moment * np.diff(p) - axial * np.diff(m))[real] / spans[real]
        crossed = ((m[:-1] * axial - p[:-1] * moment) * (m[1:] * axial - p[1:] * moment) <= 0)[real]
        worst = max(worst, ratios[crossed].max(initial=0), axial / p[0], axial / p[-1])
    return float(worst)


class Plasticity(NamedTuple):
    yield_drift: float
    ultimate_drift: float
    r: float
    cd: float


def lumped_plasticity(yields: float, ultimate: float, overstrength: float, height: float, length: float) -> Plasticity:
    """From the two curvatures of a cantilever, with a hinge of half its length (Kennedy 2013, appendix A)."""
    effective, hinge = (overstrength + 1) / 2 * yields, min(length / 2, height)
    elastic = effective * height**2 / 3
    ductility = 1 + max(0.0, ultimate - effective) * hinge * (height - hinge / 2) / elastic
    return Plasticity(elastic, ductility * elastic, math.sqrt(2 * ductility - 1), ductility * overstrength)
