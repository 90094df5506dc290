"""From many files to one record for each station."""

from collections import Counter, defaultdict
from dataclasses import replace

import pandas as pd

from ..common.errors import InputError
from .fetch import STATION_ID
from .inventory import INVENTORY, LIST_NAMES, listed
from .locate import Located
from .readers import read_station_file
from .record import NoWind, Record, Unrecognised
from .spec import ClimateSpec

SHARED_DAYS = 2  # at which files of one station may be cut, each with a part of the day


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


def _disagree(parts: list[Record]) -> bool:
    """Whether they give other speeds on most of the days that they share."""
    fastest = pd.concat([part.readings.groupby(["date", "element"]).speed_mph.max() for part in parts])
    days = fastest.groupby(level=[0, 1])
    differs = ((days.max() - days.min())[days.size() > 1] > 0).groupby(level=0).any()
    return bool(differs.sum() > SHARED_DAYS and differs.mean() > 0.5)


def _set_apart(parts: list[Record], warnings: list[str]) -> list[Record]:
    """Of records of one name and format, those that are stations of their own: files may share a name by chance."""
    by_file = [part for part in parts if part.station == part.paths[0].name.partition(".")[0]]
    if parts[0].step == "year":
        return by_file
    if len(by_file) < 2 or not _disagree(by_file):
        return []
    files = ", ".join(str(part.paths[0]) for part in by_file)
    warnings.append(f"{files}: give different speeds for the same days, so each is taken as a station.")
    return by_file


def _renamed(records: list[Record]) -> list[Record]:
    """By their folders, or else by their files' whole names."""
    paths = [record.paths[0] for record in records]
    forms = ([f"{record.paths[0].parent.name}/{record.station}" for record in records], [path.stem for path in paths])
    names = next((names for names in forms if len(set(names)) == len(names)), [*map(str, paths)])
    return [replace(record, station=name) for record, name in zip(records, names, strict=True)]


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
            parts[record.station, record.format, record.step].append(record)
    if not parts and not located.passed_over:
        raise passed_over[0] if passed_over else InputError("no station files were found. Check the path.")
    warnings += [f"{error} It was passed over." for error in passed_over]
    taken, stations = Counter(name for (name, *_), group in parts.items() for _ in group), []
    for (name, *_), group in parts.items():
        apart = _set_apart(group, warnings)
        together = [part for part in group if not any(part is each for each in apart)]
        stations += [_joined([part]) for part in (_renamed(apart) if taken[name] > 1 else apart)]
        stations += [_joined(together)] if together else []
    return [_placed(record, spec) for record in stations]
