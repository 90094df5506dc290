"""The printed tables of IRC section R602.10. One set of figures serves the 2018, 2021 and 2024 editions.

A look-up interpolates where the code allows it, and gives None where the code prints nothing.
"""

import math
from collections.abc import Mapping
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ...common.units import IN_PER_FT
from ..published import published
from ..walls.methods import least_panel

Edition = Literal[2018, 2021, 2024]
ROUNDING = 1e-6  # from converting units

SPEEDS = (110.0, 115.0, 120.0, 130.0, 140.0)
SPACINGS = (10.0, 20.0, 30.0, 40.0, 50.0, 60.0)
LINE_LENGTHS = (10.0, 20.0, 30.0, 40.0, 50.0)
CALM_SPEED = 95.0  # the block that 2021 adds
CATEGORIES_D = ("D0", "D1", "D2")


class Columns(NamedTuple):
    """Which lengths a method takes (Table R602.10.4)."""

    wind: str
    seismic: str


COLUMNS = {
    **dict.fromkeys(("LIB", "GB"), Columns("gb", "gb")),
    **dict.fromkeys(("DWB", "SFB", "PBS", "PCP", "HPS", "CS-SFB"), Columns("wsp", "gb")),
    **dict.fromkeys(("WSP", "BV-WSP", "ABW", "PFH", "PFG"), Columns("wsp", "wsp")),
    **dict.fromkeys(("CS-WSP", "CS-G", "CS-PF"), Columns("cs-wsp", "cs-wsp")),
}
CRIPPLE_IN_D2 = {"wsp": (7.5, 15.0, 22.5, 30.0, 37.5), "cs-wsp": (6.4, 12.8, 19.1, 25.5, 31.9)}

# Table R602.10.3(2), for wind.
EXPOSURE_BY_STORIES = {"B": (1.0, 1.0, 1.0), "C": (1.2, 1.3, 1.4), "D": (1.5, 1.6, 1.7)}
ROOF_HEIGHT_BY_STORIES_ABOVE = (
    {5: 0.7, 10: 1.0, 15: 1.3, 20: 1.6},
    {5: 0.85, 10: 1.0, 15: 1.15, 20: 1.3},
    {5: 0.9, 10: 1.0, 15: 1.1},
)
WIND_WALL_HEIGHT = {8: 0.9, 9: 0.95, 10: 1.0, 11: 1.05, 12: 1.1}
LINE_COUNT = {2: 1.0, 3: 1.3, 4: 1.45, 5: 1.6}
HOLD_DOWN_FACTOR, GB_FASTENER_FACTOR, UNBLOCKED_FACTOR = 0.8, 0.7, 2.0
NO_GYPSUM_FACTOR = {"wind": 1.4, "seismic": 1.5}
BOARD_METHODS = ("DWB", "WSP", "SFB", "PBS", "PCP", "HPS")  # these earn the hold-down factor, and part credit
GYPSUM_METHODS = (*BOARD_METHODS, "CS-WSP", "CS-G", "CS-SFB")
BLOCKED_METHODS = ("WSP", "PBS", "CS-WSP")
# Table R602.10.3(4), for earthquakes. Each factor holds up to its figure.
SEISMIC_WALL_HEIGHT = {10: 1.0, 12: 1.2}
SPACING_IN_C, SPACING_IN_D = {35: 1.0, 50: 1.43}, {25: 1.0, 30: 1.2, 35: 1.4}
LIGHT_WALL_PSF, LIGHT_WALL_FACTOR = 8.0, 0.85
ROOF_DEAD_AT_TOP, ROOF_DEAD_BELOW = {15: 1.0, 25: 1.2}, {15: 1.0, 25: 1.1}
TOWNHOUSE_VENEER_FACTOR, LIMITED_VENEER_FACTOR = 1.5, 1.2

# Table R602.10.5: least lengths in inches, by the height in ft of the wall, or of a portal's header.
LEAST_ABW, LEAST_ABW_IN_D = {8: 28, 9: 32, 10: 34, 11: 38, 12: 42}, {8: 32, 9: 32, 10: 34}
LEAST_CS_G = {8: 24, 9: 27, 10: 30, 11: 33, 12: 36}
LEAST_PFG, LEAST_CS_PF = {8: 24, 9: 27, 10: 30}, {8: 16, 9: 18, 10: 20}
LEAST_PFH_BY_STORIES_ABOVE = (16, 24)
HIGHEST_HEADER_FT, HIGHEST_WALL_FT = 10.0, 12.0
# Table R602.10.5.2: what a narrow panel counts for, in inches, by wall height.
PART_CREDIT = {8: {36: 27, 42: 36, 48: 48}, 9: {42: 36, 48: 48}}
# Table R602.10.6.1, in lb, by stories above and wall height.
ABW_HOLD_DOWN = ({10: 1800, 11: 2000, 12: 2200}, {10: 3000, 11: 3300, 12: 3600})


def interpolated(table: Mapping[int, float], value: float) -> float | None:
    """The first row covers all below it."""
    return float(np.interp(value, list(table), list(table.values()))) if value <= max(table) + ROUNDING else None


def stepped(table: Mapping[int, float], value: float) -> float | None:
    return next((factor for limit, factor in table.items() if value <= limit + ROUNDING), None)


def speeds_of(edition: int) -> tuple[float, ...]:
    return (*[CALM_SPEED] * (edition >= 2021), *SPEEDS)


@cache
def _wind_grid(column: str, with_calm: bool) -> np.ndarray:
    table = pd.concat([*[published("irc_wind_lengths_95")] * with_calm, published("irc_wind_lengths")])
    lengths = table.sort_values(["stories_above", "speed_mph", "spacing_ft"])[f"{column.replace('-', '_')}_ft"]
    return lengths.to_numpy().reshape(3, -1, len(SPACINGS))


def wind_length(column: str, speed: float, stories_above: int, spacing: float, edition: int = 2018) -> float | None:
    """Table R602.10.3(1). Its first speed and spacing cover all below."""
    if speed > SPEEDS[-1] + ROUNDING or spacing > SPACINGS[-1] + ROUNDING:
        return None
    speeds = speeds_of(edition)
    by_speed = [np.interp(spacing, SPACINGS, row) for row in _wind_grid(column, CALM_SPEED in speeds)[stories_above]]
    return float(np.interp(speed, speeds, by_speed))


def parts_of(line_length: float) -> int:
    """A line longer than the tables go is braced in parts."""
    return max(1, math.ceil(line_length / LINE_LENGTHS[-1] - ROUNDING))


def along_line(lengths: object, line_length: float) -> float:
    """From lengths for each of LINE_LENGTHS. A shorter line takes the first, and a longer one is in equal parts."""
    parts = parts_of(line_length)
    return parts * float(np.interp(line_length / parts, LINE_LENGTHS, np.asarray(lengths)))


@cache
def _by_story(name: str) -> dict[tuple[str, int], pd.DataFrame]:
    return dict(iter(published(name).groupby(["sdc", "stories_above"])))


def seismic_length(column: str, sdc: str, stories_above: int, line_length: float) -> float | None:
    """Table R602.10.3(3)."""
    rows = _by_story("irc_seismic_lengths").get((sdc, stories_above))
    return None if rows is None else along_line(rows[f"{column.replace('-', '_')}_ft"], line_length)


def veneer_length(sdc: str, stories_above: int, line_length: float) -> float | None:
    """Table R602.10.6.5.4, for Method BV-WSP."""
    rows = _by_story("irc_veneer_lengths").get((sdc, stories_above))
    return None if rows is None else along_line(rows.length_ft, line_length)


def veneer_hold_down(sdc: str, stories_above: int) -> float | None:
    """In lb, with the force from the stories above. A one-story house needs none."""
    rows = _by_story("irc_veneer_lengths").get((sdc, stories_above))
    return None if rows is None else float(rows.cumulative_lb.fillna(rows.hold_down_lb).iloc[0])


@cache
def _continuous_columns() -> dict[int, np.ndarray]:
    groups = published("irc_continuous_panels").groupby("wall_height_ft")
    return {height: rows[["opening_height_in", "least_in"]].to_numpy(float).T for height, rows in groups}


def _least_continuous(height: float, opening_height: float) -> float | None:
    """Each column ends at a full-height opening, with half its height, and goes on so."""
    inches = opening_height * IN_PER_FT
    by_height = {
        wall: inches / 2 if inches > column[0, -1] else float(np.interp(inches, *column))
        for wall, column in _continuous_columns().items()
    }
    return interpolated(by_height, height)


def least_length(method: str, height: float, opening_height: float, stories_above: int, in_d: bool) -> float | None:
    """In ft, by Table R602.10.5. A portal's header is taken as high as the wall allows."""
    header = min(height, HIGHEST_HEADER_FT)
    if height > (HIGHEST_HEADER_FT if method == "LIB" else HIGHEST_WALL_FT) + ROUNDING:
        return None
    if method in ("CS-WSP", "CS-SFB"):
        inches = _least_continuous(height, opening_height)
    elif method in ("ABW", "CS-G"):
        inches = interpolated(LEAST_CS_G if method == "CS-G" else LEAST_ABW_IN_D if in_d else LEAST_ABW, height)
    elif method in ("PFG", "CS-PF"):
        inches = interpolated(LEAST_PFG if method == "PFG" else LEAST_CS_PF, header)
    elif method == "PFH":
        inches = LEAST_PFH_BY_STORIES_ABOVE[stories_above] if stories_above < 2 else None
    else:
        return least_panel(method, height)
    return None if inches is None else inches / IN_PER_FT


def part_credit(length: float, height: float) -> float:
    """In ft, for a panel under 4 ft. A wall between 8 and 9 ft takes the column of 9."""
    column = next((column for wall, column in PART_CREDIT.items() if height <= wall + ROUNDING), None)
    if column is None or length * IN_PER_FT < min(column) - 0.01:
        return 0.0
    return (interpolated(column, length * IN_PER_FT) or 0.0) / IN_PER_FT


@cache
def portal_strap(
    pony_wall: float, height: float, opening: float, exposure: str, speed: float
) -> tuple[str, float] | None:
    """Table R602.10.6.4: the studs and the strap, in lb, of the first row that covers the frame."""
    rows = published("irc_portal_straps").dropna()
    given = {"pony_wall_ft": pony_wall, "wall_height_ft": height, "opening_ft": opening, "speed_mph": speed}
    rows = rows[(rows[list(given)] >= pd.Series(given) - 0.01).all(axis=1) & (rows.exposure >= exposure)]
    if rows.empty:
        return None
    best = rows.sort_values(["studs", "strap_lb"]).iloc[0]
    return best.studs, float(best.strap_lb)


@cache
def _strawbale(hazard: str) -> dict[str, pd.DataFrame]:
    """A printed column such as c1_c2_d1_ft serves each wall type that it names."""
    table = published(f"strawbale_{hazard}_lengths")
    columns = (column for column in table.columns[2:])
    return {
        f"strawbale-{kind}": table.pivot(index=table.columns[0], columns=table.columns[1], values=column)
        for column in columns
        for kind in column.split("_")[:-1]
    }


def strawbale_wind_length(name: str, speed: float, spacing: float) -> float | None:
    """Table AS106.13(2)."""
    grid = _strawbale("wind").get(name)
    if grid is None or speed > SPEEDS[-1] + ROUNDING or spacing > SPACINGS[-1] + ROUNDING:
        return None
    return float(np.interp(speed, grid.index, [np.interp(spacing, grid.columns, row) for row in grid.to_numpy()]))


def strawbale_seismic_length(name: str, sdc: str, line_length: float) -> float | None:
    """Table AS106.13(3)."""
    grid = _strawbale("seismic").get(name)
    return None if grid is None else along_line(grid.loc[sdc], line_length)
