"""Hurricanes that the user lists. Their winds are flagged, so that the fits are of ordinary winds alone."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..common.errors import InputError, suggest
from ..common.sheets import Source, TableOptions, words
from .record import Record

HURRICANE = "a hurricane, listed by the user"
LEFT_OUT = (
    "The fit leaves hurricanes out, so it is of ordinary winds alone and is no design speed where hurricanes strike. "
    "For those use the code's map, as `return_levels`, or a hurricane simulation."
)
FORMS = "'2005-08-29', '2005-08-28 to 2005-08-30' or 'USW00012916 2005-08-29'"
LONGEST_DAYS = 31
_DAY = r"\d{4}-\d\d-\d\d"
_ENTRY = re.compile(rf"(?:(.+?)[ :,]+)??(?:({_DAY})(?:(?: *(?:to|\.\.|[-–/,:]) *| +)({_DAY}))?|(\d{{4}}))")
_FIRST, _LAST = {"date", "day", "start", "from", "first"}, {"end", "to", "last"}


class Hurricane(NamedTuple):
    entry: str  # as written, for messages
    station: str | None  # None for every station
    first: pd.Timestamp
    last: pd.Timestamp
    whole_year: bool


def _parsed(entry: str, place: str) -> Hurricane:
    if not (match := _ENTRY.fullmatch(entry)):
        raise InputError(f"{place}: '{entry}' should be a day or a range of days, such as {FORMS}.")
    station, first, last, year = match.groups()
    try:
        ends = (f"{year}-01-01", f"{year}-12-31") if year else (first, last or first)
        start, end = (pd.Timestamp(date.fromisoformat(day)) for day in ends)
    except ValueError:
        raise InputError(f"{place}: '{entry}' has no such day. Write year-month-day.") from None
    if not year and not 0 <= (end - start).days < LONGEST_DAYS:
        raise InputError(f"{place}: '{entry}' should run forwards, for at most {LONGEST_DAYS} days. Check the dates.")
    return Hurricane(entry, station, start, end, bool(year))


def _column(header: Sequence[str], names: set[str], unless: set[str] | None = None) -> int | None:
    spelled = [set(words(name)) for name in header]
    return next((i for i, own in enumerate(spelled) if own & names and not own & (unless or set())), None)


def _in_file(path: Path) -> Iterator[Hurricane]:
    """A table with a date, or a start and an end, and perhaps a station; or else a list, an entry to a line."""
    source = Source(path, TableOptions())
    if sheet := source.find_sheet(lambda header: _column(header, _FIRST, _LAST)):
        header = sheet.header
        wanted = _column(header, {"station"}), _column(header, _FIRST, _LAST), _column(header, _LAST)
        cells = [column.cells for column in sheet.columns([i for i in wanted if i is not None])]
        rows = pd.concat(cells, axis=1).apply(" ".join, axis=1).str.replace("T00:00:00", "")
        lines = list(rows.items())
    else:
        lines = [(number, line.partition("#")[0]) for number, line in enumerate(source.text.splitlines(), 1)]
    lines = [(number, line.strip()) for number, line in lines if line.strip().casefold() not in {"", *_FIRST}]
    if not lines:
        raise InputError(f"{path}: lists no hurricanes. Give one to a line, such as {FORMS}.")
    return (_parsed(line, f"{path}, line {number}") for number, line in lines)


def files(entries: Sequence[str] | None, folder: Path) -> list[Path]:
    paths = {entry: folder / Path(entry).expanduser() for entry in entries or () if not _ENTRY.fullmatch(entry)}
    if missing := [entry for entry, path in paths.items() if not path.is_file()]:
        raise InputError(f"hurricanes: '{missing[0]}' is no file, nor a day or a range of days, such as {FORMS}.")
    return list(paths.values())


def listed(entries: Sequence[str], folder: Path) -> list[Hurricane]:
    own = [_parsed(entry, "hurricanes") for entry in entries if _ENTRY.fullmatch(entry)]
    return own + [hurricane for path in files(entries, folder) for hurricane in _in_file(path)]


def _struck(record: Record, hurricane: Hurricane) -> pd.Series:
    """Which of the readings it covers."""
    dates, first, last = record.readings.date.dt.normalize(), hurricane.first, hurricane.last
    if record.step == "day":
        if hurricane.whole_year:
            raise InputError(f"hurricanes: {record.station} has daily winds, so give the days of '{hurricane.entry}'.")
        return dates.between(first, last)
    if record.step == "month":
        if hurricane.whole_year:
            raise InputError(
                f"hurricanes: {record.station} has monthly winds, so give the days of '{hurricane.entry}'."
            )
        return dates.dt.to_period("M").between(first.to_period("M"), last.to_period("M"))
    in_year = dates.dt.year.between(first.year, last.year)
    if hurricane.whole_year:
        return in_year
    if in_year.any() and dates.dt.strftime("%m-%d").nunique() == 1:
        raise InputError(
            f"hurricanes: {record.station} has only annual maxima, without their days. If that of {first.year} was a "
            f"hurricane's, list '{record.station} {first.year}' in place of '{hurricane.entry}'."
        )
    return dates.between(first, last)


def without(records: Sequence[Record], hurricanes: Sequence[Hurricane], warnings: list[str]) -> list[Record]:
    names = [record.station for record in records]
    if unknown := [each.station for each in hurricanes if each.station and each.station not in names]:
        raise InputError(f"hurricanes: no station is named '{unknown[0]}'. {suggest(unknown[0], names)}")
    flagged, met = [], set()
    for record in records:
        flag = record.readings.flag.astype(str)
        for hurricane in (each for each in hurricanes if each.station in (None, record.station)):
            if (struck := _struck(record, hurricane)).any():
                flag = flag.mask(struck & (flag == ""), HURRICANE)
                met.add(hurricane)
        flagged.append(replace(record, readings=record.readings.assign(flag=flag)))
    if missed := [each.entry for each in hurricanes if each not in met]:
        more = f" and {len(missed) - 3} more" * (len(missed) > 3)
        warnings.append(f"No wind was recorded in these hurricanes: {', '.join(missed[:3])}{more}. Check the dates.")
    warnings += [LEFT_OUT] * bool(met)
    return flagged
