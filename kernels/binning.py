"""Failure speeds into their bins, and the weight of the houses in each."""

import numpy as np

from .elementary import clamp, log
from .jit import Floats, Ints, inlined, kernel
from .speeds import BIN_WIDTH, BINS, LOW_SPEED


@inlined
def bin_of(squared: float) -> int:
    return min(int(log(clamp(squared / LOW_SPEED**2, 1.0, 1e300)) * (0.5 / BIN_WIDTH)), BINS - 1)


@kernel
def _bin_speeds(squared: Floats, bins: Ints) -> None:
    """Both are (row, trial). As many trials as `bins` has room for."""
    for row in range(len(bins)):
        own, out = squared[row], bins[row]
        for i in range(len(out)):
            out[i] = bin_of(own[i])


def speed_bins(squared: Floats, trials: int) -> Ints:
    _bin_speeds(squared, bins := np.empty((len(squared), trials), np.int64))
    return bins


@kernel
def _add_weights(bins: Ints, weights: Floats, sums: Floats) -> None:
    for row in range(len(bins)):
        for i in range(bins.shape[1]):
            sums[0, row, bins[row, i]] += weights[i]
            sums[1, row, bins[row, i]] += weights[i] * weights[i]


def weigh_bins(bins: Ints, weights: Floats) -> Floats:
    """([sum of the weights, sum of their squares], row, bin)."""
    _add_weights(bins, weights, sums := np.zeros((2, len(bins), BINS)))
    return sums
