"""The series to fit: each station, each named region, and the pool of all."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..common.errors import InputError, suggest
from .fitting import Sample
from .maxima import Station
from .record import GUST
from .spec import POOLED, ClimateSpec

PEAKS_A_YEAR = 4  # over the default threshold
SAME_SPEED_MPH = 0.06


@dataclass(frozen=True)
class Series:
    name: str
    members: tuple[Station, ...]
    regional_maximum: bool = False

    @cached_property
    def maxima(self) -> pd.DataFrame:
        """The station, year and gust_mph of each value to fit."""
        rows = pd.concat([member.used[["station", "year", "gust_mph"]] for member in self.members], ignore_index=True)
        return rows.loc[rows.groupby("year").gust_mph.idxmax()] if self.regional_maximum else rows

    @property
    def is_daily(self) -> bool:
        return all(member.daily is not None and len(member.daily) for member in self.members)

    def peaks(self, threshold: float | None, separation_days: int) -> Sample:
        """Storm peaks over the threshold."""
        if not self.is_daily:
            raise InputError("peaks over a threshold need daily speeds, and there are only maxima")
        dailies = [member.daily for member in self.members]
        if self.regional_maximum:
            dailies = [pd.concat(dailies).groupby(level=0).max()]
        storms, years = np.sort(np.concatenate([declustered(d, separation_days) for d in dailies])), len(self.maxima)
        if threshold is None:  # halfway between two reported speeds, since they come in steps
            lowest = storms[-min(len(storms), PEAKS_A_YEAR * years)]
            threshold = (lowest + storms[storms < lowest - SAME_SPEED_MPH].max(initial=lowest - 1)) / 2
        return Sample(storms[storms > threshold], years, float(threshold))


def declustered(daily: pd.Series, separation_days: int) -> np.ndarray:
    """The days that are the fastest within `separation_days` on either side; of equals, the first."""
    speeds = daily.asfreq("D").fillna(-1.0).to_numpy()
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(speeds, separation_days, constant_values=-1.0), 2 * separation_days + 1
    )
    return speeds[windows.argmax(axis=1) == separation_days]


def _same_station(a: Station, b: Station) -> bool:
    first, second = a.record, b.record
    if first.station == second.station or (first.wban and first.wban == second.wban):
        return True
    places = np.array([[r.latitude, r.longitude] for r in (first, second)], float)
    if np.abs(places[0] - places[1]).max() < 0.005:
        return True
    x, y = a.measured_by_year, b.measured_by_year
    same = [abs(x[year] - y[year]) < SAME_SPEED_MPH for year in x.keys() & y.keys()]
    return len(same) >= 8 and sum(same) / len(same) >= 0.8


def distinct(stations: Sequence[Station], warnings: list[str]) -> list[Station]:
    """Where one station came under two ids, formats or file names, its record with the most years of gusts."""
    kept: list[Station] = []
    for station in sorted(stations, key=lambda s: (s.measure != GUST, -len(s.used))):
        if twin := next((other for other in kept if _same_station(station, other)), None):
            warnings.append(
                f"{station.name} ({station.record.paths[0]}) is the same station as {twin.name} "
                f"({twin.record.paths[0]}), "
                "and is left out so as not to count twice."
            )
        else:
            kept.append(station)
    return sorted(kept, key=lambda station: station.name)


def _pool(name: str, members: Sequence[Station], spec: ClimateSpec, warnings: list[str]) -> Series:
    members = [member for member in members if len(member.used)] or members
    derived = [member.name for member in members if member.measure != GUST]
    if 0 < len(derived) < len(members):
        fate = (
            "mixes measured gusts with those derived at"
            if spec.mix_sustained
            else "leaves out, for want of measured gusts (--mix-sustained includes them):"
        )
        warnings.append(f"'{name}' {fate} {', '.join(derived)}.")
        members = [member for member in members if spec.mix_sustained or member.measure == GUST]
    regional = spec.pool == "regional-maximum" and len(members) > 1
    if regional and not all(member.record.dated for member in members):
        raise InputError(
            "a regional maximum needs calendar years, but the years here are only numbered. Pool by station-years."
        )
    return Series(name, tuple(members), regional)


def series_to_fit(stations: Sequence[Station], spec: ClimateSpec, warnings: list[str]) -> list[Series]:
    by_name = {station.name: station for station in stations}
    if taken := by_name.keys() & {POOLED, *spec.regions} | spec.regions.keys() & {POOLED}:
        raise InputError(f"'{min(taken)}' names both a pool and a station or region. Rename one.")
    series = [Series(station.name, (station,)) for station in stations]
    for region, names in spec.regions.items():
        if unknown := [name for name in names if name not in by_name]:
            raise InputError(f"region '{region}': no station is named '{unknown[0]}'. {suggest(unknown[0], by_name)}")
        series.append(_pool(region, [by_name[name] for name in names], spec, warnings))
    listed = [name for names in spec.regions.values() for name in names]
    if shared := sorted({name for name in listed if listed.count(name) > 1}):
        warnings.append(
            f"In two regions, whose fits are then not independent and are not compared: {', '.join(shared)}."
        )
    return [*series, _pool(POOLED, stations, spec, warnings)]
