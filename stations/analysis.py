"""Every fit of one series, with its intervals, goodness of fit and cautions."""

import math
import zlib
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd

from ..common.errors import InputError
from . import resampling
from .fitting import Fit, Prior, Sample, fit_sample
from .intervals import RETURN_PERIODS, design_effect, profile_intervals
from .regions import Series
from .spec import ClimateSpec, Method
from .winds import fit_row

HEAVY_SHAPE = 0.5
SHORT_RECORD_YEARS = 20
NEAR_LIMIT = 1.1  # of the fit's upper limit to the fastest speed seen
GOODNESS_RESAMPLES = 200


class Analysis(NamedTuple):
    fits: list[dict[str, Any]]
    levels: pd.DataFrame
    samples: pd.DataFrame | None  # of the fit that drives the study
    warnings: list[str]


def _cautions(series: Series, row: dict[str, Any], fit: Fit) -> list[str]:
    maxima, name, found = series.maxima, series.name, []
    if (years := maxima.year.nunique()) < SHORT_RECORD_YEARS:
        found.append(f"{name}: a short record, of {years} years. Its long return periods are very uncertain.")
    if row["upper_limit_mph"] and row["upper_limit_mph"] < NEAR_LIMIT * maxima.gust_mph.max():
        found.append(
            f"{name}: the {fit.method} fit allows nothing over {row['upper_limit_mph']:.0f} mph, and "
            f"{maxima.gust_mph.max():.0f} mph has been seen. Compare the gumbel fit."
        )
    if fit.shape > HEAVY_SHAPE:
        found.append(
            f"{name}: the {fit.method} fit's shape, {fit.shape:.2f}, "
            f"gives an absurd {fit.level(700):.0f} mph at 700 years."
        )
    if row["fit_p_value"] < 0.01:
        found.append(f"{name}: the {fit.method} fit is poor (Anderson-Darling p = {row['fit_p_value']:.3f}).")
    return found


def analyse(series: Series, spec: ClimateSpec, seed: int) -> Analysis:
    """Raises InputError where the study's own method cannot be fitted."""
    speeds, years = series.maxima.gust_mph.to_numpy(), series.maxima.year.to_numpy()
    fit_sample(Sample.of_maxima(speeds), "gumbel")  # too few years or constant data rule out every method
    effect = design_effect(speeds, years)
    annual = Sample.of_maxima(speeds, Prior(spec.shape_prior.mean, spec.shape_prior.deviation, effect))
    rows, levels, samples, warnings = [], [], None, list[str]()
    low = high = np.full(len(RETURN_PERIODS), np.nan)
    for method in get_args(Method):
        rng = np.random.default_rng([seed, zlib.crc32(method.encode())])
        sample = series.peaks(spec.threshold, spec.separation_days) if method == "pot" else annual
        try:
            if sample is None:
                raise InputError("peaks over a threshold need daily speeds, and there are only maxima")
            fit = fit_sample(sample, method)
        except InputError as error:
            if method == spec.method:
                raise
            warnings += [f"{series.name}: {error}."] * (sample is not None)
            continue
        drives = (series.name, method) == (spec.use, spec.method)
        refits = resampling.parametric(fit, sample, GOODNESS_RESAMPLES, rng)
        statistic, p_value = resampling.goodness_of_fit(fit, sample, refits)
        speed = fit.gev.return_level(RETURN_PERIODS)
        if method != "l-moments":
            low, high = profile_intervals(sample, fit, RETURN_PERIODS, effect).T
        # L-moments estimate the same GEV as mle, just before, and keep its interval: a bootstrap's covers too little.
        low, high = np.minimum(low, speed), np.maximum(high, speed)
        row = fit_row(series.name, method, fit.gev) | {
            "years": sample.years,
            "drives": drives,
            "usable": fit.shape <= HEAVY_SHAPE or spec.allow_heavy_tail,
            "nll": fit.nll,
            "anderson_darling": statistic,
            "fit_p_value": p_value,
            "design_effect": effect,
            "threshold_mph": sample.threshold,
            "peaks": None if math.isnan(sample.threshold) else len(sample.speeds),
        }
        rows.append(row)
        columns = {"speed_mph": speed, "ci_low_mph": low, "ci_high_mph": high}
        levels.append(
            pd.DataFrame({"station": series.name, "method": method, "return_period_years": RETURN_PERIODS, **columns})
        )
        if method == spec.method:
            warnings += _cautions(series, row, fit)
        if drives:
            samples = _uncertainty(fit, sample, series, effect, spec.resamples, rng)
    return Analysis(rows, pd.concat(levels), samples, warnings)


def _uncertainty(
    fit: Fit, sample: Sample, series: Series, effect: float, count: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Fits that the record could as well have given."""
    if fit.method == "pot":
        refits = [refit for refit, _ in resampling.parametric(fit, sample, count, rng)]
    else:  # drawing whole years already allows for shared storms
        speeds, years = series.maxima.gust_mph.to_numpy(), series.maxima.year.to_numpy()
        refits, effect = resampling.by_whole_years(speeds, years, fit.method, count, rng, sample.prior), 1.0
    centre, drawn = (np.array([[f.location, math.log(f.scale), f.shape] for f in fits]) for fits in ([fit], refits))
    location, log_scale, shape = (centre + math.sqrt(effect) * (drawn - centre)).T
    columns = {"location_mph": location, "scale_mph": np.exp(log_scale), "shape": shape.clip(-1, 1)}
    return pd.DataFrame({"sample": np.arange(1, len(refits) + 1), **columns})
