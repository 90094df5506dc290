"""From many files to one record for each station."""

import csv
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..common.errors import InputError
from .fetch import STATION_LIST
from .locate import Located
from .readers import read_station_file
from .record import NoWind, Record, Unrecognised
from .spec import ClimateSpec

LIST_NAMES = (STATION_LIST, "ghcnd_stations.csv")


def _joined(parts: list[Record]) -> Record:
    frame = pd.concat([part.readings for part in parts], ignore_index=True).drop_duplicates()
    first, paths = parts[0], tuple(path for part in parts for path in part.paths)
    if first.step == "year" and (twice := frame.assign(year=frame.date.dt.year).duplicated(["year", "kind"])).any():
        files = ", ".join(map(str, paths))
        raise InputError(
            f"{files}: station {first.station} has two maxima for {frame.date[twice].iloc[0].year}. Remove one."
        )
    return replace(first, readings=frame, paths=paths)


def _listed(path: Path, station: str) -> dict[str, object]:
    """A station's name and place from NOAA's list, or a CSV of it, beside the file or one folder up."""
    for candidate in (folder / name for folder in path.resolve().parents[:2] for name in LIST_NAMES):
        try:
            with candidate.open(encoding="utf-8-sig", errors="replace") as lines:
                if candidate.suffix == ".csv":
                    row = next(row for row in csv.DictReader(lines) if row["station"] == station)
                    return {"name": row["name"], "latitude": float(row["lat"]), "longitude": float(row["lon"])}
                line = next(line for line in lines if line.startswith(station))
                return {"name": line[41:71].strip(), "latitude": float(line[12:20]), "longitude": float(line[21:30])}
        except (OSError, StopIteration, KeyError, ValueError):
            continue  # a place only serves the map
    return {}


def _placed(record: Record, spec: ClimateSpec) -> Record:
    own = spec.of_station(record.station)
    known = _listed(record.paths[0], record.station) if record.format == "GHCN-Daily" else {}
    given = {key: value for key in ("latitude", "longitude") if (value := getattr(own, key)) is not None}
    return replace(record, **(known | given))  # type: ignore[arg-type]


def gather(located: Located, spec: ClimateSpec, warnings: list[str]) -> list[Record]:
    """A station's files of one format are joined. Its records in two formats stay apart, for one to be chosen."""
    parts, passed_over = defaultdict(list), []
    for path in located.files:
        if path in located.found and path.name in LIST_NAMES:
            continue
        try:
            records, notes = read_station_file(path, spec)
        except (NoWind, Unrecognised) as error:
            if isinstance(error, Unrecognised) and path in located.named:
                raise
            passed_over.append(error)
            continue
        warnings += notes
        for record in records:
            # A table without a station column is named for its file, and two folders may hold the same name.
            by_file = record.station == path.name.partition(".")[0] and record.step == "year"
            parts[record.station, record.format, record.step, path if by_file else None].append(record)
    if not parts:
        raise passed_over[0] if passed_over else InputError("no station files were found. Check the path.")
    warnings += [f"{error} It was passed over." for error in passed_over]
    taken = [key[0] for key in parts]
    return [
        _placed(
            replace(_joined(group), station=f"{path.parent.name}/{name}" if path and taken.count(name) > 1 else name),
            spec,
        )
        for (name, _, _, path), group in parts.items()
    ]
