"""The formats that are laid out by position: GHCN-Daily, GSOD `.op`, raw ISD, ISD-Lite and NIST's Dataplot files."""

import datetime
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import pandas as pd

from ...common.errors import InputError
from ...common.sheets import Source
from ...common.units import SPEED_UNITS
from ..record import FASTEST_MILE, GUST, SUSTAINED, Record
from ..spec import ClimateSpec
from . import noaa

# station, date, speed, kind, seconds, element, flag
Reading = tuple[str, datetime.date, float, str, float, str, str]
COLUMNS = ["station", "date", "speed_mph", "kind", "seconds", "element", "flag"]

DLY_LINE = re.compile(r"[A-Z]{2}[\w-]{9}\d{6}[A-Z][\w*]{3}[ \d-]{5}")
DLY_WIDTH = 266  # an editor may have trimmed the last three blank flags
ISD_LINE = re.compile(r"\d{4}[\dA-Z]\d{22}.[+-]\d{5}[+-]\d{6}")
ISD_WIDTH = 105
ISD_GUST = re.compile(r"OC1(\d{4})(\w)")
ISD_REMARKS = re.compile(r"REM|EQD|QNN")
LITE_LINE = re.compile(r"\d{4} \d\d \d\d \d\d(?: +-?\d+){8} *(?:\n|$)")


def _date(digits: str) -> datetime.date:
    return datetime.date(int(digits[:4]), int(digits[4:6]), int(digits[6:8]))


def _read(
    source: Source, name: str, unit: str, parse: Callable[[str], Iterable[Reading]], gusty: bool = False
) -> list[Record]:
    rows: list[Reading] = []
    for number, line in enumerate(io.StringIO(source.text), 1):
        try:
            rows += parse(line.rstrip("\n")) if line.strip() else ()
        except (ValueError, IndexError):
            raise InputError(f"{source.path}, line {number}: cut short or damaged. Download the file again.") from None
    frame = pd.DataFrame(rows, columns=COLUMNS)
    frame = frame.assign(date=pd.to_datetime(frame.date), speed_mph=frame.speed_mph * SPEED_UNITS[unit])
    return [
        Record(station, name, (source.path,), group.drop(columns="station"), "day", gusty, wban=noaa.wban_of(station))
        for station, group in frame.groupby("station")
    ]


def _dly_line(line: str) -> Iterator[Reading]:
    if len(line) < DLY_WIDTH or not DLY_LINE.match(line):
        raise ValueError
    if (element := line[17:21]) in noaa.ELEMENTS:
        for day in range(31):
            field = line[21 + 8 * day : 29 + 8 * day]
            if (value := int(field[:5])) != -9999:
                date = _date(f"{line[11:17]}{day + 1:02}")
                yield line[:11], date, value, *noaa.ELEMENTS[element], element, noaa.ghcn_flag(field[6:7])


def read_dly(source: Source, spec: ClimateSpec) -> list[Record] | None:
    return _read(source, "GHCN-Daily", "0.1m/s", _dly_line) if DLY_LINE.match(source.text.lstrip("\n")) else None


def _op_line(line: str) -> Iterator[Reading]:
    if line.startswith("STN---"):
        return
    if len(line) < 100:
        raise ValueError
    for element, field, kind, seconds in (
        ("MXSPD", line[88:93], SUSTAINED, noaa.REPORTED_WIND_S),
        ("GUST", line[95:100], GUST, 3.0),
    ):
        if float(field) != 999.9:
            yield line[:6] + line[7:12], _date(line[14:22]), float(field), kind, seconds, element, ""


def read_gsod_op(source: Source, spec: ClimateSpec) -> list[Record] | None:
    return _read(source, "GSOD", "knots", _op_line, gusty=True) if source.text.startswith("STN--- WBAN") else None


def _isd_line(line: str) -> Iterator[Reading]:
    if len(line) < ISD_WIDTH or not ISD_LINE.match(line):
        raise ValueError
    station, date = line[4:15], _date(line[15:23])
    if line[65:69] != "9999":
        yield station, date, int(line[65:69]), SUSTAINED, noaa.REPORTED_WIND_S, "WND", noaa.isd_flag(line[69])
    gust = ISD_GUST.search(ISD_REMARKS.split(line[ISD_WIDTH:])[0])
    if gust and gust[1] != "9999":
        yield station, date, int(gust[1]), GUST, 3.0, "OC1", noaa.isd_flag(gust[2])


def read_isd(source: Source, spec: ClimateSpec) -> list[Record] | None:
    if not ISD_LINE.match(text := source.text):
        return None
    records = _read(source, "ISD", "0.1m/s", _isd_line, gusty=True)
    if len(records) != 1 or text[28:34] == "+99999":
        return records
    return [replace(records[0], latitude=int(text[28:34]) / 1000, longitude=int(text[34:41]) / 1000)]


def read_isd_lite(source: Source, spec: ClimateSpec) -> list[Record] | None:
    if not LITE_LINE.match(source.text):
        return None
    named = re.match(r"(\w{6})-(\d{5})-\d{4}", source.path.name)  # only the file's name says which station it is
    station = named[1] + named[2] if named else source.path.name

    def parse(line: str) -> Iterator[Reading]:
        if not LITE_LINE.match(line):
            raise ValueError
        if (speed := int((fields := line.split())[8])) != -9999:
            yield station, _date("".join(fields[:3])), speed, SUSTAINED, noaa.REPORTED_WIND_S, "speed", ""

    return _read(source, "ISD-Lite", "0.1m/s", parse)


def read_nist(source: Source, spec: ClimateSpec) -> list[Record] | None:
    top = source.text[:3000]
    if not (re.search(r"VARIABLE 1 *= FASTEST MILE WIND SPEED \(MPH\)", top) and re.search(r"VARIABLE 2 *= YEAR", top)):
        return None
    in_data = False

    def parse(line: str) -> Iterator[Reading]:
        nonlocal in_data
        if in_data:
            speed, year = map(float, line.split())
            date = datetime.date(int(year), 1, 1)
            yield source.path.stem, date, speed, SUSTAINED, FASTEST_MILE, "fastest mile", ""
        in_data = in_data or line.lstrip().startswith("-----")

    return [replace(record, step="year") for record in _read(source, "NIST", "mph", parse)]
