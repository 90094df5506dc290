"""The weather services' tables. Each is a description of its columns, read by one path."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from ...common.errors import InputError
from ...common.sheets import Column, Source
from ...common.units import SPEED_UNITS
from ..record import DAY_S, GUST, SUSTAINED, Record, readings
from ..spec import ClimateSpec
from . import noaa
from .dates import parse_dates

Columns = Mapping[str, Column]
# Gives a speed column's cells as plain numbers, and their flags.
Unpack = Callable[[Column, Columns], tuple[pd.Series, pd.Series | str]]


def _plain(column: Column, _: Columns) -> tuple[pd.Series, str]:
    return column.cells, ""


def _cdo(column: Column, columns: Columns) -> tuple[pd.Series, pd.Series | str]:
    if (attributes := columns.get(f"{column.name.upper()}_ATTRIBUTES")) is None:
        return column.cells, ""
    return column.cells, attributes.cells.str.split(",").str[1].fillna("").map(noaa.ghcn_flag)


def _isd(column: Column, _: Columns) -> tuple[pd.Series, pd.Series]:
    """The speed and its quality code are the last two of the cell's own fields."""
    parts = column.cells.str.extract(r"(?:^|,)(\d{4}),(\w)$").fillna("")
    column.refuse((parts[0] == "") & (column.cells != ""), "is damaged. Download the file again.")
    return parts[0], parts[1].map(noaa.isd_flag)


def _canada(column: Column, _: Columns) -> tuple[pd.Series, str]:
    return column.cells.str.lstrip("<"), ""  # "<31" is a day observed, under the reporting threshold


@dataclass(frozen=True)
class Format:
    name: str
    station: str
    date: str
    marks: tuple[str, ...]  # any one of these columns, with the two above, identifies the format
    speeds: Mapping[str, tuple[str, float]]  # column: kind and averaging time
    unit: str | None
    missing: tuple[float, ...] = ()
    gusts_only_when_gusty: bool = False
    unpack: Unpack = _plain
    place: tuple[str, str, str] = ("NAME", "LATITUDE", "LONGITUDE")


_PEAK, _REPORTED = (GUST, 3.0), (SUSTAINED, noaa.REPORTED_WIND_S)
_GSOD = {"GUST": _PEAK, "MXSPD": _REPORTED}
_CANADA = "SPD OF MAX GUST (KM/H)"
_CDO_MARKS = (*noaa.ELEMENTS, "AWND", "PRCP", "TMAX")
FORMATS = (
    # The R package GSODR keeps GSOD's column names, but converts to m/s.
    Format("GSODR", "STNID", "YEARMODA", ("MXSPD",), _GSOD, "m/s", (999.9,), True, place=("STN_NAME", "LAT", "LON")),
    Format("GSOD", "STATION", "DATE", ("FRSHTT", "MXSPD"), _GSOD, "knots", (999.9,), True),
    Format("ISD", "STATION", "DATE", ("WND",), {"OC1": _PEAK, "WND": _REPORTED}, "0.1m/s", (9999,), True, _isd),
    Format("Climate Data Online", "STATION", "DATE", _CDO_MARKS, noaa.ELEMENTS, None, (-9999, 9999), unpack=_cdo),
    Format(
        "Iowa Environmental Mesonet",
        "STATION",
        "VALID",
        ("SKNT", "PEAK_WIND_GUST"),
        {"GUST": _PEAK, "PEAK_WIND_GUST": _PEAK, "SKNT": _REPORTED},
        "knots",
        gusts_only_when_gusty=True,
        place=("NAME", "LAT", "LON"),
    ),
    Format("KNMI", "STN", "YYYYMMDD", ("FXX", "FHX", "TG"), {"FXX": _PEAK, "FHX": (SUSTAINED, 3600)}, "0.1m/s"),
    Format("DWD", "STATIONS_ID", "MESS_DATUM", ("EOR",), {"FX": _PEAK, "FM": (SUSTAINED, DAY_S)}, "m/s", (-999,)),
    Format(
        "Environment Canada",
        "CLIMATE ID",
        "DATE/TIME",
        (_CANADA,),
        {_CANADA: _PEAK},
        "km/h",
        unpack=_canada,
        place=("STATION NAME", "LATITUDE (Y)", "LONGITUDE (X)"),
    ),
)


def _format_of(header: list[str]) -> Format | None:
    names = {name.upper() for name in header}
    return next((f for f in FORMATS if {f.station, f.date} <= names and names & set(f.marks)), None)


def _date_column(header: list[str]) -> int | None:
    return [name.upper() for name in header].index(found.date) if (found := _format_of(header)) else None


def _place(columns: Columns, layout: Format, line: int) -> tuple[str | None, float | None, float | None]:
    name, *cells = (columns[key].cells[line] if key in columns else "" for key in layout.place)
    north, east = (float(pd.to_numeric(cell.replace(",", "."), errors="coerce")) for cell in cells)
    known = abs(north) <= 90 and abs(east) <= 180 and (north, east) != (0, 0)
    return name or None, north if known else None, east if known else None


def read_published_table(source: Source, spec: ClimateSpec) -> list[Record] | None:
    sheet = source.find_sheet(_date_column)
    if sheet is None or (layout := _format_of(sheet.header)) is None:
        return None
    wanted = {layout.station, layout.date, *layout.place, *layout.speeds, *(f"{s}_ATTRIBUTES" for s in layout.speeds)}
    indices = [index for index, name in enumerate(sheet.header) if name.upper() in wanted]
    columns = {column.name.upper(): column for column in sheet.columns(indices, whole_rows=bool(source.text))}
    dates, parts = parse_dates(columns[layout.date], spec.date_order), []
    for element in layout.speeds.keys() & columns.keys():
        cells, flags = layout.unpack(columns[element], columns)
        values = replace(columns[element], cells=cells).numbers(spec.decimal)
        parts.append(readings(dates, values.mask(values.isin(layout.missing)), *layout.speeds[element], element, flags))
    if not parts:
        return []
    frame, records = pd.concat(parts), []
    stations = columns[layout.station].cells.str.removeprefix("GHCND:")
    for station, lines in stations.groupby(stations):
        rows = frame[frame.index.isin(lines.index)]
        if (unit := layout.unit or spec.of_station(station).units) is None:
            raise InputError(
                f"{source.path}: {layout.name} files do not say their units. Give --units: mph for a standard "
                f"download, m/s for a metric one, or 0.1m/s for the older whole numbers. The median speed here is "
                f"{rows.speed_mph.median():g}."
            )
        rows = rows.assign(speed_mph=rows.speed_mph * SPEED_UNITS[unit]).reset_index(drop=True)
        place, wban = _place(columns, layout, lines.index[0]), noaa.wban_of(station)
        records.append(
            Record(station, layout.name, (source.path,), rows, "day", layout.gusts_only_when_gusty, True, *place, wban)
        )
    return records
