"""Textbook tests, each giving (statistic, p-value). Loading SciPy's own would take a fifth of a whole run."""

from functools import cache

import numpy as np
import pandas as pd

from ..common import normal
from ..common.frames import Array
from ..common.private_modules import borrowed
from ..common.special import chi_square_tail, student_tails

Result = tuple[float, float]
EXACT_RANK_SUM_SIZE = 8


def slope(y: Array, x: Array) -> tuple[float, float, float]:
    """Of a least-squares line: the slope, its t and its p-value."""
    x, y, freedom = x - x.mean(), y - y.mean(), len(y) - 2
    b = x @ y / (x @ x)
    with np.errstate(divide="ignore"):
        t = b / np.sqrt(((y - b * x) ** 2).sum() / freedom / (x @ x))
    return b, t, student_tails(freedom, float(t))


def _standardised(x: Array) -> Array:
    return (x - x.mean()) / x.std(ddof=1)


def jarque_bera(x: Array) -> Result:
    z = (x - x.mean()) / x.std()
    statistic = len(x) / 6 * ((z**3).mean() ** 2 + ((z**4).mean() - 3) ** 2 / 4)
    return statistic, chi_square_tail(2, statistic)


@cache
def _lilliefors_table() -> tuple[list[int], Array, Array]:
    """statsmodels' sizes, p-values and critical values."""
    if not (found := borrowed("statsmodels.stats._lilliefors_critical_values", "critical_values", "PERCENTILES")):
        return [0], np.empty(0), np.empty(0)
    sizes, rows = zip(*sorted(found[0]["normal"].items()), strict=True)
    return list(sizes), 1 - np.array(found[1]) / 100, np.transpose(rows)


def lilliefors(x: Array) -> Result:
    n, u = len(x), normal.cdf(np.sort(_standardised(x)))
    statistic = max((np.arange(1, n + 1) / n - u).max(), (u - np.arange(n) / n).max())
    sizes, p_values, critical = _lilliefors_table()
    if n > sizes[-1]:
        from statsmodels.stats import diagnostic

        return diagnostic.lilliefors(x)
    return statistic, float(np.interp(statistic, [np.interp(n, sizes, row) for row in critical], p_values))


def chi_square(x: Array, bins: int) -> Result:
    """Against a fitted normal, in equally likely bins."""
    counts = np.histogram(normal.cdf(_standardised(x)), bins, (0, 1))[0]
    statistic = ((counts - counts.mean()) ** 2).sum() / counts.mean()
    return statistic, chi_square_tail(bins - 3, statistic)


def _ranked(groups: tuple[Array, ...]) -> tuple[list[Array], int, float]:
    """Each group's ranks, the size of all, and the share of the ranks' variance that ties leave."""
    together = np.concatenate(groups)
    n, ties = len(together), np.unique(together, return_counts=True)[1]
    ranks = np.split(pd.Series(together).rank().to_numpy(), np.cumsum([len(group) for group in groups[:-1]]))
    return ranks, n, 1 - (ties**3 - ties).sum() / (n**3 - n)


def kruskal_wallis(*groups: Array) -> Result:
    ranks, n, untied = _ranked(groups)
    statistic = (12 / (n * (n + 1)) * sum(own.sum() ** 2 / len(own) for own in ranks) - 3 * (n + 1)) / untied
    return statistic, chi_square_tail(len(groups) - 1, statistic)


def rank_sum(a: Array, b: Array) -> Result:
    """Mann and Whitney's U of `a`, two-sided."""
    if min(len(a), len(b)) <= EXACT_RANK_SUM_SIZE:
        from scipy.stats import mannwhitneyu

        return tuple(mannwhitneyu(a, b))
    (ranks, _), n, untied = _ranked((a, b))
    u, pairs = ranks.sum() - len(a) * (len(a) + 1) / 2, len(a) * len(b)
    return u, min(1.0, 2 * normal.cdf(-(abs(u - pairs / 2) - 0.5) / np.sqrt(pairs * (n + 1) / 12 * untied)))
