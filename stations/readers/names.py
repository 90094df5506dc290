"""Names as they come out of spreadsheets and web pages."""

import re

import pandas as pd

from ...common.sheets import words

GUST_WORDS = {"gust", "gusts", "boe", "boen", "windboe", "rafale", "racha", "windstoot"}
SPEED_WORDS = {"speed", "wind", "windspeed", "velocity", "peak", "max", "maximum"}
# In order, since the first holds the second.
UNIT_PATTERNS = {
    "0.1m/s": r"(0 1|tenths( of)?) m s",
    "m/s": r"m s|ms|mps|m sec|met(re|er)s per second",
    "km/h": r"km h|kmh|kph|km hr|kmph|kilomet(re|er)s per hour",
    "mph": r"mph|mp h|mi h|miles per hour",
    "knots": r"knots?|kts?|kn",
}


def speed_units_in(text: str) -> list[str]:
    """Every unit of speed that it names. Beside another unit, or after a place's name alone, MS is Mississippi."""
    is_place = re.fullmatch(r"[\w .'-]+,? MS", text.strip()) and not set(words(text)) & (GUST_WORDS | SPEED_WORDS)
    for part in (re.sub(r"(?<![A-Za-z])MS(?![A-Za-z])", " ", text), "" if is_place else text):
        left, found = " ".join(words(part)), []
        for unit, pattern in UNIT_PATTERNS.items():
            left, count = re.subn(rf"\b({pattern})\b", "-", left)
            found += [unit] * bool(count)
        if found:
            return found
    return []


def speed_unit_in(text: str) -> str | None:
    return next(iter(speed_units_in(text)), None)


def spaced(text: str) -> str:
    """With plain single spaces and no invisible characters, so that names which look the same are the same."""
    return " ".join(re.sub("[\u00ad\u200b\u2060\ufeff]", "", text).split())


def all_spaced(cells: pd.Series) -> pd.Series:
    """Names that look the same take one spelling. Plain spaces stay as typed, since studies refer to the name."""
    spelling: dict[str, str] = {}
    for cell in cells.unique():
        spelling.setdefault(spaced(cell), cell.strip() if cell.isprintable() else spaced(cell))
    return cells.map({cell: spelling[spaced(cell)] for cell in cells.unique()})
