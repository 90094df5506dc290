"""What a method is fitted to: annual maxima with the prior that the study gives, or storm peaks."""

import numpy as np
from numpy.typing import NDArray

from ..common.frames import Array
from .fitting import Prior, Sample, fit_sample
from .intervals import design_effect
from .regions import Series
from .spec import ClimateSpec


def with_prior(speeds: Array, years: NDArray[np.int64], spec: ClimateSpec) -> Sample:
    """Of annual maxima. The prior's weight is their design effect."""
    prior = Prior(spec.shape_prior.mean, spec.shape_prior.deviation, design_effect(speeds, years))
    return Sample.of_maxima(speeds, prior)


def annual_sample(series: Series, spec: ClimateSpec) -> Sample:
    speeds = series.maxima.gust_mph.to_numpy()
    fit_sample(Sample.of_maxima(speeds), "gumbel")  # too few years or constant data rule out every method
    return with_prior(speeds, series.maxima.year.to_numpy(), spec)


def sample_for(method: str, annual: Sample, series: Series, spec: ClimateSpec) -> Sample:
    return series.peaks(spec.threshold, spec.separation_days) if method == "pot" else annual
