"""Choosing the stations nearest a site that have long records, and saying why each was or was not chosen."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from ..common.errors import InputError
from ..common.frames import Frames
from .coast import miles_between
from .fetch import STATION_ID, fetch_station
from .inventory import Place, fetch_inventory, gust_stations, listed
from .locate import Candidate, Located, locate
from .maxima import Station
from .record import GUST, Record
from .regions import distinct
from .spec import MILES, ClimateSpec

DOWNLOADS_EACH = 3  # for each station wanted, since the inventory does not show a record's gaps
TOO_FAR, ENOUGH = "too far", "enough nearer stations were found"


def _candidate(station: str, place: Place, spec: ClimateSpec, reason: str = "") -> Candidate:
    assert spec.near
    return Candidate(station, place.name, float(miles_between(spec.near, place.latitude, place.longitude)), reason)


def _in_folders(spec: ClimateSpec, folder: Path) -> Located:
    """Files named for a station that NOAA's list puts too far away need not be read."""
    located, by_folder = locate(spec.stations or (), folder), defaultdict[Path, dict[Path, str]](dict)
    for path in located.found:
        if STATION_ID.fullmatch(station := path.name.partition(".")[0]) and station not in spec.station:
            by_folder[path.parent][path] = station
    far: dict[Path, Candidate] = {}
    for parent, stations in by_folder.items():
        places = listed(parent, set(stations.values()))
        known = {path: _candidate(s, places[s], spec, TOO_FAR) for path, s in stations.items() if s in places}
        far |= {path: candidate for path, candidate in known.items() if candidate.miles > spec.near_radius}
    found = [path for path in located.found if path not in far]
    return located._replace(found=found, passed_over=tuple(dict.fromkeys(far.values())))


def _from_noaa(spec: ClimateSpec) -> Located:
    assert spec.near
    warnings, files, passed_over = list[str](), list[Path](), list[Candidate]()
    inventory = fetch_inventory(warnings)
    rows = gust_stations(inventory)
    rows = rows.assign(miles=miles_between(spec.near, rows.latitude, rows.longitude)).sort_values("miles")
    beyond = rows[(rows.miles > spec.near_radius) & (rows.years >= spec.near_years)].head(1)
    for row in pd.concat([rows[rows.miles <= spec.near_radius], beyond]).itertuples():
        if row.miles > spec.near_radius:
            reason = TOO_FAR
        elif row.years < spec.near_years:
            reason = f"NOAA lists gusts in only {row.years:.0f} years, under {spec.near_years}"
        elif len(files) >= DOWNLOADS_EACH * spec.near_count:
            reason = "not downloaded, as many are nearer"
        else:
            try:
                files.append(fetch_station(row.Index, warnings))
                continue
            except InputError:  # a failed download stops the run, lest the choice depend on luck
                reason = "NOAA has no file for it"
        passed_over.append(Candidate(row.Index, None, row.miles, reason))
    places = listed(inventory.parent, {candidate.station for candidate in passed_over})
    named = (c._replace(name=places[c.station].name) if c.station in places else c for c in passed_over)
    return Located([], files, warnings, tuple(named))


def locate_near(spec: ClimateSpec, folder: Path) -> Located:
    """The files that may hold the nearest stations."""
    located = _in_folders(spec, folder) if spec.stations else _from_noaa(spec)
    if not located.files:
        raise none_near(spec, located.passed_over)
    return located


def none_near(spec: ClimateSpec, candidates: Sequence[Candidate]) -> InputError:
    def far(miles: float) -> str:
        return f"{miles:,.0f} miles ({MILES.show(miles, 'si', ',.0f')})"

    assert spec.near
    nearest = [
        f"{c.station}{f' at {far(c.miles)}' * math.isfinite(c.miles)}: {c.reason}"
        for c in sorted(candidates, key=lambda c: c.miles)[:3]
    ]
    return InputError(
        f"no station within {far(spec.near_radius)} of {spec.near[0]:g}, {spec.near[1]:g} has {spec.near_years} "
        f"usable years of gusts.{' The nearest: ' * bool(nearest)}{'; '.join(nearest)}{'.' * bool(nearest)} Check that "
        "`near` is latitude then longitude, with west negative, or raise `near_radius`, or lower `near_years`."
    )


def _unfit(station: Station, chosen: Sequence[Station], spec: ClimateSpec) -> str:
    if station.measure != GUST and not spec.mix_sustained:
        return "no measured gusts"
    if len(station.used) < spec.near_years:
        return f"only {len(station.used)} usable years, under {spec.near_years}"
    twin = next((other for other in chosen if len(distinct([other, station], [])) == 1), None)
    return f"the same station as {twin.name}" if twin else ""


def nearest(
    records: Sequence[Record],
    located: Located,
    spec: ClimateSpec,
    prepare: Callable[[Record], Station],
    warnings: list[str],
) -> tuple[list[Station], Frames]:
    """The chosen stations, and the `station_choice` view."""
    candidates, placed, chosen = list(located.passed_over), [], list[Station]()
    for record in records:
        if record.latitude is None or record.longitude is None:
            reason = "no latitude and longitude are known; give them in [climate.station.NAME]"
            candidates.append(Candidate(record.station, record.name, math.inf, reason))
        else:
            place = Place(record.name, record.latitude, record.longitude)
            placed.append((_candidate(record.station, place, spec), record))
    for candidate, record in sorted(placed, key=lambda pair: (pair[0].miles, -len(pair[1].readings))):
        if candidate.miles > spec.near_radius or len(chosen) == spec.near_count:
            candidates.append(candidate._replace(reason=TOO_FAR if candidate.miles > spec.near_radius else ENOUGH))
            continue
        try:
            station = prepare(record)
        except InputError as error:
            if any(entry.startswith(record.station) for entry in (*(spec.keep or ()), *(spec.drop or ()))):
                raise
            candidates.append(candidate._replace(reason=str(error)))
            continue
        reason = _unfit(station, chosen, spec)
        chosen += [] if reason else [station]
        why = reason or f"among the nearest with {spec.near_years} years or more"
        candidates.append(candidate._replace(reason=why, years=len(station.used), chosen=not reason))
    if not chosen:
        raise none_near(spec, candidates)
    if len(chosen) < spec.near_count:
        warnings.append(
            f"`near` found {len(chosen)} of the {spec.near_count} stations wanted. Raise `near_radius` for more."
        )
    rows = pd.DataFrame(candidates).sort_values(["miles", "station"], ignore_index=True).astype({"years": "Int64"})
    rows["miles"] = rows.miles.where(rows.miles < math.inf)
    return chosen, {"station_choice": rows.rename(columns={"miles": "distance_miles"})}
