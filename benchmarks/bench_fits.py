"""How well each method holds up: `bench_fits.py [FOLDER]`, on simulated records and on a folder of station files."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
from scipy import stats

from bracewise import InputError
from bracewise.stations import storm_types
from bracewise.stations.fitting import MIN_YEARS, Sample, estimate
from bracewise.stations.gather import gather
from bracewise.stations.gev import Gev, growth, reduced_variate
from bracewise.stations.intervals import profile_intervals
from bracewise.stations.locate import locate
from bracewise.stations.maxima import prepare
from bracewise.stations.mixed import MixedWind, combined_speed
from bracewise.stations.regions import Series
from bracewise.stations.spec import ClimateSpec, Method

PERIODS, YEARS, RECORDS, MIXED_RECORDS, SPLITS = np.array([50, 700]), 30, 4000, 300, 20
LEAST_DENSITY = 1e-6  # per mph; so that one speed outside a fit's range does not decide the mean


def coverage(method, shapes, rng):
    """By period, the share of records whose 95% interval holds the true speed."""
    covered = []
    for shape in shapes:
        sample = Sample.of_maxima(60 + 7 * growth(rng.gumbel(size=YEARS), shape))
        low, high = profile_intervals(sample, estimate(sample, method), PERIODS).T
        truth = 60 + 7 * growth(reduced_variate(PERIODS), shape)
        covered.append((low <= truth) & (truth <= high))
    return np.mean(covered, axis=0)


def combined_coverage(rng):
    covered, spec = [], ClimateSpec(stations="x")
    for first, second in rng.normal(0, 0.1, (MIXED_RECORDS, 2)):
        kinds = {"thunder": Gev(location=52, scale=7, shape=first), "other": Gev(location=55, scale=5, shape=second)}
        speeds = {kind: gev.return_level(1 / rng.uniform(size=YEARS)) for kind, gev in kinds.items()}
        rows = pd.DataFrame({"year": range(YEARS), **speeds})
        drawn = storm_types.refits(rows, storm_types.fit_parts(rows, spec), 200, rng)
        low, high = np.quantile(combined_speed(reduced_variate(PERIODS)[:, None], list(drawn)), [0.025, 0.975], axis=1)
        truth = MixedWind.of(list(kinds.values())).return_level(PERIODS)
        covered.append((low <= truth) & (truth <= high))
    return np.mean(covered, axis=0)


def stations(folder):
    spec = ClimateSpec(stations=str(folder))
    for record in gather(locate([str(folder)], Path()), spec, []):
        try:
            yield prepare(record, spec, [])
        except InputError as error:
            print(f"  passed over: {error}")


def fitted(station, years, method):
    """The fit to these years alone."""
    used = station.used[station.used.year.isin(years)]
    if method != "pot":
        return estimate(Sample.of_maxima(used.gust_mph.to_numpy()), method)
    if station.daily is None:
        return None
    part = replace(station, maxima=used, daily=station.daily[station.daily.index.year.isin(years)])
    return estimate(Series(station.name, (part,)).peaks(None, 4), method)


def split_halves(station, rng):
    """For random halves of its years: how far their 700-year gusts differ, and how each foretells the other."""
    speeds = station.used.set_index("year").gust_mph
    for _ in range(SPLITS):
        halves = np.array_split(rng.permutation(speeds.index), 2)
        for method in get_args(Method):
            if None in (fits := [fitted(station, half, method) for half in halves]):
                continue
            a, b = (fit.level(700) for fit in fits)
            density = np.concatenate(
                [
                    stats.genextreme.pdf(speeds[half], -fit.shape, fit.location, fit.scale)
                    for fit, half in zip(fits, halves[::-1], strict=True)
                ]
            )
            yield {
                "method": method,
                "disagreement": abs(a - b) / ((a + b) / 2),
                "held_out": np.log(np.maximum(density, LEAST_DENSITY)).mean(),
                "ruled_out": (density == 0).mean(),
            }


def compare_methods(folder, rng):
    found = [station for station in stations(folder) if len(station.used) >= MIN_YEARS]
    long = [station for station in found if len(station.used) >= 2 * MIN_YEARS]
    print(f"{len(found)} stations can be fitted, and {len(long)} have the years to be halved, {SPLITS} times each")
    splits = pd.DataFrame([row for station in long for row in split_halves(station, rng)])
    for method, own in splits.groupby("method", sort=False):
        speeds = [fit.level(700) for station in found if (fit := fitted(station, station.used.year, method))]
        print(
            f"{method:10} 700-year gusts {min(speeds):.0f} to {max(speeds):.0f} mph; halves differ by a median "
            f"{own.disagreement.median():.1%}; held-out log-likelihood {own.held_out.mean():.3f} a year, "
            f"with {own.ruled_out.mean():.1%} of years called impossible"
        )


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    print(f"Coverage of the 95% intervals at {PERIODS} years, on records of {YEARS} years")
    for name, shapes in {
        "from the prior": rng.normal(0, 0.1, RECORDS),
        **{s: [s] * RECORDS for s in (-0.15, 0, 0.15)},
    }.items():
        print(f"mle-prior, shape {name}: {(100 * coverage('mle-prior', shapes, rng)).round(1)}")
    print(f"storm types combined, shapes from the prior: {(100 * combined_coverage(rng)).round(1)}")
    for folder in sys.argv[1:]:
        compare_methods(folder, np.random.default_rng(1))
