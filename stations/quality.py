"""Quality control: which readings to distrust, and why. The tests are on the speeds as measured."""

import re
from typing import NamedTuple

import pandas as pd

from ..common.errors import InputError
from .record import DAY_S, GUST
from .spec import ClimateSpec
from .standardise import DURST, averaging_seconds, durst

IMPOSSIBLE_MPH = 200.0  # hurricanes have stayed under this at weather stations
UNSUPPORTED_MPH = 134.0  # 60 m/s: a gust this fast needs a sustained wind to vouch for it
# Of the day's fastest 1-minute wind. Thunderstorm gusts reach about three times it, and hurricanes under two.
GUST_RATIO = 3.5
OVERRULED = "kept by the user, despite: "
DROPPED = "dropped by the user"


class Ruling(NamedTuple):
    """A user's `keep` or `drop`: a station, and a day or a year."""

    station: str
    when: str
    keeps: bool


def rulings(spec: ClimateSpec) -> list[Ruling]:
    found = []
    for keeps, entries in ((True, spec.keep), (False, spec.drop)):
        for entry in entries or ():
            if not (match := re.fullmatch(r"(.+?)[ :]+(\d{1,4}|\d{4}-\d\d-\d\d)", entry)):
                raise InputError(
                    f"'{entry}' should be a station and a day or a year, such as 'USW00014860 1993-06-14'."
                )
            found.append(Ruling(match[1], match[2], keeps))
    return found


def fastest_each_day(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values("speed_mph", kind="stable").drop_duplicates("date", keep="last").sort_values("date")


def _against_sustained(gusts: pd.DataFrame, sustained: pd.DataFrame) -> pd.Series:
    """The reason to drop each day's fastest gust, or ""."""
    sustained = fastest_each_day(sustained)
    seconds = averaging_seconds(sustained)
    # A daily mean says nothing of how fast a squall can be.
    ceiling = (GUST_RATIO * sustained.speed_mph * DURST[60] / durst(seconds)).mask(seconds >= DAY_S, IMPOSSIBLE_MPH)
    wind, highest = (
        gusts.date.map(values.set_axis(sustained.date)).astype(float) for values in (sustained.speed_mph, ceiling)
    )
    reasons, told = pd.Series("", gusts.index), wind.round(1).astype(str) + " mph"
    reasons = reasons.mask(gusts.speed_mph > highest, "implausibly far above that day's sustained wind of " + told)
    reasons = reasons.mask((gusts.speed_mph <= wind) & (wind > 0), "not above that day's sustained wind of " + told)
    return reasons.mask(
        wind.isna() & (gusts.speed_mph > UNSUPPORTED_MPH),
        f"over {UNSUPPORTED_MPH:g} mph, with no sustained wind to support it",
    )


def screened(rows: pd.DataFrame, kind: str, daily: bool, thorough: bool) -> pd.DataFrame:
    """The readings of one kind, with a `reason` where dropped. Of a day's good readings only the fastest is kept."""
    reason = rows.flag
    if thorough:
        impossible = (rows.speed_mph > IMPOSSIBLE_MPH) | (rows.speed_mph < 0) | ((rows.speed_mph == 0) & (not daily))
        reason = reason.mask(impossible & (reason == ""), "an impossible speed")
    rows = rows.assign(reason=reason)
    good, bad = rows[rows.reason == ""], rows[(rows.reason != "") & (rows.kind == kind)]
    fastest = fastest_each_day(good[good.kind == kind])
    if thorough and daily and kind == GUST and len(fastest):
        fastest = fastest.assign(reason=_against_sustained(fastest, good[good.kind != GUST]))
    return pd.concat([fastest, bad]).sort_values("date", kind="stable")
