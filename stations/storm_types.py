"""Thunderstorm and other winds, parted by the file's marks and fitted apart."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..common.frames import Array
from .fitting import MIN_YEARS, Fit, Sample, estimate_each, fit_sample
from .gev import growth
from .maxima import Station
from .mixed import STORM_TYPES
from .regions import Series
from .resampling import redrawn, times_drawn
from .samples import with_prior
from .spec import ClimateSpec

LEAST_SHARE = 0.5  # of marked years that must have each kind of storm
CURE = "Remove `storm_types`, or give files that mark thunder in more years"


class Part(NamedTuple):
    """One kind of storm, fitted to the years that had it."""

    sample: Sample
    fit: Fit
    share: float  # of years

    @property
    def yearly(self) -> Fit:
        """Over all years: the rate of exceedance falls by the share, which gives a GEV again."""
        fit = self.fit
        location = fit.location + fit.scale * float(growth(math.log(self.share), fit.shape))
        return fit._replace(location=location, scale=fit.scale * self.share**fit.shape)


def _marked_years(station: Station, coverage: float) -> pd.DataFrame:
    """Each kind's maximum, in the years that report the weather on `coverage` of their days of wind."""
    daily, marks = station.daily, station.record.thunder
    if daily is None or marks is None or daily.empty:
        return pd.DataFrame(columns=["year", *STORM_TYPES], dtype=float)
    years, reported = daily.index.year.rename("year"), daily.index.isin(marks.index)
    thunder = daily.index.isin(marks.index[marks.to_numpy(bool)])
    maxima = pd.DataFrame({"thunder": daily.where(thunder), "other": daily.mask(thunder)}).groupby(years).max()
    share = pd.Series(reported).groupby(years).mean()
    return maxima[(share >= coverage) & (share > 0)].reset_index()


def maxima_by_type(series: Series, coverage: float, warnings: list[str]) -> pd.DataFrame:
    """The year, and the fastest thunder and other wind, of each marked station-year. NaN where a year had none."""
    own = {member.name: _marked_years(member, coverage) for member in series.members}
    rows = pd.concat(own.values(), ignore_index=True).astype({"year": np.int64})
    rows = rows.groupby("year", as_index=False).max() if series.regional_maximum else rows
    if len(rows) < MIN_YEARS:
        raise InputError(
            f"`storm_types` needs {MIN_YEARS} years of daily winds with thunder marked, and '{series.name}' has "
            f"{len(rows)}. {CURE}"
        )
    for kind in STORM_TYPES:
        if (years := rows[kind].count()) < (needed := max(MIN_YEARS, math.ceil(LEAST_SHARE * len(rows)))):
            raise InputError(
                f"`storm_types` needs {kind} winds in {needed} of the {len(rows)} marked years of '{series.name}', "
                f"and they come in {years}. {CURE}"
            )
    if len(rows) < len(series.maxima):
        fastest, kept = series.maxima.gust_mph.max(), rows[list(STORM_TYPES)].max().max()
        unmarked = ", ".join(name for name, years in own.items() if years.empty)
        warnings.append(
            f"{series.name}: the fits by storm type use the {len(rows)} of {len(series.maxima)} years that mark thunder"
            + f", and none from {unmarked}" * bool(unmarked)
            + f". That leaves out the fastest gust, of {fastest:.0f} mph" * bool(fastest > kept)
            + "."
        )
    return rows


def fit_parts(rows: pd.DataFrame, spec: ClimateSpec) -> list[Part]:
    if spec.method == "pot":
        raise InputError('`storm_types` fits annual maxima, and cannot use method = "pot". Remove one of the two')
    parts = []
    for kind in STORM_TYPES:
        had = rows.dropna(subset=kind)
        sample = with_prior(had[kind].to_numpy(float), had.year.to_numpy(), spec)
        parts.append(Part(sample, fit_sample(sample, spec.method), len(had) / len(rows)))
    return parts


def refits(rows: pd.DataFrame, parts: list[Part], count: int, rng: np.random.Generator) -> Array:
    """(kind, [location, scale, shape], resample). Both kinds are refitted to the same draw of calendar years."""
    labels, of_row = np.unique(rows.year, return_inverse=True)
    times = times_drawn(len(labels), count, rng)[:, of_row]
    found = np.full((len(parts), 3, count), np.nan)
    for out, kind, part in zip(found, STORM_TYPES, parts, strict=True):
        speeds, priors = rows[kind].to_numpy(float), redrawn(part.sample.prior, count, rng)
        had = ~np.isnan(speeds)
        samples = map(Sample.of_maxima, map(speeds[had].repeat, times[:, had]), priors)
        shares = times[:, had].sum(axis=1) / times.sum(axis=1)
        for i, fit in enumerate(estimate_each(samples, part.fit.method)):
            if fit:
                fit = part._replace(fit=fit, share=shares[i]).yearly
                out[:, i] = fit.location, fit.scale, fit.shape
    if (whole := ~np.isnan(found).any(axis=(0, 1))).mean() < 0.5:
        raise InputError("the fits by storm type have too few different speeds to resample. Remove `storm_types`")
    return found[:, :, whole]
