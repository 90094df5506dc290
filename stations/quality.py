"""Quality control: which readings to distrust, and why. The tests are on the speeds as measured."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..common.errors import InputError
from .faults import STORMY, coded, stopped, stuck, typical_maximum
from .record import DAY_S, GUST
from .spec import ClimateSpec
from .standardise import DURST, averaging_seconds, durst

IMPOSSIBLE_MPH = 200.0  # hurricanes have stayed under this at weather stations
UNSUPPORTED_MPH = 134.0  # 60 m/s: a gust this fast needs a sustained wind to vouch for it
UNSUPPORTED_OVER_TYPICAL = 2.5  # and so does one this far over the station's typical annual maximum
# Of the day's fastest 1-minute wind, by the gust's speed. Thunderstorm gusts reach about three times it. The
# fastest come in hurricanes and broad downbursts, which stay under two.
GUST_RATIO = {80.0: 3.5, UNSUPPORTED_MPH: 2.0}
ECHO_OVER_TYPICAL = 2.0  # up here, two days with the very same speed share a fault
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


def _unsupported(gusts: pd.DataFrame, typical: float) -> pd.Series:
    """Whether each day's gust is too fast to stand alone: no storm is beside it, and the station ran on."""
    fast = gusts.speed_mph > np.fmin(UNSUPPORTED_MPH, UNSUPPORTED_OVER_TYPICAL * typical)
    stormy, day = gusts.date[~fast & (gusts.speed_mph > STORMY * typical)], pd.Timedelta(days=1)
    alone = gusts.date[fast & ~gusts.date.isin(stormy + day) & ~gusts.date.isin(stormy - day)]
    return gusts.date.isin([date for date in alone if not stopped(date, gusts.date)])


def _against_sustained(gusts: pd.DataFrame, sustained: pd.DataFrame) -> pd.Series:
    """The reason to drop each day's fastest gust, or ""."""
    sustained = fastest_each_day(sustained)
    seconds = averaging_seconds(sustained)
    # A daily mean says nothing of how fast a squall can be.
    minute = (sustained.speed_mph * DURST[60] / durst(seconds)).mask(seconds >= DAY_S, np.inf)
    wind, minute = (
        gusts.date.map(values.set_axis(sustained.date)).astype(float) for values in (sustained.speed_mph, minute)
    )
    highest = minute * np.interp(gusts.speed_mph, list(GUST_RATIO), list(GUST_RATIO.values()))
    reasons, told = pd.Series("", gusts.index), wind.round(1).astype(str) + " mph"
    reasons = reasons.mask(gusts.speed_mph > highest, "implausibly far above that day's sustained wind of " + told)
    reasons = reasons.mask((gusts.speed_mph <= wind) & (wind > 0), "not above that day's sustained wind of " + told)
    typical = typical_maximum(gusts) if gusts.date.dt.year.nunique() >= 5 else np.nan
    unsupported = wind.isna() & _unsupported(gusts, typical)
    reasons = reasons.mask(unsupported, "extreme, with no sustained wind or stormy day beside it to support it")
    echo = (gusts.speed_mph > ECHO_OVER_TYPICAL * typical) & gusts.speed_mph.isin(
        gusts.speed_mph[gusts.speed_mph > highest]
    )
    return reasons.mask(echo & (reasons == ""), "extreme, and the very speed of a faulty reading on another day")


def screened(rows: pd.DataFrame, kind: str, daily: bool, thorough: bool) -> pd.DataFrame:
    """The readings of one kind, with a `reason` where dropped. Of a day's good readings only the fastest is kept."""
    reason = rows.flag
    if thorough:
        impossible = (rows.speed_mph > IMPOSSIBLE_MPH) | (rows.speed_mph < 0) | ((rows.speed_mph == 0) & (not daily))
        reason = reason.mask(impossible & (reason == ""), "an impossible speed")
        for _, sound in rows[reason == ""].groupby("kind"):
            reason = reason.mask(reason == "", coded(sound).reindex(rows.index, fill_value=""))
    rows = rows.assign(reason=reason)
    good, bad = rows[rows.reason == ""], rows[(rows.reason != "") & (rows.kind == kind)]
    fastest = fastest_each_day(good[good.kind == kind])
    if thorough and daily and len(fastest):
        reason = stuck(fastest)
        if kind == GUST:
            reason = reason.mask(reason == "", _against_sustained(fastest, good[good.kind != GUST]))
        fastest = fastest.assign(reason=reason)
    return pd.concat([fastest, bad]).sort_values("date", kind="stable")
