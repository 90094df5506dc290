"""Judging a station's years against each other: dead ones, ones that a storm cut short, and extremes to check."""

from collections.abc import Container, Iterator
from typing import Any

import pandas as pd

from .faults import STORMY, stopped

DEAD_UNDER_MEDIAN = 0.4
STORM_OVER_MEDIAN = 1.2
OUTLIER_OVER_NEXT, OUTLIER_OVER_MEDIAN, LONE_OVER_MEDIAN = 1.35, 2.0, 1.7
SHOWN = 4


def judged(maxima: pd.DataFrame, observed: pd.Series, ruled: Container[int], thorough: bool) -> pd.DataFrame:
    """Leaves out a year with no wind to speak of, and takes back a short one whose storm stopped the station.

    Other short years stay out however fast: to pick them by their speed would bias the fit.
    """
    full = maxima.measured_mph[maxima.used & (maxima.measured_mph > 0)]
    if len(full) < 3:
        return maxima
    maxima, typical = maxima.astype({"reason": object}), full.median()
    for row in maxima.itertuples():
        if row.year in ruled:
            continue
        if row.used and thorough and row.measured_mph < DEAD_UNDER_MEDIAN * typical:
            why = f"nothing over {row.measured_mph:.0f} mph where {typical:.0f} is usual: a dead sensor"
            maxima.loc[row.Index, ["used", "reason"]] = [False, "; ".join([why, *[row.reason] * pd.notna(row.reason)])]
        elif (
            not row.used
            and row.measured_mph > STORM_OVER_MEDIAN * typical
            and pd.notna(row.date)
            and stopped(row.date, observed)
        ):
            why = f"kept, since the station stopped after this storm, despite: {row.reason}"
            maxima.loc[row.Index, ["used", "reason"]] = [True, why]
    return maxima


def _when(row: Any) -> str:
    return f"{row.date:%Y-%m-%d}" if pd.notna(row.date) else str(row.year)


def _outliers(name: str, used: pd.DataFrame, good: pd.DataFrame) -> Iterator[str]:
    top, typical = used.sort_values("gust_mph", ascending=False), used.gust_mph.median()
    first, second = top.gust_mph.iloc[:2]
    if alone := first > min(OUTLIER_OVER_NEXT * second, OUTLIER_OVER_MEDIAN * typical):
        when = _when(next(top.itertuples()))
        yield (
            f"{name}: {first:.0f} mph ({when}) stands far above the other years, whose next is {second:.0f} mph, "
            f"and is kept. If it was no real storm, give --drop '{name} {when}'."
        )
    lone = [
        row
        for row in top.iloc[int(alone) :].itertuples()
        if row.gust_mph > LONE_OVER_MEDIAN * typical
        and pd.notna(row.date)
        and not (good.gust_mph[(good.date - row.date).dt.days.abs() == 1] > STORMY * typical).any()
    ]
    if lone:
        listed = ", ".join(f"{row.gust_mph:.0f} mph ({_when(row)})" for row in lone[:SHOWN])
        yield (
            f"{name}: kept, though far above the usual {typical:.0f} mph and between quiet days: {listed}. A sensor's "
            f"fault looks the same as a brief storm. To leave one out, give --drop '{name} {_when(lone[0])}'."
        )


def doubts(name: str, maxima: pd.DataFrame, good: pd.DataFrame, ruled: Container[int]) -> Iterator[str]:
    """Warnings about the extremes that sway the fit most, whether kept or left out."""
    used = maxima[maxima.used]
    for row in used.itertuples():
        if str(row.reason).startswith("kept, since"):
            yield (
                f"{name} stopped after {row.gust_mph:.0f} mph on {_when(row)}, so that short year is kept, and its "
                f"true peak may be higher. If it was no real storm, give --drop '{name} {_when(row)}'."
            )
    if len(used) < 10:
        return
    yield from _outliers(name, used, good)
    short = maxima[~maxima.used & (maxima.gust_mph > used.gust_mph.max())]
    for row in short.nlargest(1, "gust_mph").itertuples():
        if row.year not in ruled:
            yield (
                f"{name}: {row.gust_mph:.0f} mph ({_when(row)}) is above every year used, and is left out with its "
                f"short year. If it was a real storm, give --keep '{name} {row.year}'."
            )
