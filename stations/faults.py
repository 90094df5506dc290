"""Faults that show only against the rest of a station's record: codes for no value, and stuck sensors."""

import numpy as np
import pandas as pd

from ..common.units import SPEED_UNITS

NINES = (99.9, 99.99)  # in any unit; larger codes are impossible speeds anyway
NINES_MPH = np.outer(NINES, [SPEED_UNITS[unit] for unit in ("mph", "knots", "km/h")]).ravel()
REPEATS = 3  # two storms can tie, and one storm can span two days
APART = 0.85  # a speed stands apart when next to no other passes this share of it
FAR_OVER_TYPICAL = 1.25
STORMY = 0.75  # of the typical annual maximum
STUCK_STORMY_DAYS, STUCK_DAYS = 5, 30
BEFORE_DAYS, GRACE_DAYS, SILENT_DAYS = 30, 2, 7


def typical_maximum(rows: pd.DataFrame) -> float:
    """The median of the years' fastest speeds, but for years with few readings or no wind."""
    years = rows.speed_mph.groupby(rows.date.dt.year).agg(fastest="max", readings="size")
    years = years[years.fastest > 0]
    return float(years.fastest[years.readings >= years.readings.max() / 2].median())


def stopped(day: pd.Timestamp, observed: pd.Series) -> bool:
    """Whether a station that had been running fell silent on that day, or just after."""
    after = (observed.drop_duplicates() - day).dt.days
    last = after[after <= GRACE_DAYS].max()
    running = after.between(-BEFORE_DAYS, -1).sum() >= BEFORE_DAYS / 2
    return bool(running and not after.between(last + 1, last + SILENT_DAYS).any())


def _is_nines(speed: float) -> bool:
    return bool(np.abs(NINES_MPH - speed).min() < 1e-3)


def _is_code(speed: float, days: pd.DataFrame) -> bool:
    speeds, dates = days.speed_mph.to_numpy(), days.date.to_numpy()
    same = speeds == speed
    count, rivals, alike = (
        len(np.unique(dates[among]))
        for among in (same, ~same & (speeds > APART * speed), ~same & (np.abs(speeds / speed - 1) < 0.02))
    )
    if _is_nines(speed) and ((count >= REPEATS and count > 2 * alike) or not (rivals or same.all())):
        return speed > STORMY * typical_maximum(days[~same])
    return count >= REPEATS * max(rivals, 1) and speed > FAR_OVER_TYPICAL * typical_maximum(days[~same])


def coded(rows: pd.DataFrame) -> pd.Series:
    """The reason to take each reading for a code and not a speed, or ""."""
    days, reasons = rows[["date", "speed_mph"]].assign(speed_mph=rows.speed_mph.round(4)), pd.Series("", rows.index)
    peaks = days.speed_mph.groupby(days.date.dt.year).max()
    counts = days[days.speed_mph >= peaks[peaks > 0].min()].drop_duplicates().speed_mph.value_counts()
    for speed, count in counts.sort_index(ascending=False).items():  # from the top, since one code can hide another
        nines = _is_nines(speed)
        if (nines or (count >= REPEATS and (peaks == speed).any())) and _is_code(speed, days):
            reasons[days.index[days.speed_mph == speed]] = (
                "all nines, a code for no value"
                if nines
                else f"the very same speed {count} times, far above the rest: a code or a stuck sensor"
            )
            days = days[days.speed_mph != speed]
            peaks = days.speed_mph.groupby(days.date.dt.year).max()
    return reasons


def stuck(days: pd.DataFrame) -> pd.Series:
    """Likewise for one reading a day, in order, where the speed does not change from day to day."""
    speeds = days.speed_mph
    length = speeds.groupby(((speeds.diff() != 0) | (days.date.diff().dt.days > 2)).cumsum()).transform("size")
    filler = speeds.map(speeds.value_counts(normalize=True)) > 0.5  # how some records write an ordinary day
    limit = np.where(speeds > STORMY * typical_maximum(days), STUCK_STORMY_DAYS, STUCK_DAYS)
    return ("the same speed for " + length.astype(str) + " days running: a stuck sensor").where(
        (length >= limit) & ~filler, ""
    )
