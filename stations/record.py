"""One station's readings, as every reader hands them on."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pandas as pd

from ..common.errors import InputError

GUST, SUSTAINED = "gust", "sustained"
# Averaging times are in seconds, but for these two.
FASTEST_MILE, UNSTATED = -1.0, 0.0
DAY_S = 86400.0
FIRST_NUMBERED_YEAR = 1800  # numbered years are kept as dates from here


class Unrecognised(InputError):
    """Not a station file at all."""


class NoWind(InputError):
    """A station file, but without wind speeds."""


@dataclass(frozen=True)
class Record:
    """`readings` has date, speed_mph, kind, seconds, element and flag: the reason to distrust it, or ""."""

    station: str
    format: str
    paths: tuple[Path, ...]
    readings: pd.DataFrame
    step: Literal["day", "month", "year"] = "day"  # what one reading's date covers
    gusts_only_when_gusty: bool = False  # then a day with only a sustained wind is still a day observed
    dated: bool = True  # false where years are merely numbered
    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    wban: str | None = None  # the number that NOAA's formats share
    # By day: whether thunder was marked. Days without weather reports are absent; None if the file has no marks.
    thunder: pd.Series | None = None

    @property
    def year_offset(self) -> int:
        """A date's year, less the year as the user knows it."""
        return 0 if self.dated else FIRST_NUMBERED_YEAR


def on_the_globe(north: float, east: float) -> tuple[float, float] | tuple[None, None]:
    """A file's latitude and longitude, unless they are blank or a code for no place."""
    east = east - 360 if 180 < east <= 360 else east
    known = abs(north) <= 90 and abs(east) <= 180 and (north, east) != (0, 0)
    return (float(north), float(east)) if known else (None, None)


def readings(
    dates: pd.Series, mph: pd.Series, kind: str, seconds: float, element: str, flags: pd.Series | str = ""
) -> pd.DataFrame:
    frame = pd.DataFrame(
        {"date": dates, "speed_mph": mph, "kind": kind, "seconds": float(seconds), "element": element, "flag": flags}
    )
    return frame.dropna(subset="speed_mph")
