"""Reading any publisher's table, by its layout."""

import copy
import re
from dataclasses import replace

import pandas as pd

from ...common.errors import InputError
from ...common.sheets import Column, Sheet, Source, words
from ...common.units import SPEED_UNITS
from ..record import GUST, Record, on_the_globe, readings
from ..spec import ClimateSpec
from . import noaa
from .dates import checked_dates, parse_dates
from .layout import Columns, Layout, Speed, key_of
from .names import GUST_WORDS, all_spaced, speed_unit_in
from .publishers import CLIMATE_DATA_ONLINE, GHCN_DAILY_WIDE, LAYOUTS
from .thunder import thunder_days

NAME_KEYS = ("NAME", "STATION_NAME", "STN_NAME", "NOM_USUEL")
NORTH_KEYS, EAST_KEYS = ("LATITUDE", "LAT", "Y"), ("LONGITUDE", "LON", "X")
TOP_CHARACTERS = 50_000


def _layout_of(header: list[str]) -> Layout | None:
    keys = [key_of(name) for name in header]
    return next((layout for layout in LAYOUTS if layout.matches(keys)), None)


def _date_column(header: list[str]) -> int | None:
    keys = [key_of(name) for name in header]
    return keys.index(layout.date_in(keys)[0]) if (layout := _layout_of(header)) else None


def _unwrapped(source: Source) -> Source:
    """A BADC-CSV file has its table between the lines 'data' and 'end data'. Lines keep their numbers."""
    if "BADC-CSV" not in source.text[:200] or not (start := re.search(r'(?m)^"?data\W*?$', source.text)):
        return source
    table, ends = re.subn(r'(?m)^"?end\sdata\W*?$', "", source.text[start.end() :])
    if not ends:
        raise InputError(f"{source.path}: is cut short, since it lacks the line 'end data'. Download the file again.")
    inner = copy.copy(source)
    inner.text = "\n" * source.text.count("\n", 0, start.end()) + table
    return inner


def _speeds_to_read(layout: Layout, sheet: Sheet, spec: ClimateSpec) -> list[Speed] | None:
    """None if the speeds are in a column that the publisher does not have, so that the table is the user's own."""
    keys = {key_of(name) for name in sheet.header}
    speeds = [speed for speed in layout.speeds if speed.column in keys]
    if not (asked := keys & {key_of(name) for name in spec.column or ()}):
        return None if not speeds and any(GUST_WORDS & set(words(name)) for name in sheet.header) else speeds
    if asked - {speed.column for speed in speeds}:
        return None
    chosen = [replace(speed, unless=None) for speed in speeds if speed.column in asked]
    checks = [speed for speed in speeds if speed.kind != GUST and speed.column not in asked]
    return chosen + checks if any(speed.kind == GUST for speed in chosen) else chosen


def _columns(source: Source, sheet: Sheet, layout: Layout, speeds: list[Speed]) -> Columns:
    keys = [key_of(name) for name in sheet.header]
    wanted = {*layout.stations, *layout.date_in(keys), *NAME_KEYS, *NORTH_KEYS, *EAST_KEYS}
    wanted |= {key for speed in speeds for key in (speed.column, layout.quality.format(speed.column))}
    others = "|".join([*layout.weather, layout.also_reads])
    indices = {key: keys.index(key) for key in keys if key and (key in wanted or re.fullmatch(others, key))}
    return dict(zip(indices, sheet.columns(list(indices.values()), whole_rows=bool(source.text)), strict=True))


def _first(columns: Columns, keys: tuple[str, ...]) -> Column | None:
    return next((columns[key] for key in keys if key in columns), None)


def _dates(columns: Columns, layout: Layout, spec: ClimateSpec) -> pd.Series:
    parts = [columns[key] for key in layout.date_in(list(columns))]
    if len(parts) == 1:
        return parse_dates(parts[0], spec.date_order)
    year, month, day = (part.numbers(".") for part in parts)
    year = year.mask(year.between(70, 99), year + 1900)  # NDBC wrote two digits until 1998
    return checked_dates(parts[0], pd.DataFrame({"year": year, "month": month, "day": day}))


def _readings(speed: Speed, layout: Layout, columns: Columns, dates: pd.Series, spec: ClimateSpec) -> pd.DataFrame:
    """One column's readings by line, with their `unit` where the file or the layout gives it."""
    column, quality = columns[speed.column], columns.get(layout.quality.format(speed.column))
    cells = column.cells[~column.cells.isin(("", layout.blank))]
    codes = quality.cells if quality else pd.Series("", cells.index)
    if speed.pattern:
        fields = cells.str.extract(speed.pattern if speed.in_text else f"^{speed.pattern}")
        if not speed.in_text:
            column.refuse(fields.speed.isna() & ~cells.isin(("NA", "M")), "is damaged. Download the file again.")
        fields = fields[fields.type.isin(list(speed.types))] if speed.types else fields.dropna(subset="speed")
        cells, codes = fields.speed, fields.get("code", codes)
    values = replace(column, cells=cells).numbers(spec.decimal)
    values = values[~values.isin(layout.missing)] * speed.scale
    if speed.unless and speed.unless in columns:
        values = values[columns[speed.unless].numbers(spec.decimal)[values.index].isna()]
    days, codes = dates[values.index], codes[values.index]
    if speed.sums_up_day:
        stamps = columns[layout.date_in(list(columns))[0]].cells[values.index]
        days = days.mask(stamps.str.contains(r"[T ](?:0?\d|1[01]):"), days - pd.Timedelta(days=1))
    flags = codes.map({code: layout.flag(code) for code in codes.unique()}).astype(str)
    unit = speed_unit_in(column.name.partition("(")[2] or column.name.partition("[")[2]) or speed.unit or layout.unit
    return readings(days, values, speed.kind, speed.seconds, speed.column, flags).assign(unit=unit)


def _in_mph(rows: pd.DataFrame, source: Source, layout: Layout, stated: str | None) -> pd.DataFrame:
    if stated is None and rows.unit.isna().any():
        older = ", or 0.1m/s for the older whole numbers" if layout is CLIMATE_DATA_ONLINE else ""
        metric = "m/s" if layout.anonymous is None else "km/h or m/s"
        raise InputError(
            f"{source.path}: this {layout.name} file does not say its units. Give --units: mph for a standard "
            f"download, {metric} for a metric one{older}. The median speed here is {rows.speed_mph.median():g}."
        )
    if stated and len(own := set(rows.unit.dropna())) == 1 and stated not in own and rows.unit.notna().all():
        source.warnings.append(f"{layout.name} files are read in their own unit, {own.pop()}, and not in {stated}.")
    factors = rows.unit.map(SPEED_UNITS).astype(float).fillna(SPEED_UNITS[stated or "mph"])
    return rows.assign(speed_mph=rows.speed_mph * factors.to_numpy()).drop(columns="unit")


def _stations(source: Source, layout: Layout, columns: Columns, lines: pd.Index) -> pd.Series:
    if column := _first(columns, layout.stations):
        column.refuse(column.cells == "", "names no station. Fill in the cell.")
        return all_spaced(column.cells).str.removeprefix("GHCND:")
    north, east = _first(columns, NORTH_KEYS), _first(columns, EAST_KEYS)
    if north and east:  # a point of a model's grid
        return north.numbers().map("{:g}".format) + "," + east.numbers().map("{:g}".format)
    named = re.match(layout.anonymous or "", source.path.name)
    return pd.Series(named[0] if named else source.path.name, lines)


def _place(
    source: Source, layout: Layout, columns: Columns, line: int
) -> tuple[str | None, float | None, float | None]:
    name, *cells = (
        c.cells[line] if (c := _first(columns, keys)) else "" for keys in (NAME_KEYS, NORTH_KEYS, EAST_KEYS)
    )
    if layout.place_above and (above := re.search(layout.place_above, source.text[:TOP_CHARACTERS])):
        cells = list(above.groups())
    north, east = (float(pd.to_numeric(cell.replace(",", "."), errors="coerce")) for cell in cells)
    latitude, longitude = on_the_globe(north, east)
    return name or None, latitude, longitude


def _weather_marks(layout: Layout, columns: Columns) -> pd.Series:
    """By line, for each cell that marks any weather, whether it is thunder."""
    marks = [pd.Series([], dtype=bool)]
    for key, column in columns.items():
        if thunder := next((code for name, code in layout.weather.items() if re.fullmatch(name, key)), None):
            cells = column.cells[~column.cells.str.fullmatch(layout.no_weather)]
            marks.append(cells.map({c: bool(re.search(thunder, c)) for c in cells.unique()}).astype(bool))
    return pd.concat(marks)


def _is_whole_ghcn(source: Source, columns: Columns, speeds: list[Speed]) -> bool:
    padded = re.search(r',"  +\d+",', source.text[:TOP_CHARACTERS])
    return bool(padded) and not any(
        columns[speed.column].cells.str.contains(".", regex=False).any() for speed in speeds
    )


def read_published_table(source: Source, spec: ClimateSpec) -> list[Record] | None:
    sheet = _unwrapped(source).find_sheet(_date_column)
    if sheet is None or (layout := _layout_of(sheet.header)) is None:
        return None
    if not (speeds := _speeds_to_read(layout, sheet, spec)):
        return None if speeds is None else []
    columns = _columns(source, sheet, layout, speeds)
    if layout is CLIMATE_DATA_ONLINE and _is_whole_ghcn(source, columns, speeds):
        layout = GHCN_DAILY_WIDE
    dates, marks = _dates(columns, layout, spec), _weather_marks(layout, columns)
    frame, records = pd.concat([_readings(speed, layout, columns, dates, spec) for speed in speeds]), []
    for station, days in dates.groupby(_stations(source, layout, columns, dates.index)):
        rows = _in_mph(frame[frame.index.isin(days.index)], source, layout, spec.of_station(station).units)
        rows = (layout.amend(rows, days, columns) if layout.amend else rows).reset_index(drop=True)
        own = marks[marks.index.isin(days.index)]
        records.append(
            Record(
                station,
                layout.name,
                (source.path,),
                rows,
                "day",
                layout.gusts_only_when_gusty,
                True,
                *_place(source, layout, columns, days.index[0]),
                wban=noaa.wban_of(station),
                thunder=thunder_days(days, own.set_axis(pd.DatetimeIndex(days[own.index]))),
            )
        )
    if layout.caution:
        source.warnings.append(f"{layout.name}'s {layout.caution}")
    return records
