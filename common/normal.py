"""The standard normal distribution, over arrays. A report would load SciPy for this alone."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np

_erfc, _inverse = np.frompyfunc(math.erfc, 1, 1), np.frompyfunc(NormalDist().inv_cdf, 1, 1)


def cdf(z: Any) -> Any:
    return np.asarray(_erfc(-np.asarray(z, float) / math.sqrt(2)), float) / 2


def quantile(p: Any) -> Any:
    """Infinite at 0 and 1."""
    p = np.asarray(p, float)
    inside = (p > 0) & (p < 1)
    ends = np.select([p == 0, p == 1], [-np.inf, np.inf], np.nan)
    return np.where(inside, np.asarray(_inverse(np.where(inside, p, 0.5)), float), ends)[()]
