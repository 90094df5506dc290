"""A test's envelope in each direction, and what ASTM E2126 and Jalali and others (2013) read from it."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.frames import Array
from ..walls.allowables import DESIGN_LEVEL
from .readings import Trace

REVERSAL, NEW_GROUND = 0.01, 1.05  # of the largest drift; of the drift reached before
RETAINED, PAST_PEAK, POINTS = 0.8, 0.97, 150


class Envelope(NamedTuple):
    """As sizes, from the origin."""

    drift: Array
    force: Array

    @property
    def top(self) -> int:
        return int(self.force.argmax())

    def falls_to(self, share: float) -> bool:
        return bool(self.force[self.top :].min() <= share * self.force.max())

    def rising_to(self, share: float) -> float:
        """The drift at which the force first reaches this share of its peak."""
        level = share * self.force.max()
        at = int((self.force >= level).argmax())
        return float(np.interp(level, self.force[at - 1 : at + 1], self.drift[at - 1 : at + 1]))

    @property
    def ultimate_drift(self) -> float:
        """At 80% after the peak, or else the last."""
        if not self.falls_to(RETAINED):
            return float(self.drift[-1])
        level = RETAINED * self.force.max()
        at = self.top + int((self.force[self.top :] <= level).argmax())
        return float(np.interp(level, self.force[[at, at - 1]], self.drift[[at, at - 1]]))


def turning_points(drift: Array) -> list[int]:
    """The start, each reversal that is more than noise, and the end."""
    turns, extreme, way, band = [0], 0, 0.0, REVERSAL * np.abs(drift).max()
    values = drift.tolist()
    for i, value in enumerate(values):
        if way * (value - values[extreme]) > 0:
            extreme = i
        elif abs(value - values[extreme]) > band:
            turns += [extreme] * bool(way)
            extreme, way = i, math.copysign(1.0, value - values[extreme])
    return [*turns, len(values) - 1]


def is_cyclic(trace: Trace) -> bool:
    return len(turning_points(trace.drift)) > 6


def _one_push(drift: Array, force: Array) -> list[tuple[float, float]]:
    """Dense readings are averaged in bins, finer near the origin, so that noise does not set the peak."""
    onward = (drift > 0) & (drift >= np.maximum.accumulate(drift) - REVERSAL * drift.max() / 4)
    drift, force = drift[onward], force[onward]
    bins = (POINTS * np.sqrt(drift / drift.max())).astype(int)
    return [(drift[bins == b].mean(), force[bins == b].mean()) for b in np.unique(bins)]


def _primary_cycles(drift: Array, force: Array) -> list[tuple[float, float]]:
    """The strongest point of each cycle that goes further than any before, and its tip if that is clearly weaker."""
    points: list[tuple[float, float]] = []
    reached = 0.0
    for start, end in pairwise(turning_points(drift)):
        if drift[end] > max(drift[start], NEW_GROUND * reached):
            fresh = start + np.flatnonzero(drift[start : end + 1] > reached)
            top = fresh[force[fresh].argmax()]
            if top == len(drift) - 1 and points and force[top] < points[-1][1]:
                break  # the file ends while the wall is still reloading, which is no loss of strength
            if not points:  # the first push is all envelope
                points += _one_push(drift[fresh], force[fresh])[:: max(1, len(fresh) // 8)][:-1]
            points += [(drift[top], force[top])] + [(drift[end], force[end])] * bool(
                drift[end] > NEW_GROUND * drift[top]
            )
            reached = drift[end]
    return sorted(dict(points).items())


def envelopes(trace: Trace) -> dict[str, Envelope]:
    found, trace_out = {}, _primary_cycles if is_cyclic(trace) else _one_push
    for name, way in (("positive", 1), ("negative", -1)):
        if (way * trace.drift).max() > 0.2 * np.abs(trace.drift).max():
            points = np.array([(0.0, 0.0), *trace_out(way * trace.drift, way * trace.force)])
            if points[:, 1].max() > 0.1 * np.abs(trace.force).max():
                found[name] = Envelope(*points.T)
    if not any(envelope.falls_to(PAST_PEAK) for envelope in found.values()):
        raise InputError(
            f"{trace.name}: the test stopped before its peak: the force had not begun to fall at the last drift. "
            "Its strength and ductility are unknown. Give the whole test."
        )
    return found


def mean_envelope(sides: Iterable[Envelope]) -> Envelope:
    """At equal drifts, as far as the shortest goes. If it is still rising there, the others carry it on."""
    sides = list(sides)
    drift = np.unique(np.concatenate([side.drift for side in sides]))
    force = np.mean([np.interp(drift, *side) for side in sides], axis=0)
    shared = drift <= min(side.drift[-1] for side in sides)
    mean = Envelope(drift[shared], force[shared])
    return mean if mean.falls_to(PAST_PEAK) else Envelope(drift, force)


def properties(envelope: Envelope) -> dict[str, float]:
    peak, design_drift, ultimate = envelope.force.max(), envelope.rising_to(1 / DESIGN_LEVEL), envelope.ultimate_drift
    stiffness = peak / DESIGN_LEVEL / design_drift
    drifts = np.append(envelope.drift[envelope.drift < ultimate], ultimate)
    room = ultimate**2 - 2 * np.trapezoid(np.interp(drifts, *envelope), drifts) / stiffness
    yield_force = stiffness * (ultimate - math.sqrt(room)) if room > 0 else 0.85 * peak  # the same area
    return {
        "peak_lb": peak,
        "peak_drift_in": envelope.drift[envelope.top],
        "design_drift_in": design_drift,
        "stiffness_pli": stiffness,
        "ultimate_drift_in": ultimate,
        "yield_lb": yield_force,
        "yield_drift_in": yield_force / stiffness,
        "yield_ductility": ultimate * stiffness / yield_force,
        "design_ductility": ultimate / design_drift,
        "structural_ductility": ultimate / envelope.rising_to(RETAINED),
    }
