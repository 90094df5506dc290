"""One exponential curve through the points of many tests (Myers 2009, section 7.4)."""

import warnings

import numpy as np
from scipy.optimize import OptimizeWarning, curve_fit

from ...common.errors import InputError
from ...common.frames import Array
from ...common.units import IN_PER_FT
from ..walls.system import Exponential

MOST_EXTRAPOLATION, MOST_VARIATION = 1.25, 0.3


def exponential(drift_in: Array, b1: float, b2: float) -> Array:
    return b1 * -np.expm1(-b2 * drift_in / IN_PER_FT)


def regress(drift: Array, shear: Array) -> Exponential:
    """Positive drifts in inches, and shears in plf. The scatter is taken to grow in proportion to the drift."""
    start = (shear.max(), IN_PER_FT / np.median(drift))
    try:
        with warnings.catch_warnings(action="ignore", category=OptimizeWarning):
            best, covariance = curve_fit(
                exponential, drift, shear, start, sigma=drift, bounds=(0, np.inf), x_scale=start
            )
    except RuntimeError:
        best, covariance = np.full(2, np.inf), np.zeros((2, 2))
    errors = np.sqrt(np.diag(covariance)) / best
    if not (best[0] <= MOST_EXTRAPOLATION * shear.max() and errors.max() <= MOST_VARIATION):
        raise InputError(
            "the points do not fix a curve that levels off. The tests may have stopped before their peaks, or the "
            "columns be swapped. Give points from small drifts up to each test's peak."
        )
    (a, b), (_, d) = covariance.tolist()
    strongest = drift[shear >= np.quantile(shear, 0.75)]
    return Exponential(b1=best[0], b2=best[1], covariance=((a, b), (b, d)), peak_drift=float(strongest.mean()))
