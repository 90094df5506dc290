"""The report's section on walls derived from tests."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...common.frames import Frames
from ...common.units import DRIFT, FORCE, UNIT_SHEAR, UnitSystem
from ...reliability.specimens.regression import exponential
from ..wall_summary import derived_systems, wall_layout
from .blocks import ACCENT, INK, MUTED, Block, Figure, finished, panels


def _rows(frames: Frames, view: str, **keys: str) -> pd.DataFrame:
    rows = frames.get(view, pd.DataFrame(columns=["system", "test"]))
    return rows[(rows[list(keys)] == pd.Series(keys)).all(axis=1)]


def _test(frames: Frames, name: str, test: str, units: UnitSystem) -> Figure:
    trace = _rows(frames, "wall_traces", system=name, test=test).sort_values("step")
    x, y = DRIFT.from_us(1.0, units), FORCE.from_us(1.0, units)
    with panels(2, height=3.0) as axes:
        for ax, title in zip(axes, ("Envelope and elastic-plastic curve", "SAWS fit"), strict=True):
            ax.plot(x * trace.drift_in, y * trace.force_lb, color=MUTED, lw=0.6, label="Test")
            ax.set(title=title, xlabel=f"Drift ({DRIFT.unit(units)})", ylabel=f"Force ({FORCE.unit(units)})")
        for i, row in enumerate(_rows(frames, "wall_tests", system=name, test=test).itertuples()):
            side = _rows(frames, "wall_envelopes", system=name, test=test, direction=row.direction).sort_values(
                "drift_in"
            )
            way = 1 if row.direction == "positive" else -1
            axes[0].plot(way * x * side.drift_in, way * y * side.force_lb, color=ACCENT, label="_" * i + "Envelope")
            corners = way * np.array(
                [(0, 0), (row.yield_drift_in, row.yield_lb), (row.ultimate_drift_in, row.yield_lb)]
            )
            axes[0].plot(x * corners[:, 0], y * corners[:, 1], color=INK, ls="--", label="_" * i + "EEEP")
        if trace.fitted_lb.notna().any():
            axes[1].plot(x * trace.drift_in, y * trace.fitted_lb, color=ACCENT, lw=0.6, label="SAWS")
        else:
            axes[1].set_visible(False)
        for ax in axes:
            ax.legend(loc="lower right")
        return finished(axes, f"{name}: {test}.")


def _regression(points: pd.DataFrame, fit: pd.Series, units: UnitSystem) -> Figure:
    drift, shared = np.linspace(0, points.drift_in.max(), 100), fit.correlation * fit.b1_error_plf * fit.b2_error
    covariance = [[fit.b1_error_plf**2, shared], [shared, fit.b2_error**2]]
    draws = np.random.default_rng(0).multivariate_normal([fit.b1_plf, fit.b2], covariance, 2000)
    band = np.quantile([exponential(drift, *draw) for draw in draws], (0.025, 0.975), axis=0)
    x, y = DRIFT.from_us(1.0, units), UNIT_SHEAR.from_us(1.0, units)
    with panels(1, height=3.0) as axes:
        axes[0].plot(x * points.drift_in, y * points.shear_plf, ".", color=MUTED)
        axes[0].fill_between(x * drift, *(y * band), color=ACCENT, alpha=0.25, lw=0)
        axes[0].plot(x * drift, y * exponential(drift, fit.b1_plf, fit.b2), color=ACCENT)
        axes[0].set(xlabel=f"Drift ({DRIFT.unit(units)})", ylabel=f"Shear ({UNIT_SHEAR.unit(units)})")
        return finished(axes, f"{fit.system}: the points, and the band of 95% of the curves that the trials draw.")


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    for name in derived_systems(frames):
        yield wall_layout(frames, name, units)
        for test in _rows(frames, "wall_tests", system=name).test.unique():
            yield _test(frames, name, test, units)
        for _, fit in _rows(frames, "wall_regressions", system=name).iterrows():
            yield _regression(_rows(frames, "wall_points", system=name), fit, units)
