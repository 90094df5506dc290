"""A static push in the shape of the first mode, until a fifth of the strength is lost (FEMA 2009, section 6.3)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.frames import Array
from ...common.units import GRAVITY_IN_S2
from ...kernels.dynamics import STATE_SIZE, Structure, spring_forces
from .model import Model

STEPS, RETAINED, NUDGE_IN = 500, 0.8, 1e-7


class Pushover(NamedTuple):
    roof: Array
    shear: Array
    ductility: float


def _advance(
    s: Structure, load: Array, start: Array, last: Array, spring: int, by: float
) -> tuple[Array, Array] | None:
    """The displacements with the base shear after them, and the states, once one spring has moved on by `by`.

    The spring leads, and not the roof, since the roof can move back as the other stories unload.
    """
    x, before = start.copy(), s.rows @ start[:-1]
    matrix = np.zeros((len(x), len(x)))
    matrix[:-1, -1], matrix[-1, :-1] = -load, s.rows[spring]
    for _ in range(30):
        drifts = s.rows @ x[:-1]
        nudge = NUDGE_IN * np.where(np.where(drifts == before, drifts, drifts - before) < 0, -1.0, 1.0)
        pier_forces, state = spring_forces(s.kind, s.parameters, last, drifts)
        forces, ahead = s.piers * pier_forces, s.piers * spring_forces(s.kind, s.parameters, last, drifts + nudge)[0]
        residual = np.append(s.rows.T @ forces - x[-1] * load, drifts[spring] - before[spring] - by)
        if abs(residual[-1]) < 1e-9 and np.abs(residual).max() <= 1e-7 * abs(x[-1]):
            return x, state
        matrix[:-1, :-1] = s.rows.T @ (s.rows * ((ahead - forces) / nudge)[:, None])
        try:
            x -= np.linalg.solve(matrix, residual)
        except np.linalg.LinAlgError:
            break
    return None


def _curve(
    s: Structure, load: Array, roof: int, first: Array, limit: float, name: str, steps: int
) -> tuple[Array, Array]:
    x, state = np.zeros(len(load) + 1), np.zeros((len(s.kind), STATE_SIZE))
    moving, points, peak = s.rows @ first, [(0.0, 0.0)], 0.0
    while x[-1] >= RETAINED * peak and np.abs(s.rows @ x[:-1] / s.height).max() < limit:
        onward = np.where(moving * (s.rows @ x[:-1]) >= 0, np.abs(moving), 0.0) / s.height
        leaders = [int(k) for k in np.argsort(-onward)[:4] if onward[k] > 0]
        tries = ((k, np.sign(moving[k]) * limit * s.height[k] / steps / cut) for cut in (1, 8, 64) for k in leaders)
        step = next(filter(None, (_advance(s, load, x, state, k, by) for k, by in tries)), None)
        if step is None or len(points) > 20 * steps:
            raise InputError(f"{name}: the pushover found no balance past a roof drift of {x[roof]:.2f} in.")
        moving, (x, state) = s.rows @ (step[0] - x)[:-1], step
        points.append((x[roof], x[-1]))
        peak = max(peak, x[-1])
    return np.array(points)[:, 0], np.array(points)[:, 1]


def push(model: Model, direction: int, code_period: float, limit: float, name: str, steps: int = STEPS) -> Pushover:
    s, mode = model.structure, int(model.mass_shares[:, direction].argmax())
    along = s.shaken[direction]
    top = int(np.flatnonzero(along)[-1])
    shape = model.shapes[mode] / model.shapes[mode, top]
    inertia = s.mass * shape * along
    roof, shear = _curve(s, inertia / inertia.sum(), top, shape, limit, name, steps)
    peak = shear.max()
    ultimate = np.interp(RETAINED * peak, shear[:-3:-1], roof[:-3:-1]) if shear[-1] < RETAINED * peak else roof[-1]
    participation, period = inertia.sum() / (inertia @ shape), max(code_period, model.periods[mode])
    weight = GRAVITY_IN_S2 * (s.mass @ along)
    at_yield = participation * peak / weight * GRAVITY_IN_S2 * (period / (2 * np.pi)) ** 2
    return Pushover(roof, shear, float(ultimate / at_yield))


def pushover_frame(pushes: Sequence[Pushover]) -> pd.DataFrame:
    """Along x, and for a plan along y."""
    return pd.concat(
        pd.DataFrame({"axis": axis, "step": range(len(p.roof)), "roof_drift_in": p.roof, "base_shear_lb": p.shear})
        for axis, p in zip("xy", pushes, strict=False)
    )
