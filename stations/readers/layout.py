"""The terms in which a publisher's table is described."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import pandas as pd

from ...common.sheets import Column
from .names import spaced

Columns = Mapping[str, Column]  # by key


@lru_cache(maxsize=1024)
def key_of(name: str) -> str:
    """A column's name in capitals and underscores, without brackets: 'Wind Spd (km/h)' is WIND_SPD."""
    return spaced(re.sub(r"\(.*?\)|\[.*?\]", "", unicodedata.normalize("NFKC", name))).upper().replace(" ", "_")


@dataclass(frozen=True)
class Speed:
    column: str
    kind: str
    seconds: float
    unit: str | None = None  # if not the layout's
    scale: float = 1.0
    # For a cell that packs several fields. Its groups are `speed`, and perhaps the quality `code` and a `type`.
    pattern: str | None = None
    types: str | None = None  # the types that this entry is for
    in_text: bool = False  # the pattern is sought in free text, and most cells lack it
    sums_up_day: bool = False  # reported, in UTC, at the end of the 24 hours that it covers
    unless: str | None = None  # a better column, which takes over in the rows that have it


@dataclass(frozen=True)
class Layout:
    """Columns are given by their keys. Of alternatives, the first that the file has is taken."""

    name: str
    stations: tuple[str, ...]
    dates: tuple[str, ...]  # "YEAR+MONTH+DAY" is a date in three columns
    speeds: tuple[Speed, ...]
    unit: str | None  # None if the user must say; a unit in a column's name comes first
    marks: tuple[str, ...] = ()  # any one, with a date and a station, identifies the layout; by default, the speeds
    anonymous: str | None = None  # if the station's column may be absent: finds its id in the file's name
    missing: tuple[float, ...] = ()
    blank: str = ""  # the publisher's own way to write no value
    gusts_only_when_gusty: bool = False
    quality: str = ""  # the key of a speed's quality column, with {} for the speed's
    flag: Callable[[str], str] = lambda code: ""  # from a quality code to the reason for distrust
    weather: Mapping[str, str] = field(default_factory=dict)  # patterns, from columns' keys to thunder in their cells
    no_weather: str = "|M"  # a cell of theirs that marks nothing
    place_above: str | None = None  # finds the latitude and longitude above the header
    also_reads: str = ""  # a pattern for the keys that `amend` needs
    amend: Callable[[pd.DataFrame, pd.Series, Columns], pd.DataFrame] | None = None  # a station's readings and dates
    caution: str | None = None

    def date_in(self, keys: list[str]) -> list[str]:
        return next((date.split("+") for date in self.dates if set(date.split("+")) <= set(keys)), [])

    def matches(self, keys: list[str]) -> bool:
        marks = self.marks or [speed.column for speed in self.speeds if not speed.in_text]
        named = self.anonymous is not None or any(key in keys for key in self.stations)
        return named and any(mark in keys for mark in marks) and bool(self.date_in(keys))
