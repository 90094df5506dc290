"""Walls derived from tests: what the tests gave, and how well the fits follow them."""

import json
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...common.frames import Frames
from ...common.units import DRIFT, FORCE, UNIT_SHEAR, UnitSystem
from ...reliability.tables.table import Field
from ..blocks import ACCENT, INK, MUTED, Block, Figure
from ..charts import Axis, Chart, charts, figure
from ..formats import as_text
from ..layout import Layout, frame_grid

TITLE = "Walls from their tests"
TEST = Field("test", "Test")
ERRORS = [
    Field("force_error", "Force error", words="{:.1%}".format),
    *(
        Field(f"{name}_error", f"{name.replace('_', ' ').capitalize()} error", words="{:+.1%}".format)
        for name in ("energy", "peak", "peak_drift", "softening")
    ),
]
# By model: its view, and its column of `wall_traces`.
FITS = {"SAWS": ("wall_fits", "fitted_lb"), "Pinching4": ("wall_pinching4_fits", "pinching4_lb")}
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
        "SAWS parameters",
        0,
        [
            Field("k0_pli", "K0", 0),
            Field("f0_lb", "F0", 0),
            Field("fi_lb", "FI", 0),
            Field("du_in", "du", 2),
            *(Field(name, name, 3) for name in ("r1", "r2", "r3", "r4", "alpha", "beta")),
        ],
    ),
    "wall_pinching4_fits": (
        "Pinching4 parameters",
        0,
        [
            *(f for i in "1234" for f in (Field(f"d{i}_in", f"d{i}", 2), Field(f"f{i}_lb", f"F{i}", 0))),
            *(Field(name, name, 2) for name in ("r_disp", "r_force", "u_force", "gamma_k1", "gamma_d1", "gamma_d2")),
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


def _fits(frames: Frames, name: str) -> pd.DataFrame:
    found = [
        rows.assign(model=model) for model, (view, _) in FITS.items() if len(rows := _rows(frames, view, system=name))
    ]
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame()


def _choice(fits: pd.DataFrame) -> Iterator[str]:
    if fits.empty or fits.model.nunique() < len(FITS):  # older runs fitted SAWS alone
        return
    better, used = (fits.model[fits[column].astype(bool)].iloc[0] for column in ("better", "used"))
    if better == used:
        yield f"{better} is the better fit, and the system uses it."
    else:
        why = "as `hysteresis` asks, or as it follows the tests within 10% already" if used == "SAWS" else "as asked"
        yield f"{better} is the better fit. The system uses {used}, {why}."


def _likeness(frames: Frames, name: str) -> Iterator[str]:
    for row in _rows(frames, "wall_likeness", system=name).itertuples():
        if row.like_wood:
            yield (
                f"It behaves like wood, with a drift capacity of {row.drift_capacity:.1%} of its height and a design "
                f"ductility of {row.design_ductility:.1f}."
            )
        else:
            outcome = "No R is given, and it is no seismic bracing" if pd.isna(row.r) else "Its R is the study's own"
            yield f"{outcome}. It does not behave like wood: {row.reason}."


def wall_layout(frames: Frames, name: str, units: UnitSystem) -> Layout:
    system, fits = frames["wall_systems"].set_index("system").loc[name], _fits(frames, name)
    grids = [
        frame_grid(rows if keys else rows.head(1), fields, units, keys, title)
        for view, (title, keys, fields) in GRIDS.items()
        if len(rows := _rows(frames, view, system=name))
    ]
    if len(fits):
        known = [field for field in ERRORS if field.column in fits and fits[field.column].notna().all()]
        grids.insert(1, frame_grid(fits, [Field("model", "Model"), TEST, *known], units, 2, "Errors of the fits"))
    notes = [*_choice(fits), f"Allowable shear for wind: {UNIT_SHEAR.show(system.wind_allowable_plf, units, '.4g')}."]
    notes += _likeness(frames, name)
    if pd.notna(system.seismic_allowable_plf):
        shear, r = UNIT_SHEAR.show(system.seismic_allowable_plf, units, ".4g"), json.loads(system.definition)["r"]
        notes.append(f"For the seismic table: {shear}, with R = {r:g}. A collapse analysis is the better test of R.")
    return Layout(f"Wall system {name}", [system.source], grids, notes)


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    return (as_text(wall_layout(frames, name, units)) for name in derived_systems(frames))


def _rows(frames: Frames, view: str, **keys: str) -> pd.DataFrame:
    rows = frames.get(view, pd.DataFrame(columns=["system", "test"]))
    return rows[(rows[list(keys)] == pd.Series(keys)).all(axis=1)]


def _test(frames: Frames, name: str, test: str, units: UnitSystem) -> Figure:
    trace = _rows(frames, "wall_traces", system=name, test=test).sort_values("step")
    x, y = DRIFT.from_us(1.0, units), FORCE.from_us(1.0, units)
    fits = {
        model: trace[column] for model, (_, column) in FITS.items() if column in trace and trace[column].notna().any()
    }
    titles = ["Envelope and EEEP curve", *(f"{model} fit" for model in fits)]
    panels = charts(len(titles))
    for chart, title in zip(panels, titles, strict=True):
        chart.line(x * trace.drift_in, y * trace.force_lb, MUTED, 0.6, label="Test")
        chart.name(title, f"Drift ({DRIFT.unit(units)})", f"Force ({FORCE.unit(units)})")
    for row in _rows(frames, "wall_tests", system=name, test=test).itertuples():
        side = _rows(frames, "wall_envelopes", system=name, test=test, direction=row.direction).sort_values("drift_in")
        way = 1 if row.direction == "positive" else -1
        panels[0].line(way * x * side.drift_in, way * y * side.force_lb, ACCENT, label="Envelope")
        corners = way * np.array([(0, 0), (row.yield_drift_in, row.yield_lb), (row.ultimate_drift_in, row.yield_lb)])
        panels[0].line(x * corners[:, 0], y * corners[:, 1], INK, dash="--", label="EEEP")
    for chart, (model, force) in zip(panels[1:], fits.items(), strict=True):
        chart.line(x * trace.drift_in, y * force, ACCENT, 0.6, label=model)
    return figure(panels, f"{name}: {test}. EEEP is the elastic-plastic curve of equal energy.", height=3.0)


def _regression(points: pd.DataFrame, fit: pd.Series, units: UnitSystem) -> Figure:
    from ...reliability.specimens.regression import exponential  # loads scipy

    drift, shared = np.linspace(0, points.drift_in.max(), 100), fit.correlation * fit.b1_error_plf * fit.b2_error
    covariance = [[fit.b1_error_plf**2, shared], [shared, fit.b2_error**2]]
    draws = np.random.default_rng(0).multivariate_normal([fit.b1_plf, fit.b2], covariance, 2000)
    band = np.quantile([exponential(drift, *draw) for draw in draws], (0.025, 0.975), axis=0)
    x, y = DRIFT.from_us(1.0, units), UNIT_SHEAR.from_us(1.0, units)
    chart = Chart(x=Axis(f"Drift ({DRIFT.unit(units)})"), y=Axis(f"Shear ({UNIT_SHEAR.unit(units)})"))
    chart.dots(x * points.drift_in, y * points.shear_plf, MUTED)
    chart.band(x * drift, y * band[0], y * band[1], ACCENT)
    chart.line(x * drift, y * exponential(drift, fit.b1_plf, fit.b2), ACCENT)
    return figure(
        [chart], f"{fit.system}: the points, and the band of 95% of the curves that the trials draw.", height=3.0
    )


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    for name in derived_systems(frames):
        yield wall_layout(frames, name, units)
        for test in _rows(frames, "wall_tests", system=name).test.unique():
            yield _test(frames, name, test, units)
        for _, fit in _rows(frames, "wall_regressions", system=name).iterrows():
            yield _regression(_rows(frames, "wall_points", system=name), fit, units)
