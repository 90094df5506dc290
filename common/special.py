"""The distributions that every run needs. Importing `scipy.special` would add a twentieth to a whole run."""

import math
from functools import cache
from importlib import import_module
from statistics import NormalDist
from typing import Any

from .private_modules import borrowed


@cache
def scipy_function(name: str) -> Any:
    found = borrowed("scipy.special._special_ufuncs", name)
    return found[0] if found else getattr(import_module("scipy.special"), name)


def chi_square_tail(freedom: float, statistic: float) -> float:
    return float(scipy_function("gammaincc")(freedom / 2, max(statistic, 0.0) / 2))


def _incomplete_beta(a: float, b: float, x: float, rest: float) -> float:
    """Regularised, by its power series (DLMF 8.17.8), from the side where that converges fast. `rest` is 1 - x."""
    if x > (a + 1) / (a + b + 2):
        return 1 - _incomplete_beta(b, a, rest, x)
    term = total = 1.0
    n = 0
    while term > 1e-17 * total:
        term *= x * (a + b + n) / (a + 1 + n)
        total, n = total + term, n + 1
    return total * x**a * rest**b * math.exp(math.lgamma(a + b) - math.lgamma(a + 1) - math.lgamma(b))


def student_tails(freedom: float, t: float) -> float:
    """The chance that Student's t is farther from nil than this."""
    if not math.isfinite(t):
        return math.nan if math.isnan(t) else 0.0
    return _incomplete_beta(freedom / 2, 0.5, freedom / (freedom + t * t), t * t / (freedom + t * t))


@cache
def student_limit(freedom: float, tails: float) -> float:
    """The t that leaves this chance in the two tails. Newton's method rises to it from the normal deviate."""
    peak = math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2)) / math.sqrt(math.pi * freedom)
    t, step = -NormalDist().inv_cdf(tails / 2), math.inf
    while step > 1e-10 * t:
        step = (student_tails(freedom, t) - tails) / (2 * peak * (1 + t * t / freedom) ** (-(freedom + 1) / 2))
        t += step
    return t
