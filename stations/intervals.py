"""95% intervals of return levels, allowing for stations that share storms."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..common.frames import Array
from ..common.special import student_limit
from ..kernels.likelihood import profile_limits
from .fitting import Fit, Sample, estimate, standardised
from .gev import reduced_variate

RETURN_PERIODS = (10, 25, 50, 100, 300, 700, 1700, 3000)


def design_effect(speeds: Array, years: NDArray[np.int64]) -> float:
    """How many pooled station-years are worth one independent year.

    It is the variance of the 50-year speed with each calendar year as one cluster, over its variance without
    clusters (the sandwich estimate), on a Gumbel fit, whose scores are always smooth.
    """
    fit = estimate(Sample.of_maxima(speeds), "gumbel")
    if fit is None or len(set(years)) == len(years):
        return 1.0
    z = (speeds - fit.location) / fit.scale
    scores = np.column_stack([-np.expm1(-z), -z * np.expm1(-z) - 1])
    influence = scores @ np.linalg.pinv(scores.T @ scores) @ np.array([1.0, reduced_variate(50)])
    by_year = np.bincount(years - years.min(), influence)
    return max(1.0, float(by_year @ by_year / (influence @ influence)))


def profile_intervals(sample: Sample, fit: Fit, periods: Sequence[float], effect: float = 1.0) -> Array:
    """(period, [low, high]) by profile likelihood, with the likelihood discounted by the design effect.

    The cut-off is Student's t in place of the normal deviate, which short records need to reach 95%. A prior on
    the shape is part of what is profiled.
    """
    cut_off = student_limit(max(sample.years / effect - 3, 3), 0.05) ** 2 / 2
    record = standardised([(fit, sample)], fit.method)
    penalty = 0.5 * record.prior_precision * (fit.shape - sample.prior.mean) ** 2
    highest = fit.nll + penalty - len(sample.speeds) * math.log(fit.scale) + effect * cut_off
    return fit.location + fit.scale * profile_limits(record, fit.shape, reduced_variate(periods), highest)
