"""The SAWS parameters that best follow measured histories, by least squares."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from ...common.frames import Array
from ..walls.hysteresis import Saws
from .envelope import mean_envelope
from .misfit import CLOSE, Target, balanced, misses, modelled, rounded
from .readings import Trace

# The fit is over ratios, so that every trial is a possible wall. See `_saws`.
LOW = (0.2, 0.3, 0.02, 0.3, 0.0, -1.0, 0.3, 0.0, 0.0, 1.0)
HIGH = (5.0, 3.0, 0.9, 3.0, 0.3, -0.001, 3.0, 0.95, 1.5, 1.6)
ENVELOPE_WEIGHT = 10.0
SMALL_CYCLE = 0.2  # of the peak drift


def _saws(x: Array, scale: Mapping[str, float]) -> Saws:
    k0, f0, du = x[0] * scale["stiffness_pli"], x[1] * scale["peak_lb"], x[3] * scale["peak_drift_in"]
    peak = (f0 + x[4] * k0 * du) * -np.expm1(-k0 * du / f0)
    fi = x[2] * min(f0, peak)
    r4 = x[7] * min((peak - fi) / (k0 * du), x[6])
    values = (k0, f0, fi, du, x[4], x[5], x[6], r4, x[8], x[9])
    return Saws.model_construct(None, **dict(zip(Saws.model_fields, map(float, values), strict=True)))


def _on_envelope(saws: Saws, drift: Array) -> NDArray[np.bool_]:
    size = np.abs(drift)
    rising = (saws.f0 + saws.r1 * saws.k0 * size) * -np.expm1(-saws.k0 * size / saws.f0)
    return np.isclose(np.abs(modelled(saws, drift)), rising, rtol=1e-9)


def _reached(values: Array) -> Array:
    return np.maximum.accumulate(np.abs(values))


def _by_readings(traces: Sequence[Trace], scale: Mapping[str, float]) -> Array:
    """The surface has many dips, so the fit starts from several places."""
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
    return best_from([x], every_cycle * np.where(on_envelope, ENVELOPE_WEIGHT, 1), "linear")


def _is_settled(errors: Mapping[str, float]) -> bool:
    return not misses(errors) or (misses(errors) == ["peak_drift_error"] and errors["force_error"] <= CLOSE)


def _checked(saws: Saws) -> Saws:
    return Saws(**{name: rounded(value) for name, value in saws})


def fit_saws(targets: Sequence[Target], scale: Mapping[str, float]) -> tuple[Saws, bool]:
    """The fit, and whether the readings alone settled it. `scale` holds the envelope's properties."""
    x = _by_readings([target.trace for target in targets], scale)
    if all(_is_settled(target.errors(_saws(x, scale))) for target in targets):
        return _checked(_saws(x, scale)), True
    test = mean_envelope(target.envelope for target in targets)
    peak, at_peak = test.force.max(), test.drift[test.top]
    slope = (test.force[-1] - peak) / max(test.drift[-1] - at_peak, 0.01 * at_peak) / scale["stiffness_pli"]
    du = at_peak / scale["peak_drift_in"]
    envelope = (1.2, 0.9 * peak / scale["peak_lb"], 0.15, du, 0.01, slope / 1.2)
    starts: list[Sequence[float] | Array] = [
        x,
        (*envelope, *x[6:]),
        (*envelope, 1.0, 0.1, 0.75, 1.15),
        (*envelope, 1.5, 0.3, 0.5, 1.05),
    ]
    return _checked(_saws(balanced(lambda x: _saws(x, scale), targets, starts, (LOW, HIGH)), scale)), False
