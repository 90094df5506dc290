"""The wind climate at its site: the stations that `near` chose, and the code's map."""

from collections.abc import Iterator

import pandas as pd

from ..common.frames import Frames
from ..common.units import SPEED, UnitSystem
from ..reliability.tables.table import Field
from ..stations.spec import MILES
from .layout import Grid, frame_grid

SHOWN_PASSED_OVER = 8
NO_DESIGN_SPEED = (
    "A fit to station records is not a design speed, and is often under the code's. Give the code map's 700-year "
    "speed as `mapped_speed` (--mapped-speed) to see both."
)


def choice_grids(frames: Frames, units: UnitSystem) -> Iterator[Grid]:
    if "station_choice" not in frames:
        return
    rows = frames["station_choice"].sort_values("distance_miles")
    rows = rows[rows.chosen | ((~rows.chosen).cumsum() <= SHOWN_PASSED_OVER)]
    rows = rows.assign(
        distance=MILES.from_us(rows.distance_miles, units), fate=rows.chosen.map({True: "yes", False: "no"})
    )
    fields = [
        Field("station", "Station"),
        Field("name", "Name"),
        Field("distance", f"Distance ({MILES.unit(units)})", 1),
        Field("years", "Years"),
        Field("fate", "Chosen"),
        Field("reason", "Why"),
    ]
    title = f"The nearest stations, of {len(frames['station_choice']):,} in station_choice"
    yield frame_grid(rows, fields, units, title=title)


def choice_lines(frames: Frames, units: UnitSystem) -> Iterator[str]:
    if "station_choice" not in frames:
        return
    rows = frames["station_choice"].sort_values("distance_miles")
    chosen = rows[rows.chosen]
    skipped = rows[~rows.chosen & (rows.distance_miles <= chosen.distance_miles.max())]
    for label, group in (("Nearest stations", chosen), ("Passed over", skipped.head(SHOWN_PASSED_OVER))):
        told = [
            f"{row.station}{f' {row.name}' * pd.notna(row.name)} ({MILES.show(row.distance_miles, units, '.0f')}, "
            f"{f'{row.years:.0f} years' if row.chosen else row.reason})"
            for row in group.itertuples()
        ]
        if told:
            yield f"{label}: {'; '.join(told)}"


def map_lines(frames: Frames, units: UnitSystem) -> Iterator[str]:
    if "mapped_speeds" in frames:
        row = frames["mapped_speeds"].iloc[0]
        own, mapped = (SPEED.show(speed, units, ".1f") for speed in (row.speed_mph, row.mapped_mph))
        verdict = " Design to the map's." * bool(row.speed_mph < row.mapped_mph)
        yield f"700-year gust: {own} in this climate, and {mapped} on the code's map.{verdict}"
    elif "annual_maxima" in frames:
        yield NO_DESIGN_SPEED
