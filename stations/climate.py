"""From station files to the wind climate that drives a study."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..common.errors import InputError, suggest
from ..common.frames import Frames
from ..common.threads import in_order
from . import hurricanes
from .analysis import Analysis, analyse
from .diagnostics import FINDINGS, SIGNIFICANT, Test, tests
from .gather import gather
from .locate import Located
from .maxima import Station, prepare
from .nearest import nearest
from .quality import rulings
from .record import Record
from .regions import Series, distinct, series_to_fit
from .spec import POOLED, ClimateSpec


class Climate(NamedTuple):
    frames: Frames
    warnings: list[str]


def prepared_stations(
    spec: ClimateSpec, located: Located, folder: Path, warnings: list[str]
) -> tuple[list[Station], Frames]:
    """With the frames that say how they were chosen."""
    records, decided = gather(located, spec, warnings), rulings(spec)
    names = [record.station for record in records]
    if unknown := [name for name in (*spec.station, *(ruling.station for ruling in decided)) if name not in names]:
        raise InputError(f"no station is named '{unknown[0]}'. {suggest(unknown[0], names)}")
    if spec.hurricanes:
        records = hurricanes.without(records, hurricanes.listed(spec.hurricanes, folder), warnings)

    def prepared(record: Record) -> Station:
        return prepare(record, spec, [r for r in decided if r.station == record.station])

    stations, choice = (
        nearest(records, located, spec, prepared, warnings) if spec.near else ([*map(prepared, records)], {})
    )
    stations = distinct(stations, warnings)
    warnings += [warning for station in stations for warning in station.warnings]
    return stations, choice


def _why_no_fit(series: Series, error: InputError) -> str:
    """With what was read, since the cause is often in the years that were left out."""
    if "`storm_types`" in str(error):  # it says what was read
        return f"{error}."
    rows = pd.concat([member.maxima for member in series.members])
    years = [
        f"{row.year} ({f'{row.gust_mph:.1f} mph' if pd.notna(row.gust_mph) else 'no speed'}"
        f"{'' if row.used else ', left out: ' + row.reason.partition(';')[0]})"
        for row in rows.sort_values("used").head(4).itertuples()
    ]
    files = list(dict.fromkeys(str(path) for member in series.members for path in member.record.paths))
    where = ", ".join(files[:3]) + " and others" * (len(files) > 3)
    cure = " Add more years, or stations." if "too few years" in str(error) else ""
    return (
        f"{where}: {error}. Read as {series.members[0].record.format}: "
        f"{', '.join(years)}{', ...' * (len(rows) > 4)}.{cure}"
    )


def _station_frames(stations: Sequence[Station]) -> dict[str, pd.DataFrame]:
    about = [
        {
            "station": s.name,
            "name": s.record.name,
            "latitude_deg": s.record.latitude,
            "longitude_deg": s.record.longitude,
        }
        | {"format": s.record.format, "measure": s.measure, "files": len(s.record.paths)}
        for s in stations
    ]
    parts = {"annual_maxima": "maxima", "exclusions": "exclusions", "conversions": "conversions"}
    frames = {view: pd.concat([getattr(s, part) for s in stations], ignore_index=True) for view, part in parts.items()}
    return {"stations": pd.DataFrame(about), **frames}


def _tested(fitted: Sequence[Series], spec: ClimateSpec, warnings: list[str]) -> pd.DataFrame:
    results = list(tests(fitted, list(spec.regions)))
    for result in results:
        if result.p_value < SIGNIFICANT and result.station == spec.use and result.test in FINDINGS:
            finding, meaning = FINDINGS[result.test]
            warnings.append(f"{result.station}: {finding} {result.detail} (p = {result.p_value:.1g}). {meaning}")
    steps = [r.station for r in results if r.test == "step" and r.p_value < SIGNIFICANT and r.station != spec.use]
    if steps and len(fitted[-1].members) > 1:
        warnings.append(f"Wind records have a step at a change of instruments in: {', '.join(dict.fromkeys(steps))}.")
    return pd.DataFrame(results, columns=Test._fields)


def _analysed(series: Series, spec: ClimateSpec, seed: int) -> Analysis | InputError:
    try:
        return analyse(series, spec, seed)
    except InputError as error:
        return error


def build_climate(
    spec: ClimateSpec, located: Located, seed: int, folder: Path = Path(), threads: int | None = None
) -> Climate:
    """`folder` is where a file of hurricanes is looked for."""
    warnings = list(located.warnings)
    stations, choice = prepared_stations(spec, located, folder, warnings)
    everything = series_to_fit(stations, spec, warnings)
    if spec.use not in (names := [series.name for series in everything]):
        raise InputError(f"no station or region is named '{spec.use}'. {suggest(spec.use, names)}")
    fitted, analyses, outcomes = [], [], []
    # The pools come last and take longest, so they are started first. The bootstrap then fills any idle thread.
    for outcome in in_order(lambda series: _analysed(series, spec, seed), everything[::-1], threads):
        outcomes.append(outcome)
        if isinstance(outcome, Analysis) and outcome.resample:
            refits = outcome.resample(threads)
    for series, outcome in zip(everything, outcomes[::-1], strict=True):
        if isinstance(outcome, InputError):
            if series.name == spec.use:
                raise InputError(_why_no_fit(series, outcome))
            warnings.append(f"{series.name} has no fit of its own: {outcome}.")
            continue
        analyses.append(outcome)
        fitted.append(series)
        if len(stations) > 1 or series.name == spec.use:  # a pool of one would say it all twice
            warnings += analyses[-1].warnings
    if spec.pool == "regional-maximum":
        warnings.append(
            "A regional maximum is the fastest gust anywhere in the region, which overstates any one site's."
        )
    pools = [s.maxima.assign(pool=s.name) for s in fitted if s.name in (POOLED, *spec.regions)]
    frames = _station_frames(stations) | {
        **choice,
        "wind_fits": pd.DataFrame([row for analysis in analyses for row in analysis.fits]),
        "return_levels": pd.concat([analysis.levels for analysis in analyses], ignore_index=True),
        "wind_fit_samples": refits,
        "wind_tests": _tested(fitted, spec, warnings),
    }
    return Climate(frames | ({"pool_maxima": pd.concat(pools)} if pools else {}), list(dict.fromkeys(warnings)))
