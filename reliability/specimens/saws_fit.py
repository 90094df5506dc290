"""The SAWS parameters that best follow measured histories, by least squares on the force."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from ...common.frames import Array
from ...kernels.dynamics import SAWS, follow
from ..seismic.model import spring_of
from ..walls.hysteresis import Saws
from .readings import Trace

# The fit is over ratios, so that every trial is a possible wall. See `_saws`.
LOW = (0.2, 0.3, 0.02, 0.3, 0.0, -1.0, 0.3, 0.0, 0.0, 1.0)
HIGH = (5.0, 3.0, 0.9, 3.0, 0.3, -0.001, 3.0, 0.95, 1.5, 1.6)
MOST_POINTS, ENVELOPE_WEIGHT = 6000, 10.0
SMALL_CYCLE = 0.2  # of the peak drift


def _saws(x: Array, scale: Mapping[str, float]) -> Saws:
    k0, f0, du = x[0] * scale["stiffness_pli"], x[1] * scale["peak_lb"], x[3] * scale["peak_drift_in"]
    peak = (f0 + x[4] * k0 * du) * -np.expm1(-k0 * du / f0)
    fi = x[2] * min(f0, peak)
    r4 = x[7] * min((peak - fi) / (k0 * du), x[6])
    values = (k0, f0, fi, du, x[4], x[5], x[6], r4, x[8], x[9])
    return Saws.model_construct(None, **dict(zip(Saws.model_fields, map(float, values), strict=True)))


def modelled(saws: Saws, drift: Array) -> Array:
    return follow(SAWS, spring_of(saws)[1], drift)


def thinned(trace: Trace, turns: Sequence[int]) -> Trace:
    kept = np.union1d(np.arange(0, len(trace.drift), -(-len(trace.drift) // MOST_POINTS)), turns)
    return Trace(trace.name, trace.drift[kept], trace.force[kept])


def _on_envelope(saws: Saws, drift: Array) -> NDArray[np.bool_]:
    size = np.abs(drift)
    rising = (saws.f0 + saws.r1 * saws.k0 * size) * -np.expm1(-saws.k0 * size / saws.f0)
    return np.isclose(np.abs(modelled(saws, drift)), rising, rtol=1e-9)


def _reached(values: Array) -> Array:
    return np.maximum.accumulate(np.abs(values))


def fit_saws(traces: Sequence[Trace], scale: Mapping[str, float]) -> Saws:
    """`scale` holds the envelope's properties. The surface has many dips, so the fit starts from several places."""
    force = np.concatenate([t.force for t in traces])
    # Over the force reached so far, or the small cycles would count for nothing.
    every_cycle = 1 / (np.concatenate([_reached(t.force) for t in traces]) + 0.3 * scale["peak_lb"])
    # A small loop either touches its bound or misses it, so its force jumps with the parameters and traps a search.
    is_large = np.concatenate([_reached(t.drift) for t in traces]) > SMALL_CYCLE * scale["peak_drift_in"]
    large_cycles = every_cycle * is_large

    def misfit(x: Array, weights: Array) -> Array:
        saws = _saws(x, scale)
        return (np.concatenate([modelled(saws, t.drift) for t in traces]) - force) * weights

    def best_from(starts: Iterable[Sequence[float] | Array], weights: Array, loss: str = "soft_l1") -> Array:
        options = {"bounds": (LOW, HIGH), "f_scale": 0.03, "x_scale": "jac", "max_nfev": 60, "diff_step": 1e-3}
        fits = [least_squares(misfit, x, args=[weights], loss=loss, **options) for x in starts]
        return min(fits, key=lambda fit: fit.cost).x

    x = best_from([(1.2, 0.9, 0.2, du, 0.02, -0.06, 1.0, 0.2, 0.75, 1.15) for du in (0.8, 1.0, 1.3)], large_cycles)
    x = best_from([x, *((*x[:-2], 0.75, beta) for beta in (1.05, 1.15, 1.25, 1.35))], large_cycles)
    x = best_from([x], every_cycle)
    # The few points on the envelope alone show the stiffness, so a last pass stops the loops from outvoting them.
    on_envelope = np.concatenate([_on_envelope(_saws(x, scale), t.drift) for t in traces])
    x = best_from([x], every_cycle * np.where(on_envelope, ENVELOPE_WEIGHT, 1), "linear")
    return Saws(**{name: float(f"{value:.5g}") for name, value in _saws(x, scale)})


def fit_errors(trace: Trace, fitted: Array) -> dict[str, float]:
    return {
        "force_error": float(np.sqrt(np.mean((fitted - trace.force) ** 2)) / np.abs(trace.force).max()),
        "energy_error": float(np.trapezoid(fitted, trace.drift) / np.trapezoid(trace.force, trace.drift) - 1),
    }
