"""Dates as people spell them. A time of day after the date is ignored."""

import calendar

import pandas as pd

from ...common.sheets import Column
from .names import all_spaced

MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
WEEKDAY, NAME = r"(?:[A-Za-z]+,? )?", r"(?P<month>[A-Za-z]{3,9})\.?"
END = r"(?:[T ,].*)?$"
YEAR_FIRST = rf"^(?P<year>\d{{4}})[-/.](?P<month>\d\d?)(?:[-/.](?P<day>\d\d?){END}|$)"
COMPACT = rf"^(?P<year>\d{{4}})(?P<month>\d\d)(?P<day>\d\d)(?:\d\d){{0,3}}(?:\.0)?{END}"
DAY_THEN_NAME = rf"^{WEEKDAY}(?:(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- /])?{NAME},?[- /](?P<year>\d{{4}}){END}"
NAME_THEN_DAY = rf"^{WEEKDAY}{NAME}[- /](?P<day>\d\d?)(?:st|nd|rd|th)?,?[- /](?P<year>\d{{4}}){END}"
YEAR_LAST = rf"^(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.](?P<year>\d{{4}}){END}"


def _day_and_month(column: Column, parts: pd.DataFrame, order: str | None) -> pd.DataFrame:
    first, second = parts["first"].astype(int), parts["second"].astype(int)
    if order is None and (first > 12).any() == (second > 12).any():
        problem = "could be day first or month first. Say which with --date-order dmy or mdy."
        if (first > 12).any():
            column.refuse(second > 12, "has its month first, while other dates have their day first. Use one order.")
        column.refuse(first != second, problem)
    day_first = order == "dmy" or (order is None and (first > 12).any())
    return parts.assign(day=first if day_first else second, month=second if day_first else first)


def parse_dates(column: Column, order: str | None = None) -> pd.Series:
    """The day and month of 03/04/2020 come from `order`, or from the column's other dates. They are never guessed."""
    left, found = column.cells if "".join(column.cells.tolist()).isascii() else all_spaced(column.cells), []
    for pattern in (YEAR_FIRST, COMPACT, YEAR_LAST, DAY_THEN_NAME, NAME_THEN_DAY):
        parts = left.str.extract(pattern).dropna(subset="year")
        if parts.empty:
            continue
        left = left.drop(parts.index)
        if pattern == YEAR_LAST:
            parts = _day_and_month(column, parts, order)
        elif pattern in (DAY_THEN_NAME, NAME_THEN_DAY):
            parts["month"] = parts.month.str[:3].str.lower().map(MONTHS)
        found.append(parts[["year", "month", "day"]].astype(float).fillna({"day": 1}))
    column.refuse(
        left.str.fullmatch(r"\d{5}(\.\d+)?"), "looks like a spreadsheet's day number. Format the column as dates."
    )
    column.refuse(left.notna(), "is not a date with a four-digit year. Write it as 2020-03-31, or remove the row.")
    return checked_dates(column, pd.concat(found).sort_index())


def checked_dates(column: Column, parts: pd.DataFrame) -> pd.Series:
    dates = pd.to_datetime(parts, errors="coerce")
    column.refuse(dates.isna() | ~parts.year.between(1700, 2300), "is not a day of the calendar. Correct it.")
    return dates
