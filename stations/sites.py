"""A table of sites, each with its own return levels."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..common import limits
from ..common.errors import InputError
from ..common.sheets import Column, Sheet, Source, TableOptions, unit_in, words
from ..common.units import SPEED_UNITS
from .gev import Gev
from .mapped import MappedWind
from .winds import DESIGN_YEARS, LIKELY_DESIGN_MPH, ONE_LEVEL, WindClimate

MOST_SITES = 100_000
LEVELS = {years: f"v{years}_mph" for years in (10, 25, 50, 100, 300, 700, 1700, 3000)}
NAMES = {  # the first that a table has counts
    "site": ("site", "sitename", "siteid", "name", "id"),
    "latitude": ("latitude", "lat", "latitudedeg", "latitudedegrees"),
    "longitude": ("longitude", "lon", "lng", "long", "longitudedeg", "longitudedegrees"),
    "exposure": ("exposure", "exposurecategory", "exp"),
}
TO_MPH = {unit: SPEED_UNITS[unit] for unit in ("mph", "m/s", "km/h")}
LAYOUT = "A table of sites has the columns site, latitude, longitude and any of v10_mph to v3000_mph."


class Sites(NamedTuple):
    rows: pd.DataFrame  # as the `sites` view has them
    warnings: list[str]


def some_of(names: Sequence[str]) -> str:
    return ", ".join(names[:3]) + f" and {len(names) - 3:,} more" * (len(names) > 3)


def _plain(name: str) -> str:
    return "".join(words(name))


def _period(name: str) -> int | None:
    found = re.match(r"v(\d+)", _plain(name))
    return int(found[1]) if found else None


def _filled_column(header: list[str]) -> int | None:
    """A station's file may have a site and a latitude too, but has no return levels."""
    levels = [index for index, name in enumerate(header) if _period(name)]
    known = {key: index for index, name in enumerate(header) for key in NAMES if _plain(name) in NAMES[key]}
    return known.get("latitude", levels[0]) if levels and known else None


def _indices(sheet: Sheet) -> dict[str, int]:
    plain, found = [*map(_plain, sheet.header)], {}
    for key, spellings in NAMES.items():
        if spelling := next((each for each in spellings if each in plain), None):
            if plain.count(spelling) > 1:
                raise InputError(f"{sheet.path}: has two columns named '{spelling}'. Keep one.")
            found[key] = plain.index(spelling)
        elif key != "exposure":
            raise InputError(f"{sheet.path}: has no column '{key}'. {LAYOUT}")
        elif near := get_close_matches(key, plain, 1, 0.7) or [name for name in plain if key in name]:
            raise InputError(f"{sheet.path}: is '{sheet.header[plain.index(near[0])]}' the exposure? Rename it.")
    for index, name in enumerate(sheet.header):
        if (years := _period(name)) is None:
            continue
        if years not in LEVELS or unit_in(name, TO_MPH) is None:
            raise InputError(f"{sheet.path}: the column '{name}' is none of {', '.join(LEVELS.values())}. Rename it.")
        if LEVELS[years] in found:
            raise InputError(f"{sheet.path}: has two columns of {years}-year speeds. Keep one.")
        found[LEVELS[years]] = index
    return found


def _numbers(column: Column, decimal: str | None) -> pd.Series:
    """No degree or speed reaches a thousand, so a comma is a decimal one."""
    return column.numbers(decimal or ("," if column.cells.str.contains(",", regex=False).any() else "."))


def _table(sheet: Sheet, decimal: str | None) -> pd.DataFrame:
    indices = _indices(sheet)
    columns = dict(zip(indices, sheet.columns(list(indices.values())), strict=True))
    site = columns["site"]
    limits.at_most(len(site.cells), MOST_SITES, f"sites in {sheet.path}", "Split the file.")
    site.refuse(site.cells == "", "is empty. Name the site.")
    site.refuse(site.cells.str.contains(r"[\x00-\x1f]"), "should be one line of text. Look for an unclosed quote.")
    site.refuse(site.cells.duplicated(), "is listed twice. Give each site its own name.")
    rows = pd.DataFrame({"site": site.cells})
    for key, most in (("latitude", 90), ("longitude", 180)):
        rows[key] = _numbers(columns[key], decimal)
        columns[key].refuse(~(rows[key].abs() <= most), f"should be degrees within {most}, south and west negative.")
    rows["exposure"] = None
    if column := columns.get("exposure"):
        letters = column.cells.str.upper()
        column.refuse(~letters.isin(["B", "C", "D", ""]), "should be B, C or D, or empty for the study's own.")
        rows["exposure"] = letters.mask(letters == "")
    fastest = pd.Series(0.0, rows.index)
    for name in LEVELS.values():
        rows[name] = np.nan
        if column := columns.get(name):
            rows[name] = _numbers(column, decimal) * (unit_in(column.name, TO_MPH) or 1.0)
            column.refuse(rows[name] <= fastest, "should be above 0, and above the speeds of shorter return periods.")
            column.refuse(rows[name] >= 500, "is faster than any wind. Correct it, or leave the cell empty.")
            fastest = rows[name].fillna(fastest)
    site.refuse(fastest == 0, "has no speed. Give at least one return level.")
    return rows.reset_index(drop=True)


def _cautions(rows: pd.DataFrame) -> list[str]:
    warnings = []
    if lone := list(rows.site[rows[list(LEVELS.values())].count(axis=1) == 1]):
        warnings.append(f"At {some_of(lone)}, {ONE_LEVEL}")
    design = rows[LEVELS[DESIGN_YEARS]].copy()
    design[design.isna()] = [float(wind.return_level(DESIGN_YEARS)) for wind in winds_of(rows[design.isna()])]
    if unlikely := list(rows.site[~design.between(*LIKELY_DESIGN_MPH)]):
        warnings.append(
            f"The {DESIGN_YEARS}-year gust is unlikely at {some_of(unlikely)}. Give 3-second gusts, in the unit "
            "that the column names."
        )
    return warnings


def read_sites(path: Path, options: TableOptions) -> Sites | None:
    """None if the file holds no table of sites."""
    source = Source(path, options)
    if (sheet := source.find_sheet(_filled_column)) is None:
        return None
    rows = _table(sheet, options.decimal)
    return Sites(rows, [*source.warnings, *_cautions(rows)])


def winds_of(rows: pd.DataFrame) -> list[WindClimate]:
    """Of rows of the `sites` view."""
    numbers = rows.reindex(columns=["location_mph", "scale_mph", "shape", *LEVELS.values()]).astype(float)
    return [
        Gev(location=location, scale=scale, shape=shape)
        if scale > 0
        else MappedWind({years: speed for years, speed in zip(LEVELS, speeds, strict=True) if speed > 0})
        for location, scale, shape, *speeds in numbers.to_numpy().tolist()
    ]
