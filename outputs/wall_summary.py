"""What the tests of a wall gave, laid out for the terminal and the report."""

import json

import pandas as pd

from ..common.frames import Frames
from ..common.units import UNIT_SHEAR, UnitSystem
from ..reliability.tables.table import Field
from .layout import Layout, frame_grid

TEST = Field("test", "Test")
# By view: the title, the columns that name a row, and the fields.
GRIDS = {
    "wall_tests": (
        "Envelopes",
        2,
        [
            TEST,
            Field("direction", "Direction"),
            Field("peak_lb", "Peak", 0),
            Field("peak_drift_in", "Peak drift", 2),
            Field("stiffness_pli", "Secant stiffness", 0),
            Field("ultimate_drift_in", "Drift at 80%", 2),
            Field("yield_lb", "EEEP yield", 0),
            Field("yield_ductility", "Yield ductility", 1),
            Field("design_ductility", "Design ductility", 1),
        ],
    ),
    "wall_fits": (
        "SAWS fit",
        1,
        [
            TEST,
            Field("force_error", "Force error", words="{:.1%}".format),
            Field("energy_error", "Energy error", words="{:+.1%}".format),
            Field("k0_pli", "K0", 0),
            Field("f0_lb", "F0", 0),
            Field("fi_lb", "FI", 0),
            Field("du_in", "du", 2),
            *(Field(name, name, 3) for name in ("r1", "r2", "r3", "r4", "alpha", "beta")),
        ],
    ),
    "wall_regressions": (
        "Exponential regression",
        1,
        [
            Field("points", "Points", 0),
            Field("b1_plf", "b1", 0),
            Field("b1_error_plf", "Its error", 1),
            Field("b2", "b2 (1/ft)", 1),
            Field("b2_error", "Its error", 2),
            Field("correlation", "Correlation", 3),
        ],
    ),
    "wall_factors": (
        "Seismic design factors",
        1,
        [
            Field("route", "Route"),
            Field("r", "R", 1),
            Field("overstrength_factor", "Overstrength", 2),
            Field("deflection_factor", "Cd", 1),
        ],
    ),
}


def derived_systems(frames: Frames) -> list[str]:
    return list(dict.fromkeys(name for view in GRIDS if view in frames for name in frames[view].system))


def wall_layout(frames: Frames, name: str, units: UnitSystem) -> Layout:
    system = frames["wall_systems"].set_index("system").loc[name]
    grids = [
        frame_grid(rows, fields, units, keys, title)
        for view, (title, keys, fields) in GRIDS.items()
        if view in frames and len(rows := frames[view][frames[view].system == name])
    ]
    notes = [f"Allowable shear for wind: {UNIT_SHEAR.show(system.wind_allowable_plf, units, '.4g')}."]
    if pd.notna(system.seismic_allowable_plf):
        shear, r = UNIT_SHEAR.show(system.seismic_allowable_plf, units, ".4g"), json.loads(system.definition)["r"]
        notes.append(f"For the seismic table: {shear}, with R = {r:g}. A collapse analysis is the better test of R.")
    return Layout(f"Wall system {name}", [system.source], grids, notes)
