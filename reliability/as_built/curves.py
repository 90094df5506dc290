"""A wall's load-drift curve, as the sum of its layers' and its system's."""

from collections.abc import Mapping
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...common.frames import Array
from ...common.units import IN_PER_FT
from ..walls.layers import TESTED_HEIGHT_FT, Layers
from ..walls.system import WallSystem
from .makeup import WallMakeup

EXPONENTIAL_AT = 9.0 * np.linspace(0, 1, 25) ** 2  # where a polyline follows 1 - exp(-x) to about 0.5%


class Part(NamedTuple):
    """What of a wall scatters together: all its layers, or its system. A polyline from the origin, flat beyond."""

    system: str | None
    drifts: Array
    forces: Array  # for each foot of braced length
    mean_rate: float = 1.0  # an exponential curve is of unit size, and these scale it
    mean_force: float = 1.0

    def force(self, drift: Array) -> Array:
        return self.mean_force * np.interp(drift * self.mean_rate, self.drifts, self.forces)

    @property
    def lines(self) -> Array:
        """(line, [the drift where it starts, intercept, slope]). The last is level."""
        slopes = np.append(np.diff(self.forces) / np.diff(self.drifts), 0.0)
        return np.column_stack([self.drifts, self.forces - slopes * self.drifts, slopes])


def _system_part(name: str, system: WallSystem, scale: float) -> Part:
    if curve := system.exponential:
        return Part(name, EXPONENTIAL_AT, -scale * np.expm1(-EXPONENTIAL_AT), curve.b2 / IN_PER_FT, curve.b1)
    drifts, forces = np.transpose([(0.0, 0.0), *system.whole_curve])
    return Part(name, drifts, scale * forces)


def wall_parts(makeup: WallMakeup, layers: Layers, systems: Mapping[str, WallSystem]) -> list[Part]:
    braced, parts = fmean(makeup.braced), []
    if makeup.layers:
        curves = [(np.transpose([(0.0, 0.0), *layers[name].curve]), length) for name, length in makeup.layers.items()]
        drifts = np.unique(np.concatenate([curve[0] for curve, _ in curves]))
        forces = np.sum([length / braced * np.interp(drifts, *curve) for curve, length in curves], axis=0)
        parts.append(Part(None, drifts * makeup.wall.height / TESTED_HEIGHT_FT, forces))
    if makeup.system_length:
        parts.append(_system_part(makeup.wall.system, systems[makeup.wall.system], makeup.system_length / braced))
    return parts


def mean_curve(parts: list[Part], braced: float) -> tuple[Array, Array]:
    """In inches and lb, with every variable at its mean."""
    drifts = np.unique(np.concatenate([part.drifts / part.mean_rate for part in parts]))
    return drifts, braced * np.sum([part.force(drifts) for part in parts], axis=0)


def peak_index(forces: Array) -> int:
    """A flat top belongs to the rise."""
    return int(np.flatnonzero(forces >= forces.max() * (1 - 1e-12))[-1])
