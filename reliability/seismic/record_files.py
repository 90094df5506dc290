"""Ground motions from PEER .AT2 files and from columns of time and acceleration."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.frames import Array
from ...common.sheets import Source, TableOptions, unit_in, words
from ...common.units import G_PER_UNIT

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
LARGEST_G = 5.0
UPRIGHT = "up|dwn|down|v|ver|vert|vertical|vrt|ud|u-d|z"
VERTICAL_COMPONENT = re.compile(rf"-*({UPRIGHT}|..z)", re.IGNORECASE)  # in a PEER record's title
VERTICAL_WORD = re.compile(rf"{UPRIGHT}|a(cc)?z|[bh][hln]z", re.IGNORECASE)  # in a heading, or ending a file's name


class Record(NamedTuple):
    name: str
    pair: str  # the two components of one recording share it
    dt: float
    acceleration: Array  # in g
    vertical: bool = False


def _numbers(path: Path, number: int, line: str) -> list[float]:
    cells = re.sub(r"(?<=\d)-", " -", line).replace(",", " ").split()  # full columns leave no room before a minus
    if bad := [cell for cell in cells if not re.fullmatch(NUMBER, cell)]:
        raise InputError(f"{path}, line {number}: '{bad[0][:30]}' is not a number. The file is damaged or cut short.")
    return [float(cell.upper().replace("D", "E")) for cell in cells]


def _read_at2(path: Path) -> list[Record]:
    lines = Source(path, TableOptions()).text.lstrip("\n").splitlines()
    sizes = re.findall(NUMBER, lines[3]) if len(lines) > 3 and "NPTS" in lines[3].upper() else []
    if len(sizes) < 2 or not sizes[0].isdigit():
        raise InputError(f"{path}: is no PEER record: its fourth line should give NPTS and DT.")
    if not re.search(r"ACCELERATION.*UNITS\s+OF\s+G\b", lines[2].upper()):
        raise InputError(f"{path}, line 3: should say that the file holds accelerations in units of g.")
    values = [value for number, line in enumerate(lines[4:], 5) for value in _numbers(path, number, line)]
    if len(values) != (stated := int(sizes[0])):
        cure = "The file is cut short" if len(values) < stated else "The count is wrong, or two files are joined"
        raise InputError(f"{path}: its header gives {stated:,} points, but it holds {len(values):,}. {cure}.")
    first, last = " ".join(lines[4:]).upper().split()[:: max(1, stated - 1)][:2] if stated > 1 else ("", "")
    if "E" in first and not re.search(r"E[-+]?\d\d+$", last) and re.search(r"E[-+]?\d\d+$", first):
        raise InputError(f"{path}: its last number, '{last}', is cut short. Download the file again.")
    recording, _, component = lines[1].rpartition(",")
    vertical = bool(VERTICAL_COMPONENT.fullmatch([*component.split(), ""][0]))
    return [Record(path.stem, recording.strip() or path.stem, float(sizes[1]), np.array(values), vertical)]


def _time_column(header: list[str]) -> int | None:
    return next((i for i, name in enumerate(header) if {"t", "time"} & set(words(name)[:1])), None)


def _is_vertical(heading: str) -> bool:
    return any(map(VERTICAL_WORD.fullmatch, words(re.sub(r"(?i)\bu-d\b", "ud", heading))))


def _columns(path: Path, unit: str | None) -> tuple[Array, list[tuple[str, Array]]]:
    """The times, and the named accelerations in g."""
    source = Source(path, TableOptions())
    if sheet := source.find_sheet(_time_column):
        at = _time_column(sheet.header) or 0
        others = [i for i, name in enumerate(sheet.header) if i != at and name]
        others = [i for i in others if not re.match("vel|dis", sheet.header[i].lower())]
        others = [
            i for i in others if unit_in(sheet.header[i], G_PER_UNIT) or "acc" in sheet.header[i].lower()
        ] or others
        columns = sheet.columns([at, *others])
        for column in columns:
            column.refuse(column.numbers().isna(), "is missing. A record can have no gaps.")
        table = np.array([column.numbers() for column in columns])
        table[0] *= unit_in(sheet.header[at], {"ms": 1e-3}) or 1.0
        names = [sheet.header[i] for i in others]
    else:
        lines = [(n, line) for n, line in enumerate(source.text.splitlines(), 1) if line.strip()[:1] not in "#%"]
        if not lines or not re.match(NUMBER, lines[0][1].strip()):
            raise InputError(f"{path}: holds no record. Give columns headed 'time (s)' and 'acceleration (g)'.")
        rows = [_numbers(path, number, line) for number, line in lines]
        if odd := [number for (number, _), row in zip(lines, rows, strict=True) if len(row) != len(rows[0])]:
            raise InputError(f"{path}, line {odd[0]}: has a different number of columns. The file may be cut short.")
        table, names = np.array(rows).T, [f"column {i}" for i in range(2, len(rows[0]) + 1)]
    if not names or sum(not _is_vertical(name) for name in names) > 2:
        raise InputError(f"{path}: should have a column of time, and then one or two of horizontal acceleration.")
    factors = [unit_in(name, G_PER_UNIT) or G_PER_UNIT.get(unit or "") for name in names]
    if None in factors:
        raise InputError(f"{path}: its accelerations have no unit. Put one in the header, or set `record_unit`.")
    return table[0], [(name, values * factor) for name, values, factor in zip(names, table[1:], factors, strict=True)]


def _read_columns(path: Path, unit: str | None) -> list[Record]:
    time, series = _columns(path, unit)
    dt = float(time[-1] - time[0]) / max(1, len(time) - 1)
    if dt <= 0 or np.abs(np.diff(time) - dt).max() > 0.05 * dt:
        raise InputError(f"{path}: its times do not rise in even steps. Look for lost or repeated rows.")
    if len(series) > 1:
        return [Record(f"{path.stem} {name}", path.stem, dt, values, _is_vertical(name)) for name, values in series]
    ((name, values),) = series
    vertical = _is_vertical(name) or bool(re.search(rf"(?i)[-_ ]({VERTICAL_WORD.pattern})$", path.stem))
    return [Record(path.stem, re.sub(r"(?i)[-_](x|y|h1|h2)$", "", path.stem), dt, values, vertical)]


def read_records(path: Path, unit: str | None = None) -> list[Record]:
    records = _read_at2(path) if path.suffix.lower() == ".at2" else _read_columns(path, unit)
    for record in records:
        if not 0 < record.dt <= 0.05:
            raise InputError(f"{path}: its time step is {record.dt:g} s. A record needs one of 0.05 s or less.")
        if not 0 < (peak := np.abs(record.acceleration).max(initial=0)) <= LARGEST_G:
            raise InputError(f"{path}: peaks at {peak:.3g} g, which is no earthquake. Check its unit.")
    return records
