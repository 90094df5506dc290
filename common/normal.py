"""The standard normal distribution, over arrays."""

from statistics import NormalDist
from typing import Any

import numpy as np

from .special import scipy_function

_inverse = np.frompyfunc(NormalDist().inv_cdf, 1, 1)


def cdf(z: Any) -> Any:
    return scipy_function("ndtr")(np.asarray(z, float))


def quantile(p: Any) -> Any:
    """Infinite at 0 and 1."""
    p = np.asarray(p, float)
    inside = (p > 0) & (p < 1)
    ends = np.select([p == 0, p == 1], [-np.inf, np.inf], np.nan)
    return np.where(inside, np.asarray(_inverse(np.where(inside, p, 0.5)), float), ends)[()]
