"""Seismic collapse: margins, and each archetype's pushover, IDA and fragility."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import ndtr

from ...common.frames import Frames
from ...common.units import DRIFT, FORCE, UnitSystem
from ...reliability.seismic.archetype import CollapseSpec
from ...reliability.tables.specs import CollapseTable
from ...reliability.tables.table import Field
from ..blocks import ACCENT, INK, MUTED, Block, Figure, finished, panels
from ..formats import as_text
from ..layout import frame_grid, laid_out

TITLE = "Seismic collapse"
PIER_FIELDS = [
    Field("archetype", "Archetype"),
    Field("story", "Story"),
    Field("wall", "Wall"),
    Field("system", "System"),
    Field("piers", "Piers", 2),
    Field("story_shear_lb", "Design story shear", 0),
]


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    yield as_text(laid_out(CollapseTable(), frames, units))


def _archetype(frames: Frames, row: Any, units: UnitSystem) -> Figure:
    pushes, curves, collapses = (
        frames[view][frames[view].archetype == row.archetype] for view in ("pushover", "ida", "collapse_intensities")
    )
    with panels(3) as axes:
        push, ida, fragility = axes
        for (axis, curve), colour in zip(pushes.groupby("axis"), (ACCENT, INK), strict=False):
            roof, shear = DRIFT.from_us(curve.roof_drift_in, units), FORCE.from_us(curve.base_shear_lb, units)
            push.plot(roof, shear, color=colour, label=f"Along {axis}")
        push.axhline(FORCE.from_us(row.base_shear_lb, units), color=MUTED, ls="--", label="Design")
        push.set(title="Pushover", xlabel=f"Roof ({DRIFT.unit(units)})", ylabel=f"Base shear ({FORCE.unit(units)})")
        for _, curve in curves.sort_values("s_t_g").groupby("record"):
            ida.plot([0, *100 * curve.drift_ratio], [0, *curve.s_t_g], color=MUTED, lw=0.4)
        ida.axhline(row.s_ct_g, color=ACCENT, label="S_CT")
        ida.axhline(row.s_mt_g, color=INK, ls="--", label="S_MT")
        ida.set(title="Incremental dynamic analysis", xlabel="Peak story drift (%)", ylabel="Intensity (g)")
        found, grid = np.sort(collapses.s_t_g.dropna()), np.linspace(0.01, 2.5, 100) * row.s_ct_g
        fragility.plot(found, (np.arange(len(found)) + 0.5) / len(collapses), ".", color=MUTED, label="Records")
        fragility.plot(
            grid, ndtr(np.log(grid / (row.acmr * row.s_mt_g)) / row.beta_total), color=ACCENT, label="Adjusted"
        )
        fragility.axvline(row.s_mt_g, color=INK, ls="--", label="S_MT")
        fragility.set(title="Fragility", xlabel="Intensity (g)", ylabel="Probability of collapse")
        for ax, corner in zip(axes, ("lower right", "upper left", "lower right"), strict=True):
            ax.legend(loc=corner)
        chance = f"{row.collapse_probability:.1%} chance of collapse at S_MT"
        return finished(axes, f"{row.archetype}: {chance}, with the spectral shape and the total uncertainty.")


def _spectra(frames: Frames) -> Figure:
    spectra = frames["motion_spectra"].pivot(index="period_s", columns="record", values="sa_g")
    with panels(1) as axes:
        axes[0].loglog(spectra, color=MUTED, lw=0.3)
        axes[0].loglog(np.exp(np.log(spectra).mean(axis=1)), color=ACCENT, lw=2)
        axes[0].set(xlabel="Period (s)", ylabel="Spectral acceleration (g)")
        for axis in (axes[0].xaxis, axes[0].yaxis):
            axis.set_major_formatter("{x:g}")
        return finished(
            axes, f"The {spectra.shape[1]} records before scaling, at 5% damping, and their geometric mean."
        )


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    study = json.loads(frames["runs"].resolved_study.iloc[0])
    settings = CollapseSpec.model_validate(study.get("collapse", {}))
    ratings = ", ".join(f"{name} {rating}" for name, rating in settings.ratings)
    yield f"Collapse is a story drift of {settings.drift_limit:.1%} in any wall. Quality ratings: {ratings}."
    yield laid_out(CollapseTable(), frames, units)
    piers = frames["archetype_piers"]
    yield frame_grid(piers, [f for f in PIER_FIELDS if piers[f.column].notna().any()], units, keys=2, title="Designs")
    yield _spectra(frames)
    for row in frames["collapse_margins"].itertuples():
        yield _archetype(frames, row, units)
