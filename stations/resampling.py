"""Bootstraps: from the fitted distribution, for goodness of fit, and by whole years, for a fit's uncertainty."""

import math

import numpy as np
from numpy.typing import NDArray

from ..common.frames import Array
from ..common.threads import in_order
from .fitting import FITTED_AT_ONCE, Fit, Prior, Sample, estimate_each
from .gev import growth, yearly_rate

REPORTING_STEP_MPH = 1.15  # a knot


def _yearly_rate(fit: Fit, speeds: Array | float) -> Array:
    return yearly_rate(speeds, fit.location, fit.scale, fit.shape)


def probabilities(fit: Fit, sample: Sample) -> Array:
    """The fitted probability under each speed."""
    rates = _yearly_rate(fit, sample.speeds)
    return np.exp(-rates) if math.isnan(sample.threshold) else 1 - rates / _yearly_rate(fit, sample.threshold)


def _anderson_darling(pairs: list[tuple[Fit, Sample]]) -> Array:
    """Of each fit to its record. The records are of one size, and share their threshold."""
    first_fit, first = pairs[0]
    parameters = np.array([[fit.location, fit.scale, fit.shape] for fit, _ in pairs]).T[..., None]
    fits = first_fit._replace(location=parameters[0], scale=parameters[1], shape=parameters[2])
    u, n = (
        probabilities(fits, first._replace(speeds=np.array([sample.speeds for _, sample in pairs]))),
        len(first.speeds),
    )
    u = u.clip(1e-12, 1 - 1e-12)
    return -n - np.einsum("i,ri->r", np.arange(1, 2 * n, 2), np.log(u) + np.log1p(-u[:, ::-1])) / n


def parametric(fit: Fit, sample: Sample, count: int, rng: np.random.Generator) -> list[tuple[Fit, Sample]]:
    """Records like this one, drawn from the fit, each with its own fit."""
    u = rng.uniform(size=(count, len(sample.speeds)))
    rates = -np.log(u) if math.isnan(sample.threshold) else u * _yearly_rate(fit, sample.threshold)
    drawn = [sample._replace(speeds=x) for x in np.sort(fit.location + fit.scale * growth(-np.log(rates), fit.shape))]
    return [(refit, again) for refit, again in zip(estimate_each(drawn, fit.method), drawn, strict=True) if refit]


def goodness_of_fit(fit: Fit, sample: Sample, refits: list[tuple[Fit, Sample]]) -> tuple[float, float]:
    """The Anderson-Darling statistic, and the share of the fit's own records that fit as badly."""
    _, first, ties = np.unique(sample.speeds, return_index=True, return_counts=True)
    # The statistic assumes no ties, so equal speeds are spread over the step in which they were reported.
    place = (np.arange(len(sample.speeds)) - np.repeat(first, ties) + 0.5) / np.repeat(ties, ties)
    low = np.fmax(sample.speeds - REPORTING_STEP_MPH / 2, sample.threshold)
    spread = sample._replace(speeds=np.sort(low + 2 * place * (sample.speeds - low)))
    statistics = _anderson_darling([(fit, spread), *refits])
    return float(statistics[0]), float((1 + (statistics[1:] >= statistics[0]).sum()) / len(statistics))


def times_drawn(years: int, count: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """(resample, year)."""
    return rng.multinomial(years, np.full(years, 1 / years), count)


def redrawn(prior: Prior, count: int, rng: np.random.Generator) -> list[Prior]:
    """The prior about means drawn from itself, one for each resample.

    Refits that were all pulled to the one mean would agree the better the less the record says of the shape. With the
    mean redrawn they spread as the posterior does, exactly so where the likelihood is normal.
    """
    return [prior._replace(mean=mean) for mean in rng.normal(prior.mean, prior.deviation, count).clip(-1, 1)]


def by_whole_years(
    speeds: Array,
    years: NDArray[np.int64],
    method: str,
    count: int,
    rng: np.random.Generator,
    prior: Prior | None = None,
    threads: int | None = 1,
) -> list[Fit]:
    """Fits to resamples of calendar years. Stations that share a storm are drawn together."""
    order = np.argsort(speeds)
    rising, (labels, of_value) = speeds[order], np.unique(years[order], return_inverse=True)
    times, priors = times_drawn(len(labels), count, rng), redrawn(prior or Prior(), count, rng)

    def refit(start: int) -> list[Fit]:
        drawn = {i: rising.repeat(times[i, of_value]) for i in range(count)[start : start + FITTED_AT_ONCE]}
        fits = estimate_each((Sample(x, len(x), prior=priors[i]) for i, x in drawn.items()), method)
        return [fit for fit in fits if fit]

    return [fit for fits in in_order(refit, range(0, count, FITTED_AT_ONCE), threads) for fit in fits]
