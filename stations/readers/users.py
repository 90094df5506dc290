"""A user's own table of dates or years and speeds."""

import re
from dataclasses import replace
from typing import Literal

import pandas as pd

from ...common.errors import InputError
from ...common.sheets import Column, Source, words
from ...common.units import SPEED_UNITS
from ..record import FIRST_NUMBERED_YEAR, GUST, SUSTAINED, UNSTATED, Record, on_the_globe, readings
from ..spec import ClimateSpec
from .dates import checked_dates, parse_dates
from .headers import MEAN_WORDS, own_name, roles_in, speed_columns, time_column, unread_stations
from .names import GUST_WORDS, all_spaced, speed_units_in

OTHER_UNITS = re.compile(r"\b(ft s|ft sec|fps|feet per second|cm s|bft)\b")
SENTINELS = (999, 999.9, 9999, 9999.9, 99999)


def _whole(column: Column, low: int, high: int, what: str) -> pd.Series:
    values = column.numbers(".")
    column.refuse((values % 1 != 0) | ~values.between(low, high), f"is not {what}. Correct it, or remove the row.")
    return values


def _dates(time: Column, columns: dict[str, Column], spec: ClimateSpec) -> tuple[pd.Series, bool]:
    """Each row's date, and whether the table gives years alone."""
    if time is columns.get("number"):
        years = _whole(time, 0, 500, "a year's number") + FIRST_NUMBERED_YEAR
    elif time is columns.get("year") or time.cells.str.fullmatch(r"\d{4}").all():
        years = _whole(time, 1700, 2300, "a four-digit year")
    else:
        return parse_dates(time, spec.date_order), False
    month = _whole(columns["month"], 1, 12, "a month's number") if "month" in columns else 1
    day = _whole(columns["day"], 1, 31, "a day of a month") if "day" in columns and "month" in columns else 1
    return checked_dates(time, pd.DataFrame({"year": years, "month": month, "day": day})), "month" not in columns


def _step(dates: pd.Series, stations: pd.Series) -> Literal["day", "month", "year"]:
    """For the whole file: the one row of a misspelt station must not pass for an annual maximum."""
    rows = pd.DataFrame({"station": stations, "year": dates.dt.year, "month": dates.dt.month})
    if not rows.duplicated(["station", "year"]).any():
        return "year"
    return "day" if rows.duplicated().any() else "month"


def _unit(source: Source, column: Column, stated: str | None) -> str:
    named = speed_units_in(column.name)
    if len(named) > 1 and stated not in named:
        raise InputError(
            f"{source.path}: column '{column.name}' names {' and '.join(named)}. Say which it is in, with --units."
        )
    if not named and OTHER_UNITS.search(" ".join(words(column.name))):
        raise InputError(
            f"{source.path}: column '{column.name}' is in a unit that cannot be read. "
            "Convert it to mph, m/s, km/h or knots, and name that in the header."
        )
    unit = named[0] if len(named) == 1 else None
    if unit and stated and unit != stated:
        source.warnings.append(
            f"{source.path}: '{column.name}' is read in {unit}, as its header says, not in {stated}."
        )
    if (unit := unit or stated) is None:
        raise InputError(
            f"{source.path}: column '{column.name}' has no unit. Name it in the header, as in '{column.name} (mph)', "
            "or give --units mph, m/s, km/h or knots."
        )
    return unit


def _speeds(source: Source, column: Column, unit: str) -> tuple[pd.Series, pd.Series]:
    values = column.numbers(source.options.decimal)
    flags = (values.isin(SENTINELS) | (values < 0)).map({True: "a code for a missing value", False: ""})
    return values * SPEED_UNITS[unit], flags


def _places(columns: dict[str, Column], decimal: str | None) -> dict[int, tuple[float | None, float | None]]:
    """By line, where a row has one."""
    if not {"latitude", "longitude"} <= columns.keys():
        return {}
    north, east = columns["latitude"].numbers(decimal), columns["longitude"].numbers(decimal)
    places = zip(north.index, map(on_the_globe, north, east), strict=True)
    return {line: place for line, place in places if None not in place}


def read_users_table(source: Source, spec: ClimateSpec) -> list[Record] | None:
    if (sheet := source.find_sheet(time_column)) is None:
        return None
    roles, (chosen, checks) = roles_in(sheet.header), speed_columns(sheet, spec)
    indices = [*roles.values(), *chosen, *checks]
    by_index = dict(zip(indices, sheet.columns(indices), strict=True))
    columns, time = {role: by_index[i] for role, i in roles.items()}, by_index[time_column(sheet.header) or 0]
    dates, years_alone = _dates(time, columns, spec)
    if "station" in columns:
        columns["station"].refuse(columns["station"].cells == "", "names no station. Fill in the cell.")
    if not spec.column and (unread := unread_stations(sheet.header, chosen)):
        source.warnings.append(
            f"{source.path}: not read: {', '.join(unread)}. If that leaves out a station, name each with --column."
        )
    records, places = [], _places(columns, spec.decimal)
    for column in (by_index[index] for index in chosen):
        alone = (own_name(column.name) or column.name) if len(chosen) > 1 else source.path.name.partition(".")[0]
        names = all_spaced(columns["station"].cells) if "station" in columns else pd.Series(alone, dates.index)
        own, step = set(words(column.name)), _step(dates, names)
        is_gust = own & GUST_WORDS or not own & MEAN_WORDS
        for station, lines in names.groupby(names, sort=False):
            rows, stated = lines.index, spec.of_station(station).units
            if years_alone:
                time.refuse(dates[rows].duplicated(), "appears twice. Give one maximum for each year, or give dates.")
            parts, unit = [], _unit(source, column, stated)
            for source_column in (column, *(by_index[i] for i in checks)):
                own_unit = unit if source_column is column else _unit(source, source_column, stated or unit)
                mph, flags = _speeds(source, replace(source_column, cells=source_column.cells[rows]), own_unit)
                kind = GUST if source_column is column and is_gust else SUSTAINED
                parts.append(readings(dates[rows], mph, kind, UNSTATED, source_column.name, flags))
            if step == "year" and len(blank := rows.difference(parts[0].index)) and len(parts[0]):
                source.warnings.append(
                    f"{source.path}: {station} has no speed on line {', '.join(map(str, blank[:8]))}."
                )
            north, east = next((places[line] for line in rows if line in places), (None, None))
            frame, dated = pd.concat(parts, ignore_index=True), time is not columns.get("number")
            records.append(
                Record(station, "table", (source.path,), frame, step, dated=dated, latitude=north, longitude=east)
            )
    return records
