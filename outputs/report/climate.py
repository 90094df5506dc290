"""The report's wind climate: stations, fits and return levels."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...common.frames import Frames
from ...common.units import SPEED, UnitSystem
from ...stations.gev import Gev
from ..fit_summary import fit_layout
from .blocks import ACCENT, INK, MUTED, Block, Figure, finished, panels

KM_PER_DEGREE = 111.2
PERIOD_TICKS = (2, 10, 50, 300, 3000)


def _station_map(stations: pd.DataFrame, units: UnitSystem) -> Figure:
    north, east = stations.latitude_deg, stations.longitude_deg
    squeeze = max(0.1, math.cos(math.radians(north.mean())))
    margin = max(0.5, 0.15 * max(np.ptp(north), np.ptp(east) * squeeze))
    with panels(1, height=3.0) as (ax,):
        ax.scatter(east, north, color=ACCENT, zorder=3)
        for row in stations.itertuples():
            label = row.name if isinstance(row.name, str) else row.station
            ax.annotate(
                label, (row.longitude_deg, row.latitude_deg), (0, 5), textcoords="offset points", ha="center", size=7
            )
        ax.update_datalim(
            [
                (east.min() - margin / squeeze, north.min() - margin),
                (east.max() + margin / squeeze, north.max() + margin),
            ]
        )
        ax.set_aspect(1 / squeeze, adjustable="datalim")
        ax.set(xlabel="Longitude (degrees east)", ylabel="Latitude (degrees north)")
        ax.grid(color="#dde2e9")
        unit, per_degree = ("km", KM_PER_DEGREE) if units == "si" else ("miles", KM_PER_DEGREE / 1.609344)
        bar = float(f"{1.5 * margin * per_degree:.1g}")
        x, y = east.min(), north.min() - 0.7 * margin
        ax.plot([x, x + bar / per_degree / squeeze], [y, y], color=INK, lw=2)
        ax.annotate(f"{bar:g} {unit}", (x, y), (0, 4), textcoords="offset points", size=7)
        return finished([ax], "The stations.")


def _rows_of(frames: Frames, station: str) -> pd.DataFrame:
    if "pool_maxima" in frames and station in set(frames["pool_maxima"].pool):
        return frames["pool_maxima"].query("pool == @station")
    used = frames["annual_maxima"].query("used")
    return used if station == "pooled" else used[used.station == station]


def _periods(count: int) -> np.ndarray:
    """The return period at which to plot each of so many sorted maxima (Gringorten 1963)."""
    return (count + 0.12) / (np.arange(count, 0, -1) - 0.44)


def _gev(fit: Any) -> Gev:
    return Gev(location=fit["location_mph"], scale=fit["scale_mph"], shape=fit["shape"])


def _diagnostics(frames: Frames, driver: pd.Series, units: UnitSystem) -> Figure:
    rows, factor, gust = _rows_of(frames, driver.station), SPEED.from_us(1.0, units), f"Gust ({SPEED.unit(units)})"
    speeds, periods = np.sort(rows.gust_mph) * factor, np.geomspace(1.01, 3000, 120)
    with panels(4, across=2) as (history, quantiles, density, methods):
        for _, own in rows.groupby("station"):
            history.plot(own.year, own.gust_mph * factor, ".", ms=4)
        history.set(title="Annual maxima, a colour for each station", xlabel="Year", ylabel=gust)
        fitted = _gev(driver).return_level(_periods(len(speeds))) * factor
        quantiles.plot(fitted, speeds, ".", color=INK, ms=3)
        quantiles.axline((speeds[0], speeds[0]), slope=1, color=ACCENT, lw=1)
        quantiles.set(title="Quantiles", xlabel=f"Fitted ({SPEED.unit(units)})", ylabel="Observed")
        density.hist(speeds, "auto", density=True, color=MUTED, alpha=0.5)
        chance = np.linspace(0.001, 0.997, 400)
        curve = _gev(driver).return_level(1 / (1 - chance)) * factor
        density.plot(curve, np.gradient(chance, curve), color=ACCENT)
        density.set(title="Density", xlabel=gust, yticks=[], xlim=(0.85 * speeds[0], 1.15 * speeds[-1]))
        for _, fit in frames["wind_fits"].query("station == @driver.station").iterrows():
            methods.plot(periods, _gev(fit).return_level(periods) * factor, label=fit.method)
        methods.plot(_periods(len(speeds)), speeds, ".", color=INK, ms=3)
        methods.set(title="Each method", xscale="log", xlabel="Return period (years)", ylabel=gust)
        methods.set_ylim(0.9 * speeds[0], min(methods.get_ylim()[1], 2 * speeds[-1]))
        methods.set_xticks(PERIOD_TICKS, map(str, PERIOD_TICKS))
        methods.minorticks_off()
        methods.legend()
        return finished([history], f"Diagnostics of the {driver.method} fit of '{driver.station}'.")


def _return_levels(frames: Frames, method: str, units: UnitSystem) -> Figure:
    fits, factor = frames["wind_fits"][frames["wind_fits"].method == method], SPEED.from_us(1.0, units)
    periods = np.geomspace(1.05, 3000, 60)
    with panels(len(fits), across=2 if len(fits) in (2, 4) else 3) as axes:
        for ax, fit in zip(axes, fits.itertuples(), strict=True):
            curve = _gev(fit._asdict()).return_level(periods)
            ax.plot(periods, curve * factor, color=ACCENT)
            if "return_levels" in frames:
                levels = frames["return_levels"].query("station == @fit.station and method == @method")
                speeds = np.sort(_rows_of(frames, fit.station).gust_mph)
                top = max(min(levels.ci_high_mph.max(), 1.6 * curve[-1], 300), speeds[-1])
                high = levels.ci_high_mph.clip(upper=10 * top)
                ax.fill_between(
                    levels.return_period_years,
                    levels.ci_low_mph * factor,
                    high * factor,
                    color=ACCENT,
                    alpha=0.18,
                    lw=0,
                )
                ax.plot(_periods(len(speeds)), speeds * factor, ".", color=INK, ms=3)
                ax.set_ylim(0.9 * speeds[0] * factor, 1.05 * top * factor)
            ax.set(
                xscale="log", title=fit.station, xlabel="Return period (years)", ylabel=f"Gust ({SPEED.unit(units)})"
            )
            ax.set_xticks(PERIOD_TICKS, map(str, PERIOD_TICKS))
            ax.minorticks_off()
            ax.grid(color=MUTED, alpha=0.25)
        fitted = ", their 95% intervals, and the annual maxima" * ("return_levels" in frames)
        return finished(axes, f"Return levels ({method}){fitted}.")


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    fit = frames["wind_fits"].query("drives").iloc[0]
    origin = "is as the study gives it" if fit.method == "given" else f"is the {fit.method} fit of '{fit.station}'"
    yield f"The annual-maximum 3-second gust {origin}. A positive shape is the heavy tail."
    if "stations" in frames and len(located := frames["stations"].dropna(subset=["latitude_deg", "longitude_deg"])):
        yield _station_map(located, units)
    elif "annual_maxima" in frames:
        yield "There is no map, since the station files give no coordinates."
    yield _return_levels(frames, fit.method, units)
    if "annual_maxima" in frames:
        yield _diagnostics(frames, fit, units)
    yield from fit_layout(frames, units).grids
