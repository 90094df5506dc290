"""The formats that are read line by line: GHCN-Daily, GSOD `.op`, raw ISD, ISD-Lite and NIST's Dataplot files."""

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
from .thunder import thunder_days

# station, date, speed, kind, seconds, element, flag
Reading = tuple[str, datetime.date, float, str, float, str, str]
COLUMNS = ["station", "date", "speed_mph", "kind", "seconds", "element", "flag"]
WEATHER = "weather"  # the kind of a row that marks weather, and whose speed is 1 for thunder

DLY_LINE = re.compile(r"[A-Z]{2}[\w-]{9}\d{6}[A-Z][\w*]{3}[ \d-]{5}")
DLY_WIDTH = 266  # an editor may have trimmed the last three blank flags
# One value a line: id, date, element, value, three flags and the time. A header is optional.
LONG_LINE = re.compile(
    r"([A-Z]{2}[\w-]{9}),(\d{4}-?\d\d-?\d\d),([A-Z][\w*]{3}),(-?\d+),[^,]*,([^,]*),[^,]*(?:,[^,]*)?,*"
)
LONG_HEADER = re.compile(r"(?:ID|STATION\w*),[^,]*,ELEMENT,\w*VALUE,M.?FLAG,Q.?FLAG,.*", re.IGNORECASE)
AS_PLAIN_CSV = str.maketrans(";\t|", ",,,", "\"' \xa0")
ISD_LINE = re.compile(r"\d{4}[\dA-Z]\d{22}.[+-]\d{5}[+-]\d{6}")
ISD_WIDTH = 105
ISD_GROUPS = [(group, re.compile(f"{group.column}{group.pattern}")) for group in noaa.ISD_GROUPS]
ISD_WEATHER = re.compile("|".join(rf"{name}\d\d" for name in noaa.ISD_WEATHER))
ISD_THUNDER = re.compile("|".join(name + code for name, code in noaa.ISD_WEATHER.items()))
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
    records = []
    for station, group in frame.assign(date=pd.to_datetime(frame.date)).groupby("station"):
        marks, winds = group[group.kind == WEATHER], group[group.kind != WEATHER].drop(columns="station")
        thunder = thunder_days(winds.date, marks.set_index("date").speed_mph > 0)
        winds = winds.assign(speed_mph=winds.speed_mph * SPEED_UNITS[unit])
        records.append(
            Record(station, name, (source.path,), winds, "day", gusty, wban=noaa.wban_of(station), thunder=thunder)
        )
    return records


def _weather(station: str, date: datetime.date, thunder: bool) -> Reading:
    return station, date, float(thunder), WEATHER, 0.0, "", ""


def _ghcn_value(station: str, digits: str, element: str, value: int, quality: str) -> Iterator[Reading]:
    if element in noaa.ELEMENTS and value != -9999:
        yield station, _date(digits), value, *noaa.ELEMENTS[element], element, noaa.ghcn_flag(quality)
    elif element.startswith("WT") and value > 0 and not quality.strip():
        yield _weather(station, _date(digits), element == noaa.GHCN_THUNDER)


def _dly_line(line: str) -> Iterator[Reading]:
    if len(line) < DLY_WIDTH or not DLY_LINE.match(line):
        raise ValueError
    if (element := line[17:21]) in noaa.ELEMENTS or element.startswith("WT"):
        for day in range(31):
            field = line[21 + 8 * day : 29 + 8 * day]
            if (value := int(field[:5])) != -9999:
                yield from _ghcn_value(line[:11], f"{line[11:17]}{day + 1:02}", element, value, field[6:7])


def read_dly(source: Source, spec: ClimateSpec) -> list[Record] | None:
    return _read(source, "GHCN-Daily", "0.1m/s", _dly_line) if DLY_LINE.match(source.text.lstrip("\n")) else None


def _long_line(line: str) -> Iterator[Reading]:
    if match := LONG_LINE.fullmatch(plain := line.translate(AS_PLAIN_CSV)):
        station, date, element, value, quality = match.groups()
        yield from _ghcn_value(station, date.replace("-", ""), element, int(value), quality.replace("NA", ""))
    elif plain.strip(",") and not LONG_HEADER.fullmatch(plain):
        raise ValueError


def read_ghcn_csv(source: Source, spec: ClimateSpec) -> list[Record] | None:
    first = source.text[:500].lstrip().partition("\n")[0].translate(AS_PLAIN_CSV)
    is_ours = LONG_LINE.fullmatch(first) or LONG_HEADER.fullmatch(first)
    return _read(source, "GHCN-Daily", "0.1m/s", _long_line) if is_ours else None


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
    if "1" in (events := line[132:138]):  # fog, rain, snow, hail, thunder and tornado
        yield _weather(line[:6] + line[7:12], _date(line[14:22]), events[4] == "1")


def read_gsod_op(source: Source, spec: ClimateSpec) -> list[Record] | None:
    return _read(source, "GSOD", "knots", _op_line, gusty=True) if source.text.startswith("STN--- WBAN") else None


def _isd_line(line: str) -> Iterator[Reading]:
    if len(line) < ISD_WIDTH or not ISD_LINE.match(line):
        raise ValueError
    station, date = line[4:15], _date(line[15:23])
    if line[65:69] != "9999":
        yield station, date, int(line[65:69]), SUSTAINED, noaa.REPORTED_WIND_S, "WND", noaa.isd_flag(line[69])
    extra = ISD_REMARKS.split(line[ISD_WIDTH:])[0]
    for group, pattern in ISD_GROUPS:
        found = pattern.search(extra) if group.column in extra else None
        if found and set(found["speed"]) != {"9"} and (not group.types or found["type"] in group.types):
            day = date - datetime.timedelta(days=group.sums_up_day and line[23:25] < "12")
            speed, flag = int(found["speed"]) * group.scale, noaa.isd_flag(found["code"])
            yield station, day, speed, group.kind, group.seconds, group.column, flag
    if ISD_WEATHER.search(extra):
        yield _weather(station, date, bool(ISD_THUNDER.search(extra)))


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
