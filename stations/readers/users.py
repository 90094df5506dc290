"""A user's own table of dates or years and speeds, known by the words in its header."""

import re
from typing import Literal

import pandas as pd

from ...common.errors import InputError, suggest
from ...common.sheets import Column, Sheet, Source, words
from ...common.units import SPEED_UNITS
from ..record import GUST, SUSTAINED, UNSTATED, Record, readings
from ..spec import ClimateSpec
from .dates import checked_dates, parse_dates
from .names import all_spaced, spaced, unit_in

ROLES = {
    "date": {"date", "datetime", "timestamp", "datum", "fecha", "data"},
    "year": {"year", "yr", "jahr", "jaar", "annee", "ano"},
    "month": {"month", "monat", "maand", "mois", "mes"},
    "day": {"day", "tag", "dag", "jour", "dia"},
    "time": {"time", "hour"},
    "number": {"index"},
    "station": {"station", "site", "location"},
    "latitude": {"latitude", "lat"},
    "longitude": {"longitude", "lon"},
}
GUST_WORDS = {"gust", "gusts", "boe", "boen", "windboe", "rafale", "racha", "windstoot"}
MEAN_WORDS = {"sustained", "mean", "avg", "average", "hourly"}
SPEED_WORDS = {"speed", "wind", "windspeed", "velocity", "peak", "max", "maximum"}
OTHER_WORDS = {
    "direction",
    "dir",
    "deg",
    "degrees",
    "temp",
    "temperature",
    "rain",
    "pressure",
    "chill",
}
LABEL_WORDS = {"note", "notes", "comment", "comments", "remarks", "id", "name", "source", "flag", "quality", "height"}
# Other things that weather files hold, and parts of the wind that are not its speed.
OTHER_QUANTITY = re.compile(
    r"\b(t(avg|min|max|mean|mp[cf]?|emp[cf]?|2m|sun|[nxgm])|air ?temp\w*|dew\w*|dwp[tcf]|d2m|humid\w*|rh(um)?|relh|"
    r"prcp|precip\w*|rainfall|snow\w*|snwd|pres|m?slp?|baro\w*|sunshine|solar|radiation|cloud\w*|vis(ibility)?|wave|"
    r"wdir|wd|drct|bearing|[uv]\d+|[uv]wnd|component|eastward|northward|zonal|meridional|factor|std|stdev|count|"
    r"elevation|altitude|qc|hpa|mbar|mm|celsius|fahrenheit|deg[cf])\b|^[uvt]( m s)?$|^(t|rr) (max|min)|\bwind [uv]\b"
)
WEAK_WORDS = {"peak", "max", "maximum"}  # as true of a temperature
QUANTITY_COLUMNS = {"element", "variable", "parameter", "datatype"}
SENTINELS = (999, 999.9, 9999, 9999.9, 99999)
FIRST_NUMBERED_YEAR = 1800  # numbered years are kept as dates from here


def _roles(header: list[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for index, name in enumerate(header):
        own = set(words(name))
        speedy = unit_in(name) or own & (GUST_WORDS | {"speed"})
        for role, names in ROLES.items():
            if own & names and (not speedy or words(name)[0] in ROLES["date"] | ROLES["year"] and "of" in own):
                found.setdefault(role, index)
                break
    return found


def _time_column(header: list[str]) -> int | None:
    roles = _roles(header)
    return next((roles[role] for role in ("date", "year", "day", "time", "month", "number") if role in roles), None)


def _is_other(name: str) -> bool:
    return bool(set(words(name)) & OTHER_WORDS or OTHER_QUANTITY.search(" ".join(words(name))) or set(name) & set("°%"))


def _says_wind(name: str) -> bool:
    own = set(words(name))
    return bool(own & (GUST_WORDS | SPEED_WORDS - WEAK_WORDS | {"sustained"}) or unit_in(name) or not _own_name(name))


def _could_be_station(column: str) -> bool:
    """A height or an averaging time, as in gust_10m, is not a station's name."""
    return not re.fullmatch(r"|\d{1,3}|\d+ ?(m|ft|s|sec|min)|min(imum)?", _own_name(column), re.IGNORECASE)


def _refuse_mixed_quantities(sheet: Sheet) -> None:
    named = [index for index, name in enumerate(sheet.header) if name.casefold() in QUANTITY_COLUMNS]
    for column in sheet.columns(named) if named else ():
        if len(kinds := column.cells.unique()) > 1:
            raise InputError(
                f"{sheet.path}: its rows hold different things, by '{column.name}': {', '.join(kinds[:12])}. "
                "Keep only the rows of the gust."
            )


def _speed_columns(sheet: Sheet, spec: ClimateSpec) -> tuple[list[int], list[int]]:
    """The columns to fit, each a station if there are several, and the sustained wind to check a lone gust by."""
    header, roles = [spaced(name) for name in sheet.header], _roles(sheet.header)
    _refuse_mixed_quantities(sheet)
    if spec.column:
        if unknown := [name for name in spec.column if spaced(name) not in header]:
            raise InputError(f"{sheet.path}: has no column '{unknown[0]}'. {suggest(unknown[0], header)}")
        return [header.index(spaced(name)) for name in spec.column], []
    labels = LABEL_WORDS | ROLES["time"] - {"hour"} | ROLES["station"] | QUANTITY_COLUMNS
    values = [i for i, name in enumerate(header) if name and i not in roles.values() and not set(words(name)) & labels]
    free = [i for i in values if not _is_other(header[i])]
    winds = {i: set(words(header[i])) for i in free if _says_wind(header[i])}
    gusts = [i for i, own in winds.items() if own & GUST_WORDS]
    means = [i for i, own in winds.items() if own & MEAN_WORDS and i not in gusts]
    peaks = [i for i, own in winds.items() if gusts and "peak" in own and i not in gusts]  # may be the faster gust
    chosen = gusts + peaks or [i for i in winds if i not in means] or means
    # Columns that do not say what they hold pass for stations only where nothing hints at other weather.
    if not chosen and free == values and (len(free) == 1 or _is_annual(sheet)):
        chosen = free
    if not chosen:
        raise InputError(
            f"{sheet.path}: has no column that is plainly of wind speeds, only {', '.join(filter(None, header))}. "
            "Name it, or one for each station, with --column."
        )
    if len(chosen) > 1 and ("station" in roles or peaks or not all(_could_be_station(header[i]) for i in chosen)):
        raise InputError(
            f"{sheet.path}: the speed could be in any of {', '.join(header[i] for i in chosen)}. Choose with --column."
        )
    return chosen, means[:1] if len(gusts) == 1 else []


def _is_annual(sheet: Sheet) -> bool:
    (time,) = sheet.columns([_time_column(sheet.header) or 0])
    return bool(time.cells.str.extract(r"(\d{4})")[0].fillna(time.cells).is_unique)


def _own_name(column: str) -> str:
    """What is left of a column's name without the words for speeds and units: a station's name, if anything."""
    generic = GUST_WORDS | MEAN_WORDS | SPEED_WORDS | {"annual", "daily", "s", "m", "h", "km", "per", "in"}
    parts = re.split(r"[\s_/]+", re.sub(r"[(\[].*", "", column))
    return " ".join(part for part in parts if part and part.casefold() not in generic and not unit_in(part))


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


def _speeds(source: Source, column: Column, stated: str | None) -> tuple[pd.Series, pd.Series]:
    unit = unit_in(column.name)
    if unit and stated and unit != stated:
        source.warnings.append(
            f"{source.path}: '{column.name}' is read in {unit}, as its header says, not in {stated}."
        )
    if (unit := unit or stated) is None:
        raise InputError(
            f"{source.path}: column '{column.name}' has no unit. Name it in the header, as in '{column.name} (mph)', "
            "or give --units mph, m/s, km/h or knots."
        )
    values = column.numbers(source.options.decimal)
    flags = (values.isin(SENTINELS) | (values < 0)).map({True: "a code for a missing value", False: ""})
    return values * SPEED_UNITS[unit], flags


def read_users_table(source: Source, spec: ClimateSpec) -> list[Record] | None:
    if (sheet := source.find_sheet(_time_column)) is None:
        return None
    roles, (chosen, checks) = _roles(sheet.header), _speed_columns(sheet, spec)
    indices = [*roles.values(), *chosen, *checks]
    by_index = dict(zip(indices, sheet.columns(indices), strict=True))
    columns, time = {role: by_index[i] for role, i in roles.items()}, by_index[_time_column(sheet.header) or 0]
    dates, years_alone = _dates(time, columns, spec)
    if "station" in columns:
        columns["station"].refuse(columns["station"].cells == "", "names no station. Fill in the cell.")
    records = []
    for column in (by_index[index] for index in chosen):
        alone = (_own_name(column.name) or column.name) if len(chosen) > 1 else source.path.name.partition(".")[0]
        names = all_spaced(columns["station"].cells) if "station" in columns else pd.Series(alone, dates.index)
        own, step = set(words(column.name)), _step(dates, names)
        is_gust = own & GUST_WORDS or not own & MEAN_WORDS
        for station, lines in names.groupby(names, sort=False):
            rows, unit = lines.index, spec.of_station(station).units
            if years_alone:
                time.refuse(dates[rows].duplicated(), "appears twice. Give one maximum for each year, or give dates.")
            parts = []
            for source_column in (column, *(by_index[i] for i in checks)):
                own_rows = Column(source.path, source_column.name, source_column.cells[rows])
                mph, flags = _speeds(
                    source, own_rows, unit or (unit_in(column.name) if source_column is not column else None)
                )
                kind = GUST if source_column is column and is_gust else SUSTAINED
                parts.append(readings(dates[rows], mph, kind, UNSTATED, source_column.name, flags))
            if step == "year" and len(blank := rows.difference(parts[0].index)) and len(parts[0]):
                source.warnings.append(
                    f"{source.path}: {station} has no speed on line {', '.join(map(str, blank[:8]))}."
                )
            north, east = (
                columns[k].numbers(spec.decimal)[rows[0]] if k in columns else None for k in ("latitude", "longitude")
            )
            frame, dated = pd.concat(parts, ignore_index=True), time is not columns.get("number")
            records.append(
                Record(station, "table", (source.path,), frame, step, dated=dated, latitude=north, longitude=east)
            )
    return records
