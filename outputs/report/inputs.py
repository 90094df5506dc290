"""The report's record of what went in."""

import json
from collections.abc import Iterator
from pathlib import PurePath

import pandas as pd

from ...common.frames import Frames
from ...common.units import UnitSystem
from ...reliability.tables.table import Field
from ..layout import frame_grid
from .blocks import Block

ASSUMPTIONS = (
    "Walls are nonlinear springs in their own plane, and each story is solved on its own. Uplift, overturning, "
    "connections and cladding are not modelled. Each trial draws the wind, each system's load-drift curve, and each "
    "wall's workmanship (lognormal, mean 1, variance 0.15). Over several years the house stays the same."
)
HOUSE_FIELDS = [
    Field("name", "House"),
    Field("height_ft", "Story height"),
    Field("roof", "Roof"),
    Field("limit", "Drift limit"),
]
WALL_FIELDS = [
    Field("house", "House"),
    Field("wall", "Wall"),
    Field("system", "System"),
    *(Field(f"{name}_ft", name) for name in ("x1", "y1", "x2", "y2")),
]
SYSTEM_FIELDS = [
    Field("system", "System"),
    Field("description", "Description"),
    Field("peak_shear_plf", "Peak shear", 0),
    Field("peak_drift_in", "Peak drift", 1),
    Field("wind_allowable_plf", "Allowable, wind", 0),
    Field("seismic_allowable_plf", "Allowable, seismic", 0),
    Field("source", "Source"),
]


def _loads(loads: dict[str, object]) -> str:
    text = "; ".join(f"{key.replace('_', ' ')} {value}" for key, value in loads.items())
    return text.translate(dict.fromkeys(map(ord, "[]{}'"))).replace("True", "on").replace("False", "off")


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    run = frames["runs"].iloc[0]
    study = json.loads(run.resolved_study)
    if "cases" in frames:
        methods = " and ".join(frames["cases"].method.unique())
        yield (
            f"Loads: {_loads(study['loads'])}. Probabilities by {methods}, from up to {run.trials:,} trials, "
            f"seed {run.seed}."
        )
        yield ASSUMPTIONS
        houses = pd.DataFrame(
            {
                "name": house["name"],
                "height_ft": house["story_height"],
                "roof": "{pitch:.1f} degrees, ridge along {ridge}".format(**house["roof"])
                if "roof" in house
                else "not given",
                "limit": f"height/{1 / house['drift_limit']:.0f}",
            }
            for house in study["house"]
        )
        yield frame_grid(houses, HOUSE_FIELDS, units, title="Houses")
        walls = frames["walls"].merge(frames["cases"][["case_id", "house"]]).drop_duplicates(["house", "wall"])
        yield frame_grid(walls, WALL_FIELDS, units, keys=2, title="Walls")
    if "wall_systems" in frames:
        yield frame_grid(frames["wall_systems"], SYSTEM_FIELDS, units, title="Wall systems")
    if hashes := json.loads(run.input_hashes):
        files = pd.DataFrame({"file": [PurePath(name).name for name in hashes], "hash": list(hashes.values())})
        yield frame_grid(files, [Field("file", "File"), Field("hash", "SHA-256")], units, title="Input files")
