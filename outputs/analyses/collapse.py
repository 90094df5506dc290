"""Seismic collapse: margins, and each archetype's pushover, IDA and fragility."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...common import normal
from ...common.frames import Frames
from ...common.units import DRIFT, FORCE, UnitSystem
from ...reliability.seismic.archetype import CollapseSpec
from ...reliability.tables.specs import CollapseTable
from ...reliability.tables.table import Field
from ..block_formats import as_text
from ..blocks import ACCENT, INK, MUTED, Block, Figure, Headline, Point, filled
from ..charts import Axis, Chart, charts, figure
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


def verdict(frames: Frames, units: UnitSystem) -> Iterator[Headline | Point]:
    groups, margins = frames["collapse_groups"], frames["collapse_margins"]
    failing = (~groups.passes.astype(bool)).sum()
    said, where = ("FAILS", f"{failing} of {len(groups)}") if failing else ("PASSES", f"all {len(groups)}")
    where = f", in {where} performance groups" * (len(groups) > 1)
    yield Headline(f"The archetypes' seismic design: {said} FEMA P695's margins{where}.")
    for group in groups.sort_values("passes", kind="stable").itertuples():
        short = margins[(margins.performance_group == group.performance_group) & ~margins.passes.astype(bool)]
        yield Point(
            "Passes" if group.passes else "FAILS",
            f"Group '{group.performance_group}': its mean adjusted margin (ACMR) is {group.acmr:.2f}, and needs "
            f"{group.acmr_10:.2f}." + f" Short of their own margins: {', '.join(short.archetype)}." * bool(len(short)),
        )


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    yield as_text([*verdict(frames, units), laid_out(CollapseTable(), frames, units)])


def _archetype(frames: Frames, row: Any, units: UnitSystem) -> Figure:
    pushes, curves, collapses = (
        frames[view][frames[view].archetype == row.archetype] for view in ("pushover", "ida", "collapse_intensities")
    )
    push, ida, fragility = panels = charts(3)
    for (axis, curve), colour in zip(pushes.groupby("axis"), (ACCENT, INK), strict=False):
        roof, shear = DRIFT.from_us(curve.roof_drift_in, units), FORCE.from_us(curve.base_shear_lb, units)
        push.line(roof, shear, colour, label=f"Along {axis}")
    push.rule(y=FORCE.from_us(row.base_shear_lb, units), colour=MUTED, dash="--", label="Design")
    push.name("Pushover", f"Roof drift ({DRIFT.unit(units)})", f"Base shear ({FORCE.unit(units)})")
    for _, curve in curves.sort_values("s_t_g").groupby("record"):
        ida.line([0, *100 * curve.drift_ratio], [0, *curve.s_t_g], MUTED, 0.4)
    ida.rule(y=row.s_ct_g, colour=ACCENT, label="S_CT")
    ida.rule(y=row.s_mt_g, colour=INK, dash="--", label="S_MT")
    ida.name("Incremental dynamic analysis", "Peak story drift (%)", "Intensity (g)")
    found, grid = np.sort(collapses.s_t_g.dropna()), np.linspace(0.01, 2.5, 100) * row.s_ct_g
    fragility.dots(found, (np.arange(len(found)) + 0.5) / len(collapses), MUTED, label="Records")
    fragility.line(grid, normal.cdf(np.log(grid / (row.acmr * row.s_mt_g)) / row.beta_total), ACCENT, label="Adjusted")
    fragility.rule(x=row.s_mt_g, colour=INK, dash="--", label="S_MT")
    fragility.name("Fragility", "Intensity (g)", "Probability of collapse")
    chance = f"{row.collapse_probability:.1%} chance of collapse at S_MT"
    return figure(panels, f"{row.archetype}: {chance}, with the spectral shape and the total uncertainty.")


def _spectra(frames: Frames) -> Figure:
    spectra = frames["motion_spectra"].pivot(index="period_s", columns="record", values="sa_g")
    chart = Chart(x=Axis("Period (s)", log=True), y=Axis("Spectral acceleration (g)", log=True))
    for record in spectra:
        chart.line(spectra.index, spectra[record], MUTED, 0.3)
    chart.line(spectra.index, np.exp(np.log(spectra).mean(axis=1)), ACCENT, 2)
    return figure([chart], f"The {spectra.shape[1]} records before scaling, at 5% damping, and their geometric mean.")


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    study = json.loads(frames["runs"].resolved_study.iloc[0])
    settings = CollapseSpec.model_validate(study.get("collapse", {}))
    ratings = ", ".join(f"{name} {rating}" for name, rating in settings.ratings)
    betas = frames["collapse_margins"].beta_total
    total = " to ".join(dict.fromkeys(f"{beta:.3f}" for beta in (betas.min(), betas.max())))
    yield (
        f"Collapse is a story drift of {100 * settings.drift_limit:g}% in any wall. Quality ratings: {ratings}. "
        f"The total uncertainty, which sets the margin needed, is {total}."
    )
    yield laid_out(CollapseTable(), frames, units)
    yield filled(frame_grid(frames["archetype_piers"], PIER_FIELDS, units, keys=2, title="Designs"))
    yield _spectra(frames)
    for row in frames["collapse_margins"].itertuples():
        yield _archetype(frames, row, units)
