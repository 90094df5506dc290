"""Failure probabilities with their intervals and reliability indices."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common import normal
from ..common.frames import Array

TAIL = 0.025  # on each side of a 95% interval
SMALLEST = 1e-15  # the index stays within about ±8


def counted(failures: NDArray[np.int64], trials: int) -> dict[str, Array]:
    """The exact interval of Clopper and Pearson (1934). The index takes 0 and 1 as half a trial in, to stay finite."""
    from scipy.special import betaincinv  # slow to load, and tables do without

    survivors = trials - failures
    return {
        "probability": failures / trials,
        "ci_low": np.where(failures > 0, betaincinv(np.maximum(failures, 1), survivors + 1, TAIL), 0.0),
        "ci_high": np.where(survivors > 0, betaincinv(failures + 1, np.maximum(survivors, 1), 1 - TAIL), 1.0),
        "beta": reliability_index(np.clip(failures, 0.5, trials - 0.5) / trials),
    }


def reliability_index(p: Array) -> Array:
    return -normal.quantile(np.clip(p, SMALLEST, 1 - SMALLEST))


def beta_of(p: float) -> float:
    return float(reliability_index(np.array(p)))


def integrated(p: Any, error: Any, plain_trials: float) -> dict[str, Array]:
    """A normal interval for the log-odds. Where nothing failed, the bound that the unshifted trials give."""
    p = np.clip(p, 0.0, 1.0)
    odds = np.exp(np.minimum(1.96 * error / np.maximum(p * (1 - p), 1e-300), 30.0))
    high = np.where(p > 0, p * odds / (1 - p + p * odds), min(1.0, -math.log(TAIL) / plain_trials))
    return {"probability": p, "ci_low": p / (p + (1 - p) * odds), "ci_high": high, "beta": reliability_index(p)}


def probability_text(p: float) -> str:
    """Three figures, and never 1 for what is under 1."""
    if p in (0, 1):
        return f"{p:.0f}"
    if p > 1 - 1e-6:
        return ">0.999999"
    if p > 0.999:
        return f"{p:.{1 - math.floor(math.log10(1 - p))}f}"
    return f"{p:.1e}" if p < 1e-4 else f"{p:#.3g}"


def log_deviation(*variations: float) -> float:
    """Of the logarithm of a product of lognormals with these coefficients of variation."""
    return math.sqrt(sum(math.log1p(variation**2) for variation in variations))
