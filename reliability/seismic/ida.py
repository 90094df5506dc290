"""Incremental dynamic analysis: each motion is scaled up until the first collapse, which is then bisected."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.frames import Array
from ...common.units import GRAVITY_IN_S2
from ...kernels.dynamics import COLLAPSED, UNCONVERGED, shake
from .model import Model
from .records import RecordSet

STEP, LAST = 0.2, 30.0  # of the maximum considered earthquake
BISECTIONS = 4
STEPS_IN_FIRST_PERIOD, STEPS_IN_LAST_PERIOD = 20, 6


class Motion(NamedTuple):
    name: str
    dt: float
    ground: Array  # (sample, component), in g


class Curve(NamedTuple):
    points: list[tuple[float, float]]  # the scale and the peak drift ratio of each run that survived
    collapse: float  # infinite if none was found
    spring: int | None = None  # that gave way in the weakest shaking that brought collapse


def motions(records: RecordSet, directions: int) -> list[Motion]:
    """Each record alone, or for a plan each pair both ways round."""
    if directions == 1:
        return [Motion(r.name, r.dt, np.column_stack([r.acceleration, 0 * r.acceleration])) for r in records.records]
    found = []
    for pair in records.pairs:
        if len(pair) != 2 or pair[0].dt != pair[1].dt:
            raise InputError(f"record '{pair[0].name}' has no second component at its time step. A house needs pairs.")
        size = max(len(record.acceleration) for record in pair)
        both = np.column_stack([np.pad(r.acceleration, (0, size - len(r.acceleration))) for r in pair])
        found += [Motion(pair[0].name, pair[0].dt, both), Motion(pair[1].name, pair[0].dt, both[:, ::-1].copy())]
    return found


def search(peak_drift: Callable[[float], float | None], design_scale: float) -> Curve:
    """`peak_drift` gives None for a collapse. Steps come first, since a stronger shaking is sometimes survived."""
    points, low, high, bisections = [], 0.0, math.inf, 0
    while bisections < BISECTIONS and low < LAST * design_scale:
        bisections += high < math.inf
        scale = (low + high) / 2 if bisections else low + STEP * max(design_scale, low / 2)
        if (drift := peak_drift(scale)) is None:
            high = scale
        else:
            low = scale
            points.append((scale, drift))
    return Curve(points, (low + high) / 2)


def steps_a_sample(model: Model, motion: Motion) -> int:
    longest = min(model.periods[0] / STEPS_IN_FIRST_PERIOD, model.periods[-1] / STEPS_IN_LAST_PERIOD)
    return math.ceil(motion.dt / longest)


def trace(model: Model, motion: Motion, design_scale: float, limit: float, refine: int = 1) -> Curve:
    steps = refine * steps_a_sample(model, motion)
    fell: dict[float, int] = {}

    def peak_drift(scale: float) -> float | None:
        outcome, drift, spring = shake(model.structure, motion.ground, motion.dt, steps, scale * GRAVITY_IN_S2, limit)
        if outcome == UNCONVERGED:
            raise InputError(
                f"record '{motion.name}' at {scale:.3g} times did not converge, even at a thousandth of the step. "
                "Check the hysteresis parameters."
            )
        if outcome == COLLAPSED:
            fell[scale] = spring
        return None if outcome == COLLAPSED else drift

    return search(peak_drift, design_scale)._replace(spring=fell[min(fell)] if fell else None)
