"""Tests of a series for a trend and a step, and of whether stations belong together (Myers 2009, chapter 3)."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from . import significance
from .fitting import MIN_YEARS
from .regions import Series

SIGNIFICANT = 0.05
LEAST_YEARS_A_SIDE = 5
# For the tests that warn: what was found, and what to make of it.
FINDINGS = {
    "trend": (
        "the wind records' annual maxima have a trend of",
        "The fit takes all years as alike. New instruments or shelter can cause a trend, so check the stations' "
        "history: if some years read low, so does the fit.",
    ),
    "step": (
        "the wind records' annual maxima have a step of",
        "The fit takes all years as alike. Check the anemometer's height and averaging time on each side of the step.",
    ),
    "Kruskal-Wallis": (
        "in the records, the winds differ",
        "The fit takes them as one climate, which understates the windiest. Compare each station's own fit.",
    ),
}


class Test(NamedTuple):
    station: str
    test: str
    statistic: float
    p_value: float
    detail: str | None = None


def _over_time(series: Series) -> Iterator[Test]:
    rows = series.maxima
    if not series.regional_maximum:  # one value a year, so that a shared storm counts once
        rows = rows.assign(gust_mph=rows.gust_mph - rows.groupby("station").gust_mph.transform("mean"))
    yearly = rows.groupby("year").gust_mph.mean()
    if len(yearly) < MIN_YEARS or yearly.std() == 0:
        return
    slope, t, p = significance.slope(yearly.to_numpy(), yearly.index.to_numpy())
    yield Test(series.name, "trend", t, p, f"{10 * slope:+.1f} mph a decade")
    changes = sorted({year for member in series.members for year in member.instrument_changes})
    # One programme of new instruments reaches a region's stations over a few years.
    for group in np.split(changes, np.flatnonzero(np.diff(changes) > LEAST_YEARS_A_SIDE) + 1) if changes else ():
        clear = yearly[(yearly.index < group[0]) | (yearly.index > group[-1])]
        after = clear.index.to_numpy() > group[-1]
        if min(after.sum(), (~after).sum()) >= LEAST_YEARS_A_SIDE:
            step, t, p = significance.slope(clear.to_numpy(), after.astype(float))
            when = f"{group[0]}" if len(group) == 1 else f"{group[0]} to {group[-1]}"
            yield Test(series.name, "step", t, p, f"{step:+.1f} mph at the change of instruments in {when}")


def _normality(name: str, speeds: np.ndarray) -> Iterator[Test]:
    yield Test(name, "normality: Jarque-Bera", *significance.jarque_bera(speeds))
    yield Test(name, "normality: Lilliefors", *significance.lilliefors(speeds))
    if (bins := min(10, len(speeds) // 5)) >= 4:  # equally likely bins, each expecting five or more
        yield Test(name, "normality: chi-square", *significance.chi_square(speeds, bins))


def _rank_sum(a: Series, b: Series) -> Test:
    statistic, p = significance.rank_sum(a.maxima.gust_mph.to_numpy(), b.maxima.gust_mph.to_numpy())
    return Test(a.name, "rank-sum", statistic, p, f"against {b.name}")


def tests(fitted: Sequence[Series], regions: Sequence[str]) -> Iterator[Test]:
    for series in fitted:
        yield from _over_time(series)
        yield from _normality(series.name, series.maxima.gust_mph.to_numpy())
        if len(series.members) > 1:
            statistic, p = significance.kruskal_wallis(*(member.used.gust_mph.to_numpy() for member in series.members))
            yield Test(series.name, "Kruskal-Wallis", statistic, p, f"among its {len(series.members)} stations")
    named, pool = [series for series in fitted if series.name in regions], fitted[-1]
    if not named and 2 <= len(pool.members) <= 4:
        named = [Series(member.name, (member,)) for member in pool.members]
    for a, b in combinations(named, 2):
        if not {member.name for member in a.members} & {member.name for member in b.members}:
            yield _rank_sum(a, b)
