"""Fitting a GEV to annual maxima, or to peaks over a threshold."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError
from ..common.frames import Array
from ..kernels.likelihood import Records, fit_gev
from .gev import Gev, growth, reduced_variate

MIN_YEARS = 10
L_MOMENT_SHAPE_BOUND = 0.99
WITH_PRIOR = "mle-prior"
SAME = 1e-9  # speeds this close differ only by rounding
FITTED_AT_ONCE = 100  # records, which bounds a bootstrap's memory


class Prior(NamedTuple):
    """A normal prior on the shape."""

    mean: float = 0.0
    deviation: float = 0.1
    weight: float = 1.0  # a pool's design effect: its likelihood counts each storm that often, so the prior must too

    @property
    def precision(self) -> float:
        return self.weight / self.deviation**2


class Sample(NamedTuple):
    speeds: Array  # sorted
    years: int  # of record
    threshold: float = math.nan  # set where the speeds are peaks over it
    prior: Prior = Prior()  # only WITH_PRIOR heeds it

    @classmethod
    def of_maxima(cls, speeds: Array, prior: Prior | None = None) -> "Sample":
        return cls(np.sort(speeds), len(speeds), prior=prior or Prior())


class Fit(NamedTuple):
    """Every method ends in the GEV of the annual maximum."""

    method: str
    location: float
    scale: float
    shape: float
    nll: float  # NaN for L-moments

    @property
    def gev(self) -> Gev:
        return Gev(location=self.location, scale=self.scale, shape=self.shape)

    def level(self, years: float | Array) -> Array:
        return self.location + self.scale * growth(reduced_variate(years), self.shape)


def _skewness(k: float) -> float:
    """L-skewness of a GEV whose shape is -k."""
    return 2 * math.expm1(-k * math.log(3)) / math.expm1(-k * math.log(2)) - 3


@lru_cache(maxsize=256)
def _rank_weights(n: int) -> tuple[Array, Array]:
    rank = np.arange(float(n))
    return rank, rank * (rank - 1)


def l_moments(x: Array) -> Fit:
    """Hosking, Wallis and Wood (1985), with their approximate shape refined by Newton's method. `x` is sorted."""
    n, (first, second) = len(x), _rank_weights(len(x))
    b0, b1 = float(x.sum()) / n, float(x.dot(first)) / (n * (n - 1))
    b2 = float(x.dot(second)) / (n * (n - 1) * (n - 2))
    l2, l3 = 2 * b1 - b0, 6 * b2 - 6 * b1 + b0
    c = 2 / (3 + l3 / l2) - math.log(2) / math.log(3)
    k = 7.8590 * c + 2.9554 * c**2 or 1e-9
    for _ in range(2):
        skewness = _skewness(k)
        k -= (skewness - l3 / l2) * 1e-6 / (_skewness(k + 1e-6) - skewness)
        k = min(max(k, -L_MOMENT_SHAPE_BOUND), L_MOMENT_SHAPE_BOUND) or 1e-9
    scale = l2 * k / (-math.expm1(-k * math.log(2)) * math.gamma(1 + k))
    return Fit("l-moments", b0 - scale * (1 - math.gamma(1 + k)) / k, scale, -k, math.nan)


def _first_guess(sample: Sample) -> Fit | None:
    if len(sample.speeds) < 4 or sample.speeds[-1] - sample.speeds[0] <= SAME * sample.speeds[-1]:
        return None
    if math.isnan(sample.threshold):
        return l_moments(sample.speeds)
    scale = float(sample.speeds.mean() - sample.threshold)  # exponential excesses
    return Fit("pot", sample.threshold + scale * math.log(len(sample.speeds) / sample.years), scale, 0.0, math.nan)


def standardised(pairs: Sequence[tuple[Fit, Sample]], method: str) -> Records:
    """Each sample by its own fit. They share their prior's precision."""
    sizes = [len(sample.speeds) for _, sample in pairs]
    rows = [(fit.location, fit.scale, sample.threshold, sample.years, sample.prior.mean) for fit, sample in pairs]
    location, scale, thresholds, years, prior_means = np.array(rows, float).T.copy()
    return Records(
        (np.concatenate([sample.speeds for _, sample in pairs]) - location.repeat(sizes)) / scale.repeat(sizes),
        np.cumsum([0, *sizes]),
        (thresholds - location) / scale,
        years,
        prior_means,
        pairs[0][1].prior.precision if method == WITH_PRIOR else 0.0,
        method != "gumbel",
    )


def _most_likely(pairs: Sequence[tuple[Fit, Sample]], method: str) -> Iterator[Fit | None]:
    """Of each sample, from its first guess."""
    records = standardised(pairs, method)
    first_shapes = records.prior_means if method == WITH_PRIOR else np.array([start.shape for start, _ in pairs])
    for (start, sample), found in zip(pairs, fit_gev(records, first_shapes).tolist(), strict=True):
        shift, stretch, shape, nll = found
        location, nll = start.location + start.scale * shift, nll + len(sample.speeds) * math.log(start.scale)
        yield Fit(method, location, start.scale * stretch, shape, nll) if location > 0 else None


def estimate_each(samples: Iterable[Sample], method: str) -> Iterator[Fit | None]:
    """None where there is no optimum. Likelihood fits start from L-moments, with the shape bounded to ±1."""
    remaining = iter(samples)
    while batch := list(islice(remaining, FITTED_AT_ONCE)):
        starts = [_first_guess(sample) for sample in batch]
        fits = _most_likely([(start, sample) for start, sample in zip(starts, batch, strict=True) if start], method)
        yield from starts if method == "l-moments" else (start and next(fits) for start in starts)


def estimate(sample: Sample, method: str) -> Fit | None:
    return next(estimate_each([sample], method))


def fit_sample(sample: Sample, method: str) -> Fit:
    if sample.years < MIN_YEARS:
        raise InputError(f"too few years: {sample.years} usable, and a fit needs {MIN_YEARS}")
    if len(sample.speeds) and np.ptp(sample.speeds) == 0:
        raise InputError(f"the data are constant, {sample.speeds[0]:.4g} mph throughout")
    if (fit := estimate(sample, method)) is None:
        raise InputError(f"the {method} fit has no optimum, as there are too few different speeds")
    return fit
