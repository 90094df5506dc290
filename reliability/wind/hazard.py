"""Integrating failure speeds over a wind climate. Sums use einsum, since BLAS's last digits vary with its threads."""

from functools import cache
from typing import Any

import numpy as np

from ...common import normal
from ...common.frames import Array
from ...kernels.speeds import BIN_WIDTH, BINS, LOW_SPEED
from ...stations.mapped import MappedWind
from ...stations.winds import WindClimate

EDGES = LOW_SPEED * np.exp(BIN_WIDTH * np.arange(BINS + 1))
SPEEDS = np.sqrt(EDGES[:-1] * EDGES[1:])
HIGHEST_MEDIAN = 0.8  # of the top speed
MOST_OF_IT = 0.5  # a `share_beyond_map` past which the user is told


def chance_of_reaching(climate: WindClimate, years: int, scale: float = 1.0) -> Array:
    """For each bin, the chance that the largest gust of the years exceeds `scale` times its speed."""
    return climate.exceedance(scale * SPEEDS, years)


@cache
def scatter_matrix(deviation: float) -> tuple[Array, Array]:
    """The coefficients' scatter, taken exactly and not sampled, since it only scales a failure speed.

    Gives the chance of each (nominal bin, true bin), and the scatter's standard normal there.
    """
    if deviation == 0:
        return np.eye(BINS), np.zeros((BINS, BINS))
    # These last digits steer the sampling, and through it the sixth digit of released results.
    z = deviation / 2 + 2 * np.log(SPEEDS[:, None] / EDGES) / deviation
    above = normal.cdf(-z)  # the upper tail of z, which keeps its digits where the rare failures are
    above[:, 0], above[:, -1] = 0.0, 1.0
    return np.diff(above), (z[:, 1:] + z[:, :-1]) / 2


def with_scatter(masses: Array, deviation: float) -> Array:
    """From shares of houses by nominal failure speed, along the last axis, to shares by true failure speed."""
    return np.einsum("...i,ij->...j", masses, scatter_matrix(deviation)[0])


def by_nominal_speed(values: Array, deviation: float) -> Array:
    """The mean, over the scatter, of something that depends on the true failure speed."""
    return np.einsum("ij,j->i", scatter_matrix(deviation)[0], values)


def integrated(sums: Array, chance: Array) -> tuple[Any, Any]:
    """The probability and its standard error, from ([weights, squared weights], ..., bin)."""
    total = sums[0].sum(axis=-1)
    p = np.einsum("...i,i->...", sums[0], chance) / total
    return p, np.sqrt((sums[1] * (chance - p[..., None]) ** 2).sum(axis=-1)) / total


def chance_of_failing(below: Array, climate: WindClimate, years: int) -> float:
    """From a fragility curve: the share that fail at or below each of EDGES."""
    return float((np.diff(below[1:], prepend=0.0) * chance_of_reaching(climate, years)).sum())


def median_speeds(masses: Array) -> Array:
    """By row. NaN near the top speed, where all that outlasts it is heaped."""
    medians = np.array([np.interp(0.5, np.cumsum(row), EDGES[1:]) for row in masses])
    return np.where(medians < HIGHEST_MEDIAN * EDGES[-1], medians, np.nan)


def share_beyond_map(masses: Array, climate: WindClimate, years: int) -> float | None:
    """Of a probability, what comes from houses that outlast the fastest return level given."""
    if not isinstance(climate, MappedWind):
        return None
    risk = masses * chance_of_reaching(climate, years)
    return float(risk[max(climate.levels.values()) < SPEEDS].sum() / max(risk.sum(), 1e-300))
