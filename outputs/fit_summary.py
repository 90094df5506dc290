"""What `bracewise fit` prints, and the report shows too."""

import pandas as pd

from ..common.frames import Frames
from ..common.units import UnitSystem
from ..reliability.tables.table import Field
from .layout import Grid, Layout, frame_grid

SHOWN_EXCLUSIONS = 15
_STATION, _P = Field("station", "Station"), Field("p_value", "p", 3)
FIT_FIELDS = [
    _STATION,
    Field("method", "Method"),
    Field("years", "Years"),
    Field("location_mph", "Location", 2),
    Field("scale_mph", "Scale", 2),
    Field("shape", "Shape", 3),
    Field("v50_mph", "50-year gust", 1),
]
INTERVAL = [Field("ci_low_mph", "95% from", 1), Field("ci_high_mph", "to", 1)]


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
    return frame_grid(
        rows, fields, units, title="Stations. A year is left out if it is cut short; annual_maxima has each reason"
    )


def _exclusions(frames: Frames, units: UnitSystem) -> Grid:
    rows = frames["exclusions"].merge(
        frames["annual_maxima"][["station", "year", "measured_mph"]], on=["station", "year"]
    )
    decisive = rows[rows.speed_mph > rows.measured_mph.fillna(0)].nlargest(SHOWN_EXCLUSIONS, "speed_mph")
    decisive = decisive.assign(
        when=[f"{d:%Y-%m-%d}" if pd.notna(d) else str(y) for d, y in zip(decisive.date, decisive.year, strict=True)]
    )
    fields = [_STATION, Field("when", "Date"), Field("speed_mph", "Speed", 1), Field("reason", "Reason")]
    title = f"Quality control: the largest that would change a year's maximum, of {len(rows):,} in exclusions"
    return frame_grid(decisive, fields, units, title=title)


def fit_layout(frames: Frames, units: UnitSystem) -> Layout:
    fits = frames["wind_fits"]
    if "return_levels" not in frames:
        return Layout("Wind climate", [], [frame_grid(fits, FIT_FIELDS, units)], [])
    driver, levels = fits.query("drives").iloc[0], frames["return_levels"]
    if fits.station.nunique() == 2 and frames["annual_maxima"].station.nunique() == 1:
        fits = fits[fits.station == driver.station]  # a pool of one repeats its station
    fits = fits.merge(levels.query("return_period_years == 50")).rename(columns={"fit_p_value": "p_value"})
    design = levels[(levels.station == driver.station) & (levels.method == driver.method)]
    grids = [_stations(frames, units)]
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
    grids.append(
        frame_grid(fits, [*FIT_FIELDS, *INTERVAL, _P], units, 2, "Fits. A small p is a poor fit (Anderson-Darling)")
    )
    if "wind_tests" in frames:
        tests = frames["wind_tests"].query("station == @driver.station or test == 'rank-sum'")
        fields = [_STATION, Field("test", "Test"), _P, Field("detail", "Finding")]
        grids.append(frame_grid(tests, fields, units, 2, "Tests. wind_tests has those of each station"))
    fields = [Field("return_period_years", "Return period (years)"), Field("speed_mph", "Gust", 1), *INTERVAL]
    grids.append(frame_grid(design, fields, units, title=f"Design speeds: {driver.station}, {driver.method}"))
    return Layout("Wind climate", [], [grid for grid in grids if grid.rows], [])
