"""Fitting a GEV to annual maxima, or to peaks over a threshold."""

import math
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError
from ..common.frames import Array
from ..kernels.likelihood import Data, fit_gev
from .gev import Gev, growth, reduced_variate

MIN_YEARS = 10
L_MOMENT_SHAPE_BOUND = 0.99
WITH_PRIOR = "mle-prior"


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


def l_moments(x: Array) -> Fit:
    """Hosking, Wallis and Wood (1985), with their approximate shape refined by Newton's method. `x` is sorted."""
    n, rank = len(x), np.arange(len(x))
    b0, b1, b2 = x.sum() / n, x @ rank / (n * (n - 1)), x @ (rank * (rank - 1)) / (n * (n - 1) * (n - 2))
    l2, l3 = 2 * b1 - b0, 6 * b2 - 6 * b1 + b0
    c = 2 / (3 + l3 / l2) - math.log(2) / math.log(3)
    k = 7.8590 * c + 2.9554 * c**2 or 1e-9
    for _ in range(2):
        k -= (_skewness(k) - l3 / l2) * 1e-6 / (_skewness(k + 1e-6) - _skewness(k))
        k = min(max(k, -L_MOMENT_SHAPE_BOUND), L_MOMENT_SHAPE_BOUND) or 1e-9
    scale = l2 * k / (-math.expm1(-k * math.log(2)) * math.gamma(1 + k))
    return Fit("l-moments", float(b0 - scale * (1 - math.gamma(1 + k)) / k), float(scale), float(-k), math.nan)


def standardised(sample: Sample, fit: Fit, method: str) -> Data:
    speeds, threshold = ((value - fit.location) / fit.scale for value in (sample.speeds, sample.threshold))
    prior = float(sample.prior.mean), sample.prior.precision if method == WITH_PRIOR else 0.0
    return Data(np.asarray(speeds), method != "gumbel", float(threshold), float(sample.years), *prior)


def _first_guess(sample: Sample) -> Fit:
    if math.isnan(sample.threshold):
        return l_moments(sample.speeds)
    scale = float(sample.speeds.mean() - sample.threshold)  # exponential excesses
    return Fit("pot", sample.threshold + scale * math.log(len(sample.speeds) / sample.years), scale, 0.0, math.nan)


def estimate(sample: Sample, method: str) -> Fit | None:
    """None where there is no optimum. Likelihood fits start from L-moments, with the shape bounded to ±1."""
    if len(sample.speeds) < 4 or sample.speeds[0] == sample.speeds[-1]:
        return None
    start = _first_guess(sample)
    if method == "l-moments":
        return start
    first_shape = float(sample.prior.mean) if method == WITH_PRIOR else start.shape
    shift, stretch, shape, nll, converged = fit_gev(standardised(sample, start, method), first_shape)
    location, nll = start.location + start.scale * shift, nll + len(sample.speeds) * math.log(start.scale)
    return Fit(method, location, start.scale * stretch, shape, nll) if converged and location > 0 else None


def fit_sample(sample: Sample, method: str) -> Fit:
    if sample.years < MIN_YEARS:
        raise InputError(f"too few years: {sample.years} usable, and a fit needs {MIN_YEARS}")
    if len(sample.speeds) and np.ptp(sample.speeds) == 0:
        raise InputError(f"the data are constant, {sample.speeds[0]:.4g} mph throughout")
    if (fit := estimate(sample, method)) is None:
        raise InputError(f"the {method} fit has no optimum, as there are too few different speeds")
    return fit
