"""From many files to one record for each station."""

from collections import defaultdict
from dataclasses import replace

import pandas as pd

from ..common.errors import InputError
from .fetch import STATION_ID
from .inventory import INVENTORY, LIST_NAMES, listed
from .locate import Located
from .readers import read_station_file
from .record import NoWind, Record, Unrecognised
from .spec import ClimateSpec


def _joined(parts: list[Record]) -> Record:
    frame = pd.concat([part.readings for part in parts], ignore_index=True).drop_duplicates()
    first, paths = parts[0], tuple(path for part in parts for path in part.paths)
    if first.step == "year" and (twice := frame.assign(year=frame.date.dt.year).duplicated(["year", "kind"])).any():
        files = ", ".join(map(str, paths))
        raise InputError(
            f"{files}: station {first.station} has two maxima for {frame.date[twice].iloc[0].year}. Remove one."
        )
    marked = [part.thunder for part in parts if part.thunder is not None]
    thunder = pd.concat(marked).groupby(level=0).max() if marked else None
    return replace(first, readings=frame, paths=paths, thunder=thunder)


def _placed(record: Record, spec: ClimateSpec) -> Record:
    own = spec.of_station(record.station)
    unplaced = record.latitude is None and STATION_ID.fullmatch(record.station)
    places = listed(record.paths[0].resolve().parent, {record.station}) if unplaced else {}
    known = places[record.station]._asdict() if places else {}
    given = {key: value for key in ("latitude", "longitude") if (value := getattr(own, key)) is not None}
    return replace(record, **(known | given))


def gather(located: Located, spec: ClimateSpec, warnings: list[str]) -> list[Record]:
    """A station's files of one format are joined. Its records in two formats stay apart, for one to be chosen."""
    parts, passed_over = defaultdict(list), []
    for path in located.files:
        if path in located.found and path.name in (*LIST_NAMES, INVENTORY):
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
    if not parts and not located.passed_over:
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
