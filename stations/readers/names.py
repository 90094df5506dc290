"""Names as they come out of spreadsheets and web pages."""

import re

import pandas as pd

from ...common.sheets import words

GUST_WORDS = {"gust", "gusts", "boe", "boen", "windboe", "rafale", "racha", "windstoot"}
# In order: the first that matches is the unit.
UNIT_PATTERNS = {
    "0.1m/s": r"(0 1|tenths( of)?) m s",
    "m/s": r"m s|ms|mps|m sec|met(re|er)s per second",
    "km/h": r"km h|kmh|kph|km hr|kmph|kilomet(re|er)s per hour",
    "mph": r"mph|mp h|mi h|miles per hour",
    "knots": r"knots?|kts?|kn",
}


def unit_in(text: str) -> str | None:
    spelled = " ".join(words(text))
    return next((unit for unit, pattern in UNIT_PATTERNS.items() if re.search(rf"\b({pattern})\b", spelled)), None)


def spaced(text: str) -> str:
    """With plain single spaces and no invisible characters, so that names which look the same are the same."""
    return " ".join(re.sub("[\u00ad\u200b\u2060\ufeff]", "", text).split())


def all_spaced(cells: pd.Series) -> pd.Series:
    """Names that look the same take one spelling. Plain spaces stay as typed, since studies refer to the name."""
    spelling: dict[str, str] = {}
    for cell in cells.unique():
        spelling.setdefault(spaced(cell), cell.strip() if cell.isprintable() else spaced(cell))
    return cells.map({cell: spelling[spaced(cell)] for cell in cells.unique()})
