"""Stations as sites: each is fitted alone, as it would be were it a study's only one."""

from pathlib import Path

import pandas as pd

from ..common.errors import InputError
from .analysis import HEAVY_SHAPE, SHORT_RECORD_YEARS
from .climate import prepared_stations
from .coast import hurricane_coast
from .fitting import fit_sample
from .gev import Gev
from .locate import Located
from .regions import Series
from .samples import annual_sample, sample_for
from .sites import LEVELS, Sites, some_of
from .spec import SitesSpec


def _fit(series: Series, spec: SitesSpec) -> Gev:
    fit = fit_sample(sample_for(spec.method, annual_sample(series, spec), series, spec), spec.method)
    if fit.shape > HEAVY_SHAPE and not spec.allow_heavy_tail:
        raise InputError(f"its shape of {fit.shape:.2f} gives absurd design speeds")
    return fit.gev


def fit_sites(spec: SitesSpec, located: Located, folder: Path) -> Sites:
    warnings, failures, rows = list(located.warnings), [], []
    for station in prepared_stations(spec, located, folder, warnings)[0]:
        try:
            gev = _fit(Series(station.name, (station,)), spec)
        except InputError as error:
            failures.append(f"{station.name} has no fit of its own, and is left out of the sites: {error}.")
            continue
        rows.append(
            {"site": station.name, "latitude": station.record.latitude, "longitude": station.record.longitude}
            | {"exposure": None, "record_years": len(station.used)}
            | {"location_mph": gev.location, "scale_mph": gev.scale, "shape": gev.shape}
            | {name: float(gev.return_level(years)) for years, name in LEVELS.items()}
        )
    if not rows:
        raise InputError(f"sites: no station could be fitted. {' '.join(failures[:1])} Give longer records.")
    sites = pd.DataFrame(rows).astype({"latitude": float, "longitude": float})
    placed = sites.dropna(subset=["latitude", "longitude"])
    if unplaced := list(sites.site.drop(placed.index)):
        warnings.append(
            f"Not on the map, for want of a place: {some_of(unplaced)}. "
            "Give each a latitude and longitude under [sites.station.NAME]."
        )
    if short := list(sites.site[sites.record_years < SHORT_RECORD_YEARS]):
        warnings.append(f"Under {SHORT_RECORD_YEARS} years of record, so the risk is very uncertain: {some_of(short)}.")
    if coastal := [row.site for row in placed.itertuples() if hurricane_coast((row.latitude, row.longitude))]:
        warnings.append(
            f"On a hurricane coast, where a station's record understates the risk: {some_of(coastal)}. "
            "Give the code map's speeds in a table of sites."
        )
    return Sites(sites, list(dict.fromkeys([*warnings, *failures])))
