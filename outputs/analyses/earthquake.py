"""Houses as built in earthquakes: the verdict, and then the working."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...common import normal
from ...common.frames import Frames
from ...common.units import DRIFT, FORCE, UnitSystem
from ...reliability.probability import beta_of
from ...reliability.tables.table import Field
from ..block_formats import as_text
from ..blocks import ACCENT, INK, MUTED, Block, Figure, Heading, Headline, Point, filled
from ..charts import Axis, charts, figure
from ..layout import Grid, frame_grid
from ..odds import chance, life, one_in
from ..verdict import SAME_WITHIN

TITLE = "The house in an earthquake"
TARGET_YEARS, TARGET, MCE_TARGET = 50, 0.01, 0.10  # ASCE 7, risk category II
NOT_MODELLED = (
    "Sliding off the foundation, cripple walls, chimneys, falling veneer, flexible floors and ground failure."
)
WEIGHT_FIELDS = [
    Field("story", "Top of story"),
    Field("item", "Item"),
    Field("dead_psf", "Dead load", 0),
    Field("weight_lb", "Weight", 0),
]
MARGIN_FIELDS = [
    Field("model", "House"),
    Field("weight_lb", "Weight", 0),
    Field("strength_lb", "Strength", 0),
    Field("period_s", "T1 (s)", 3),
    Field("intensity_period_s", "Intensity at (s)", 2),
    Field("ductility", "Ductility", 1),
    Field("s_ct_g", "S_CT (g)", 2),
    Field("ssf", "SSF", 2),
    Field("beta_total", "Total uncertainty", 2),
    Field("s_mt_g", "S_MT (g)", 2),
    Field("acmr", "ACMR", 2),
]


def _within(rate: float, years: int) -> float:
    return -math.expm1(-rate * years)


def _against(p: float, target: float) -> str:
    return "meets" if p <= target else "does not meet"


def _governing(frames: Frames, margin: Any) -> str:
    """Over the longest life for which both are known."""
    wind = frames.get("house_verdicts", pd.DataFrame(columns=["case_id", "minimum_pressure"]))
    wind = wind[wind.case_id.str.startswith(f"{margin.model}/") & ~wind.minimum_pressure.astype(bool)]
    if wind.empty or pd.isna(margin.annual_rate):
        needs = "a wind climate and loads" if wind.empty else "a hazard curve"
        return f"To say whether wind or earthquake governs, the study needs {needs}."
    case = (
        wind.sort_values(["years", "probability"])
        .query("diaphragm == 'plate' or 'plate' not in diaphragm.values")
        .iloc[-1]
    )
    ours, theirs = _within(margin.annual_rate, case.years), case.probability
    both = f"In {life(case.years)}, earthquakes give {one_in(ours)} and wind {chance(theirs, case.ci_high)}."
    if theirs == 0 and ours < case.ci_high:
        return f"There are too few trials to say whether wind or earthquake governs. {both}"
    if max(ours, theirs) < SAME_WITHIN * min(ours, theirs):
        return f"Wind and earthquake are about level for this house. {both}"
    return f"{'Earthquake' if ours > theirs else 'Wind'} governs this house. {both}"


def _points(frames: Frames, margin: Any, name: str) -> Iterator[Headline | Point]:
    years = int(frames["earthquake_risk"].query("model == @margin.model").years.max())
    at_mce = f"{one_in(margin.mce_probability)} in the maximum considered earthquake ({margin.s_mt_g:.2f} g)"
    compared = (
        f"ASCE 7 aims at 1 in 10 in that earthquake, which this house {_against(margin.mce_probability, MCE_TARGET)}."
    )
    if pd.isna(margin.annual_rate):
        yield Headline(f"{name}: the chance that it collapses is {at_mce}.")
        yield Point("Compared", f"{compared} For the chance over its life, give a hazard curve.")
    else:
        p, in_50 = _within(margin.annual_rate, years), _within(margin.annual_rate, TARGET_YEARS)
        beta = beta_of(p)
        yield Headline(
            f"{name}: the chance that an earthquake collapses it in {life(years)} is {one_in(p)} (beta {beta:.2f})."
        )
        fifty = (
            f"ASCE 7 aims at 1 in 100 in 50 years, which this house {_against(in_50, TARGET)}, with {one_in(in_50)}."
        )
        yield Point("Compared", f"{fifty} Its chance is {at_mce}. {compared}")
        yield Point(
            "Cracks",
            f"The chance that finishes crack in {life(years)} is {one_in(_within(margin.cracking_rate, years))}.",
        )
    yield Point(
        "Weak story", f"Story {margin.weak_story}, which gives way under {margin.weak_story_share:.0%} of the motions."
    )
    yield Point("Governs", _governing(frames, margin))
    yield Point("Ground", margin.site)
    yield Point("Not modelled", NOT_MODELLED)


def verdict(frames: Frames, units: UnitSystem) -> Iterator[Headline | Point | Grid]:
    margins = frames["earthquake_margins"].sort_values("mce_probability", ascending=False, kind="stable")
    worst = next(margins.itertuples())
    yield from _points(frames, worst, worst.house if margins.house.is_unique else worst.model)
    if len(margins) > 1:
        rows = margins.assign(in_50=-np.expm1(-TARGET_YEARS * margins.annual_rate.astype(float)))
        fields = [Field("model", "House"), Field("in_50", "In 50 years", words=one_in)]
        fields += [Field("mce_probability", "In that earthquake", words=one_in), Field("weak_story", "Weak story")]
        yield filled(frame_grid(rows, fields, units, title="Every house, likeliest to collapse first"))


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    yield as_text(verdict(frames, units))


def _plots(frames: Frames, margin: Any, units: UnitSystem) -> Figure:
    def own(view: str) -> pd.DataFrame:
        return frames[view][frames[view].model == margin.model]

    push, fragility, site = panels = charts(3)
    for (axis, curve), colour in zip(own("earthquake_pushover").groupby("axis"), (ACCENT, INK), strict=True):
        curve = curve.sort_values("step")
        roof, shear = DRIFT.from_us(curve.roof_drift_in, units), FORCE.from_us(curve.base_shear_lb, units)
        push.line(roof, shear, colour, label=f"Along {axis}")
    push.name("Pushover", f"Roof drift ({DRIFT.unit(units)})", f"Base shear ({FORCE.unit(units)})")
    records, grid = own("earthquake_records"), np.linspace(0.01, 2.2, 100) * margin.median_g
    found = np.sort(records.s_t_g.dropna())
    fragility.dots(found, (np.arange(len(found)) + 0.5) / len(records), MUTED, label="Records")
    for median, colour, label in ((margin.median_g, ACCENT, "Collapse"), (margin.cracking_g, INK, "Cracks")):
        fragility.line(grid, normal.cdf(np.log(grid / median) / margin.beta_total), colour, label=label)
    fragility.name("Fragility", "Spectral acceleration (g)", "Probability")
    if "earthquake_hazard" in frames:
        hazard = own("earthquake_hazard").sort_values("sa_g")
        site.title, site.x, site.y = "Hazard", Axis(fragility.x.label, log=True), Axis("Exceedances a year", log=True)
        site.line(hazard.sa_g, hazard.annual_rate, ACCENT)
    for chart in (fragility, site):
        chart.rule(x=margin.s_mt_g, colour=MUTED, dash="--")
    return figure(
        panels[: 2 + ("earthquake_hazard" in frames)],
        "The dashed line is the maximum considered earthquake. "
        "The collapse curve has the corrections and the total uncertainty.",
    )


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    spec = json.loads(frames["runs"].resolved_study.iloc[0])["earthquake"]
    ratings = ", ".join(f"{name} {rating}" for name, rating in spec["ratings"].items())
    yield (
        f"Floors are rigid plates on each layer's Pinching4 spring, with {100 * spec['damping']:g}% damping and "
        f"P-delta {'on' if spec['p_delta'] else 'off'}. Collapse is a drift of {100 * spec['drift_limit']:g}% in any "
        "wall. Half of the records bring collapse at the intensity S_CT. The median capacity is that, times the "
        "spectral shape factor (SSF), and 1.2 for record pairs. ACMR is the capacity over S_MT, the maximum "
        f"considered earthquake. Quality ratings: {ratings}."
    )
    yield frame_grid(frames["earthquake_margins"], MARGIN_FIELDS, units, title="Collapse margins, by FEMA P695")
    for margin in frames["earthquake_margins"].itertuples():
        yield Heading(margin.model)
        yield _plots(frames, margin, units)
        weights = (
            frames["earthquake_weights"]
            .query("model == @margin.model")
            .sort_values(["story", "weight_lb"], ascending=[True, False])
        )
        yield frame_grid(
            weights,
            WEIGHT_FIELDS,
            units,
            2,
            "Weights. Dead loads are the IRC's limits, unless the study gives `dead_loads`",
        )
