"""Every fit of one series, with its intervals, goodness of fit and cautions."""

import math
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..common.frames import Array
from . import resampling, storm_types
from .fitting import Fit, Sample, estimate, fit_sample
from .gev import Gev, reduced_variate
from .intervals import RETURN_PERIODS, profile_intervals
from .mixed import COMBINED, STORM_TYPES, MixedWind, combined_speed, nearest_gev
from .regions import Series
from .samples import annual_sample, sample_for
from .spec import ClimateSpec, Method
from .winds import PARAMETERS, fit_row

HEAVY_SHAPE = 0.5
SHORT_RECORD_YEARS = 20
NEAR_LIMIT = 1.1  # of the fit's upper limit to the fastest speed seen
GOODNESS_RESAMPLES = 200


class Analysis(NamedTuple):
    fits: list[dict[str, Any]]
    levels: pd.DataFrame
    resample: Callable[[int | None], pd.DataFrame] | None  # the fit that drives the study, on so many threads
    warnings: list[str]


def _cautions(row: dict[str, Any], years: int, fastest: float, fit: Fit) -> list[str]:
    name, method, found = row["station"], row["method"], []
    if years < SHORT_RECORD_YEARS:
        found.append(f"{name}: a short record, of {years} years. Its long return periods are very uncertain.")
    if row["upper_limit_mph"] and row["upper_limit_mph"] < NEAR_LIMIT * fastest:
        found.append(
            f"{name}: the {method} fit allows nothing over {row['upper_limit_mph']:.0f} mph, and "
            f"{fastest:.0f} mph has been seen. Compare the gumbel fit."
        )
    if fit.shape > HEAVY_SHAPE:
        found.append(
            f"{name}: the {method} fit's shape, {fit.shape:.2f}, gives an absurd {fit.level(700):.0f} mph at 700 years."
        )
    if row["fit_p_value"] < 0.01:
        found.append(f"{name}: the {method} fit is poor (Anderson-Darling p = {row['fit_p_value']:.3f}).")
    return found


def _levels(station: str, method: str, speed: Array, low: Array, high: Array) -> pd.DataFrame:
    columns = {"speed_mph": speed, "ci_low_mph": np.minimum(low, speed), "ci_high_mph": np.maximum(high, speed)}
    return pd.DataFrame({"station": station, "method": method, "return_period_years": RETURN_PERIODS, **columns})


def _about(fit: Fit, sample: Sample, effect: float, spec: ClimateSpec, rng: np.random.Generator) -> dict[str, Any]:
    refits = resampling.parametric(fit, sample, GOODNESS_RESAMPLES, rng)
    statistic, p_value = resampling.goodness_of_fit(fit, sample, refits)
    return {
        "years": sample.years,
        "drives": False,
        "usable": fit.shape <= HEAVY_SHAPE or spec.allow_heavy_tail,
        "nll": fit.nll,
        "anderson_darling": statistic,
        "fit_p_value": p_value,
        "design_effect": effect,
        "threshold_mph": sample.threshold,
        "peaks": None if math.isnan(sample.threshold) else len(sample.speeds),
    }


def _generator(seed: int, method: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(method.encode())])


def _all_winds(series: Series, spec: ClimateSpec, seed: int) -> Analysis:
    annual = annual_sample(series, spec)
    effect = annual.prior.weight
    rows, levels, resample, warnings = [], [], None, list[str]()
    intervals: dict[str, Array] = {}
    for method in get_args(Method):
        rng = _generator(seed, method)
        try:
            sample = sample_for(method, annual, series, spec)
            fit = fit_sample(sample, method)
        except InputError as error:
            if method == spec.method:
                raise
            warnings += [f"{series.name}: {error}."] * (method != "pot" or series.is_daily)
            continue
        drives = (series.name, method) == (spec.use, spec.method) and not spec.storm_types
        rows.append(fit_row(series.name, method, fit.gev) | _about(fit, sample, effect, spec, rng) | {"drives": drives})
        low, high = intervals[method] = _intervals(sample, fit, RETURN_PERIODS, effect, intervals.get("mle"))
        levels.append(_levels(series.name, method, fit.gev.return_level(RETURN_PERIODS), low, high))
        if method == spec.method and not spec.storm_types:
            warnings += _cautions(rows[-1], series.maxima.year.nunique(), annual.speeds[-1], fit)
        if drives:
            resample = partial(_uncertainty, fit, sample, series, effect, spec.resamples, rng)
    return Analysis(rows, pd.concat(levels), resample, warnings)


def _intervals(sample: Sample, fit: Fit, periods: Any, effect: float, of_mle: Array | None = None) -> Array:
    """([low, high], period). L-moments estimate the same GEV as mle, and take its interval: a bootstrap's is short."""
    if fit.method != "l-moments":
        return profile_intervals(sample, fit, periods, effect).T
    if (mle := estimate(sample, "mle")) is None:
        return np.full((2, len(periods)), np.nan)
    low, high = _intervals(sample, mle, periods, effect) if of_mle is None else of_mle
    return np.array([np.minimum(low, mle.level(periods)), np.maximum(high, mle.level(periods))])


def _by_storm_type(series: Series, spec: ClimateSpec, seed: int) -> Analysis:
    """Each kind's fit, and their combination."""
    rows, levels, warnings, rng = [], [], list[str](), _generator(seed, COMBINED)
    maxima = storm_types.maxima_by_type(series, spec.coverage, warnings)
    parts = storm_types.fit_parts(maxima, spec)
    for kind, part in zip(STORM_TYPES, parts, strict=True):
        method, effect, yearly = f"{spec.method} {kind}", part.sample.prior.weight, part.yearly
        rows.append(fit_row(series.name, method, yearly.gev) | _about(part.fit, part.sample, effect, spec, rng))
        in_its_years = -1 / np.expm1(np.log1p(-1 / np.array(RETURN_PERIODS)) / part.share)
        low, high = _intervals(part.sample, part.fit, in_its_years, effect)
        levels.append(_levels(series.name, method, yearly.gev.return_level(RETURN_PERIODS), low, high))
        warnings += _cautions(rows[-1], maxima.year.nunique(), part.sample.speeds[-1], yearly)
    method, drives = f"{spec.method} {COMBINED}", series.name == spec.use
    wind = MixedWind.of([part.yearly.gev for part in parts])
    location, scale, shape = map(float, nearest_gev(wind.parts))
    limits = [row["upper_limit_mph"] for row in rows]
    about = {"years": len(maxima), "drives": drives, "usable": all(row["usable"] for row in rows)}
    nearest = fit_row(series.name, method, Gev(location=location, scale=scale, shape=shape))
    rows.append(nearest | about | {"upper_limit_mph": max(limits) if all(limits) else None})
    drawn = list(storm_types.refits(maxima, parts, spec.resamples, rng))
    speeds = combined_speed(reduced_variate(RETURN_PERIODS)[:, None], drawn)
    low, high = np.quantile(speeds, [0.025, 0.975], axis=1)
    levels.append(_levels(series.name, method, wind.return_level(RETURN_PERIODS), low, high))
    columns = {"sample": np.arange(1, speeds.shape[1] + 1), **dict(zip(PARAMETERS, nearest_gev(drawn), strict=True))}
    for kind, values in zip(STORM_TYPES, drawn, strict=True):
        columns |= {f"{kind}_{name}": value for name, value in zip(PARAMETERS, values, strict=True)}
    return Analysis(rows, pd.concat(levels), (lambda _: pd.DataFrame(columns)) if drives else None, warnings)


def analyse(series: Series, spec: ClimateSpec, seed: int) -> Analysis:
    """Raises InputError where the study's own method cannot be fitted."""
    whole = _all_winds(series, spec, seed)
    if not spec.storm_types:
        return whole
    try:
        apart = _by_storm_type(series, spec, seed)
    except InputError as error:
        if series.name == spec.use:
            raise
        return whole._replace(warnings=[*whole.warnings, f"{series.name} has no fit by storm type: {error}."])
    levels = pd.concat([whole.levels, apart.levels])
    return Analysis(whole.fits + apart.fits, levels, apart.resample, whole.warnings + apart.warnings)


def _uncertainty(
    fit: Fit, sample: Sample, series: Series, effect: float, count: int, rng: np.random.Generator, threads: int | None
) -> pd.DataFrame:
    """Fits that the record could as well have given."""
    if fit.method == "pot":
        refits = [refit for refit, _ in resampling.parametric(fit, sample, count, rng)]
    else:  # drawing whole years already allows for shared storms
        speeds, years = series.maxima.gust_mph.to_numpy(), series.maxima.year.to_numpy()
        refits, effect = resampling.by_whole_years(speeds, years, fit.method, count, rng, sample.prior, threads), 1.0
    centre, drawn = (np.array([[f.location, math.log(f.scale), f.shape] for f in fits]) for fits in ([fit], refits))
    location, log_scale, shape = (centre + math.sqrt(effect) * (drawn - centre)).T
    columns = {"location_mph": location, "scale_mph": np.exp(log_scale), "shape": shape.clip(-1, 1)}
    return pd.DataFrame({"sample": np.arange(1, len(refits) + 1), **columns})
