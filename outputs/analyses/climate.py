"""The wind climate: stations, fits and return levels."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...common.frames import Frames
from ...common.units import SPEED, UnitSystem, with_si
from ...reliability.tables.table import Field
from ...stations.hurricanes import HURRICANE, LEFT_OUT
from ...stations.mixed import COMBINED
from ...stations.winds import MAPPED, driving_fit, driving_wind, fitted_wind, parts_of
from ..blocks import ACCENT, INK, MUTED, Block, Figure, filled
from ..charts import SERIES, Axis, Chart, charts, figure
from ..climate_site import choice_grids, choice_lines, map_lines
from ..layout import Grid, Layout, frame_grid

TITLE = "Wind climate"
SHOWN_EXCLUSIONS = 15
_STATION, _P = Field("station", "Station"), Field("p_value", "p", words=lambda p: "<0.001" if p < 0.001 else f"{p:.3f}")
FIT_FIELDS = [
    _STATION,
    Field("method", "Method"),
    Field("years", "Years"),
    Field("location_mph", "Location", 2),
    Field("scale_mph", "Scale", 2),
    Field("shape", "Shape", 3),
    Field("v50_mph", "50-year gust", 1),
]
LEVEL_FIELDS = [Field("return_period_years", "Return period (years)"), Field("speed_mph", "Gust", 1)]
INTERVAL = [Field("ci_low_mph", "95% from", 1), Field("ci_high_mph", "to", 1)]
KM_PER_DEGREE = 111.2
PERIOD_TICKS = (2, 10, 50, 300, 3000)


def _finding(column: str, label: str, units: UnitSystem) -> Field:
    return Field(column, label, words=lambda text: with_si(text, units))


def _spans(years: pd.Series) -> str:
    runs = years.groupby((years.diff() != 1).cumsum()).agg(["min", "max"])
    return ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in runs.itertuples(index=False))


def _stations(frames: Frames, units: UnitSystem) -> Grid:
    maxima = frames["annual_maxima"].sort_values(["station", "year"])
    used, unused = maxima[maxima.used].groupby("station"), maxima[~maxima.used].groupby("station")
    rows = frames["stations"].set_index("station")
    rows = rows.assign(years=used.size(), fastest_mph=used.gust_mph.max(), short=unused.year.agg(_spans)).reset_index()
    fields = [Field(*pair) for pair in {"format": "Format", "measure": "Measured", "years": "Years used"}.items()]
    fields = [_STATION, *fields, Field("fastest_mph", "Fastest", 1), Field("short", "Years left out")]
    rows["station"] = [
        f"{row.station} {row.name}" if pd.notna(row.name) and row.name != row.station else row.station
        for row in rows.itertuples()
    ]
    title = "Stations. A year is left out if it is cut short; annual_maxima has each reason"
    return filled(frame_grid(rows, fields, units, title=title))


def _dated(rows: pd.DataFrame) -> pd.DataFrame:
    days = zip(rows.date, rows.year, strict=True)
    return rows.assign(when=[f"{date:%Y-%m-%d}" if pd.notna(date) else str(year) for date, year in days])


def _exclusions(frames: Frames, units: UnitSystem) -> Grid:
    rows = frames["exclusions"].merge(
        frames["annual_maxima"][["station", "year", "measured_mph"]], on=["station", "year"]
    )
    decisive = rows[rows.speed_mph > rows.measured_mph.fillna(0)].nlargest(SHOWN_EXCLUSIONS, "speed_mph")
    fields = [_STATION, Field("when", "Date"), Field("speed_mph", "Speed", 1), _finding("reason", "Reason", units)]
    title = f"Quality control: the largest that would change a year's maximum, of {len(rows):,} in exclusions"
    return frame_grid(_dated(decisive), fields, units, title=title)


def _hurricane_winds(frames: Frames) -> pd.DataFrame:
    """The fastest reading of each day, or of each year of annual maxima, that was left out as a hurricane's."""
    if not len(rows := frames.get("exclusions", pd.DataFrame())):
        return rows
    rows = rows[(rows.reason == HURRICANE) & ~rows.used.astype(bool)].sort_values("speed_mph", ascending=False)
    return _dated(rows).drop_duplicates(["station", "when"])


def fit_layout(frames: Frames, units: UnitSystem) -> Layout:
    fits = frames["wind_fits"]
    if "return_levels" not in frames:
        return Layout("Wind climate", [], [frame_grid(fits, FIT_FIELDS, units)], [])
    driver, levels = driving_fit(fits), frames["return_levels"]
    if fits.station.nunique() == 2 and frames["annual_maxima"].station.nunique() == 1:
        fits = fits[fits.station == driver.station]  # a pool of one repeats its station
    fits = fits.merge(levels.query("return_period_years == 50")).rename(columns={"fit_p_value": "p_value"})
    driving = levels[(levels.station == driver.station) & (levels.method == driver.method)]
    grids = [*choice_grids(frames, units), _stations(frames, units)]
    if "conversions" in frames:
        made = (
            frames["conversions"]
            .groupby("conversion")
            .agg({"least_factor": "min", "greatest_factor": "max", "station": "nunique"})
        )
        fields = [
            Field("conversion", "From"),
            Field("least_factor", "Factor", 3),
            Field("greatest_factor", "to", 3),
            Field("station", "Stations"),
        ]
        grids.append(
            frame_grid(
                made.reset_index(), fields, units, title="Conversions to the 3-second gust at 10 m in open terrain"
            )
        )
    if len(frames.get("exclusions", ())):
        grids.append(_exclusions(frames, units))
    if len(struck := _hurricane_winds(frames)):
        fields = [_STATION, Field("when", "Date"), Field("speed_mph", "Speed", 1)]
        title = f"Hurricanes, which the fits leave out: the fastest as measured, of {len(struck):,} in exclusions"
        grids.append(frame_grid(struck.head(SHOWN_EXCLUSIONS), fields, units, title=title))
    grids.append(
        frame_grid(fits, [*FIT_FIELDS, *INTERVAL, _P], units, 2, "Fits. A small p is a poor fit (Anderson-Darling)")
    )
    if "wind_tests" in frames:
        tests = frames["wind_tests"].query("station == @driver.station or test == 'rank-sum'")
        fields = [_STATION, Field("test", "Test"), _P, _finding("detail", "Finding", units)]
        title = "Tests. Maxima need not be normal; wind_tests has each station's tests"
        grids.append(frame_grid(tests, fields, units, 2, title))
    fields = [*LEVEL_FIELDS, *INTERVAL]
    grids.append(frame_grid(driving, fields, units, title=f"Fitted return levels: {driver.station}, {driver.method}"))
    return Layout("Wind climate", [], [grid for grid in grids if grid.rows], list(map_lines(frames, units)))


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    fit = driving_fit(frames["wind_fits"])
    if fit.method == MAPPED:
        v50, v700 = (SPEED.show(driving_wind(frames).return_level(years), units, ".1f") for years in (50, 700))
        yield f"50-year gust: {v50}; 700-year: {v700}, from the return levels in the study"
        return
    lines = [*_driver_lines(frames, fit, units), *choice_lines(frames, units), *map_lines(frames, units)]
    yield "\n".join(lines + ["The fit leaves hurricanes out."] * bool(len(_hurricane_winds(frames))))


def _driver_lines(frames: Frames, fit: pd.Series, units: UnitSystem) -> Iterator[str]:
    origin = "as given in the study"
    if "return_levels" in frames:
        key = (fit.station, fit.method, 50)
        (level,) = (
            r for r in frames["return_levels"].itertuples() if (r.station, r.method, r.return_period_years) == key
        )
        low, high = (SPEED.from_us(end, units) for end in (level.ci_low_mph, level.ci_high_mph))
        origin = f"95% interval {low:.1f} to {high:.1f}, from {fit.years} station-years ({fit.station}, {fit.method})"
    yield f"50-year gust: {SPEED.show(fit.v50_mph, units, '.1f')}, {origin}"
    for part in parts_of(frames["wind_fits"], fit.station, fit.method).itertuples():
        location, scale = (SPEED.show(speed, units, ".2f") for speed in (part.location_mph, part.scale_mph))
        kind = f" ({part.method})" * (part.method != fit.method)
        yield f"GEV location {location}, scale {scale}, shape {part.shape:.3f}{kind}"


def _station_map(stations: pd.DataFrame, units: UnitSystem) -> Figure:
    north, east = stations.latitude_deg, stations.longitude_deg
    squeeze = max(0.1, math.cos(math.radians(north.mean())))
    margin = max(0.5, 0.15 * max(np.ptp(north), np.ptp(east) * squeeze))
    chart = Chart(x=Axis("Longitude (degrees east)"), y=Axis("Latitude (degrees north)"), aspect=1 / squeeze, grid=True)
    chart.dots(east, north, ACCENT, 6)
    for row in stations.itertuples():
        inwards = "start" if row.longitude_deg < (east.min() + east.max()) / 2 else "end"
        chart.note(row.station, row.longitude_deg, row.latitude_deg, (0, 8), inwards)
    chart.include(
        [east.min() - margin / squeeze, east.max() + margin / squeeze], [north.min() - margin, north.max() + margin]
    )
    unit, per_degree = ("km", KM_PER_DEGREE) if units == "si" else ("miles", KM_PER_DEGREE / 1.609344)
    bar = float(f"{1.5 * margin * per_degree:.1g}")
    x, y = east.min(), north.min() - 0.7 * margin
    chart.line([x, x + bar / per_degree / squeeze], [y, y], INK, 2)
    chart.note(f"{bar:g} {unit}", x, y, (0, 7), "start")
    return figure([chart], "The stations.", height=3.0)


def _rows_of(frames: Frames, station: str) -> pd.DataFrame:
    if "pool_maxima" in frames and station in set(frames["pool_maxima"].pool):
        return frames["pool_maxima"].query("pool == @station")
    used = frames["annual_maxima"].query("used")
    return used if station == "pooled" else used[used.station == station]


def _periods(count: int) -> np.ndarray:
    """The return period at which to plot each of so many sorted maxima (Gringorten 1963)."""
    return (count + 0.12) / (np.arange(count, 0, -1) - 0.44)


def _curve(frames: Frames, fit: Any, periods: np.ndarray) -> np.ndarray:
    return fitted_wind(frames["wind_fits"], fit.station, fit.method).return_level(periods)


def _period_axis() -> Axis:
    return Axis("Return period (years)", ticks=PERIOD_TICKS, log=True)


def _diagnostics(frames: Frames, driver: pd.Series, units: UnitSystem) -> Figure:
    rows, factor, gust = _rows_of(frames, driver.station), SPEED.from_us(1.0, units), f"Gust ({SPEED.unit(units)})"
    speeds, periods = np.sort(rows.gust_mph) * factor, np.geomspace(1.01, 3000, 120)
    history, quantiles, density, methods = panels = charts(4)
    named = rows.station.nunique() <= len(SERIES)  # past that, colours repeat
    for station, own in rows.groupby("station"):
        history.dots(own.year, own.gust_mph * factor, label=station * named)
    history.name("Annual maxima, a colour for each station", "Year", gust)
    history.x.words = "{:g}".format
    fitted = _curve(frames, driver, _periods(len(speeds))) * factor
    quantiles.line(speeds[[0, -1]], speeds[[0, -1]], ACCENT, 1)
    quantiles.dots(fitted, speeds, INK, 2)
    quantiles.name("Quantiles", f"Fitted ({SPEED.unit(units)})", "Observed")
    density.bars(*np.histogram(speeds, "auto", density=True)[::-1], MUTED)
    chance = np.linspace(0.001, 0.997, 400)
    curve = _curve(frames, driver, 1 / (1 - chance)) * factor
    density.line(curve, np.gradient(chance, curve), ACCENT)
    density.name("Density", gust)
    density.x.limits, density.y.ticks = (0.85 * speeds[0], 1.15 * speeds[-1]), ()
    methods.title, methods.x, methods.y.label = "Each method", _period_axis(), gust
    for fit in frames["wind_fits"].query("station == @driver.station").itertuples():
        methods.line(periods, _curve(frames, fit, periods) * factor, label=fit.method)
    methods.dots(_periods(len(speeds)), speeds, INK, 2)
    methods.y.limits = 0.9 * speeds[0], min(methods.y.span()[1], 2 * speeds[-1])
    return figure(panels, f"Diagnostics of the {driver.method} fit of '{driver.station}'.", across=2, height=2.3)


def _return_levels(frames: Frames, method: str, units: UnitSystem) -> Figure:
    fits, factor = frames["wind_fits"][frames["wind_fits"].method == method], SPEED.from_us(1.0, units)
    periods = np.geomspace(1.05, 3000, 60)
    panels = charts(len(fits))
    for chart, fit in zip(panels, fits.itertuples(), strict=True):
        chart.title = fit.station if "annual_maxima" in frames else ""
        chart.x, chart.y.label, chart.grid = _period_axis(), f"Gust ({SPEED.unit(units)})", True
        curve = _curve(frames, fit, periods)
        chart.line(periods, curve * factor, ACCENT)
        if "return_levels" in frames:
            levels = frames["return_levels"].query("station == @fit.station and method == @method")
            speeds = np.sort(_rows_of(frames, fit.station).gust_mph)
            top = max(min(levels.ci_high_mph.max(), 1.6 * curve[-1], 300), speeds[-1])
            high = levels.ci_high_mph.clip(upper=10 * top)
            chart.band(levels.return_period_years, levels.ci_low_mph * factor, high * factor, ACCENT)
            chart.dots(_periods(len(speeds)), speeds * factor, INK, 2)
            chart.y.limits = 0.9 * speeds[0] * factor, 1.05 * top * factor
    fitted = ", their 95% intervals, and the annual maxima" * ("return_levels" in frames)
    return figure(panels, f"Return levels ({method}){fitted}.", across=2 if len(fits) in (2, 4) else 3)


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    fit = driving_fit(frames["wind_fits"])
    if fit.method == MAPPED:
        yield (
            "The 3-second gust is given at these return periods T, and is linear in ln T between and beyond them. "
            "Hazard maps leave out tornadoes."
        )
        yield frame_grid(frames["return_levels"], LEVEL_FIELDS, units)
        yield from (f"{line}." for line in summary(frames, units))
        return
    origin = "is as the study gives it" if fit.method == "given" else f"is the {fit.method} fit of '{fit.station}'"
    yield f"The annual-maximum 3-second gust {origin}. A positive shape is the heavy tail."
    yield from (f"{line}." for line in _driver_lines(frames, fit, units))
    yield from map_lines(frames, units)
    if fit.method.endswith(COMBINED):
        yield "Thunderstorm and other winds are fitted apart, and their distributions are multiplied."
    if len(_hurricane_winds(frames)):
        yield LEFT_OUT
    if "stations" in frames and len(located := frames["stations"].dropna(subset=["latitude_deg", "longitude_deg"])):
        yield _station_map(located, units)
    elif "annual_maxima" in frames:
        yield "There is no map, since the station files give no coordinates."
    yield _return_levels(frames, fit.method, units)
    if "annual_maxima" in frames:
        yield _diagnostics(frames, fit, units)
        yield from fit_layout(frames, units).grids
