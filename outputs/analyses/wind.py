"""Houses in the wind: their inputs, and for bare frames each wall's failure probabilities and demands."""

import json
import math
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...common.frames import Array, Frames
from ...common.units import LENGTH, SPEED, UNIT_SHEAR, UnitSystem
from ...reliability.probability import probability_text
from ...reliability.tables.table import Field
from ...stations.winds import driving_fit
from ..blocks import ACCENT, INK, RISK_COLOURS, Block, Figure, Heading, risk_colour
from ..charts import Key, charts, figure
from ..formats import PAGE_WIDTH
from ..layout import frame_grid
from ..odds import BETA, beta_text, interval, with_beta
from ..text import aligned
from ..verdict import FLEXIBLE

TITLE = "Bare frames: failure probabilities and demands"
DETAILED_CASES = 48
MEETS_FT = 1.0
PLACE = [Field("story", "Story"), Field("wall", "Wall")]
FIGURES = [
    Field("probability", "P(drift)", words=probability_text),
    Field("ci_low", "95% from", words=probability_text),
    Field("ci_high", "to", words=probability_text),
    BETA,
    Field("strength", "P(strength)", words=probability_text),
    Field("demand_plf", "95th-pct. shear", 0),
]
ASSUMPTIONS = (
    "In a bare frame, walls are nonlinear springs in their own plane, and each story is solved on its own. Uplift, "
    "overturning, connections and cladding are not modelled. Each trial draws the wind, each system's load-drift "
    "curve, and each wall's workmanship (lognormal, mean 1, variance 0.15). Over several years the house stays the "
    "same."
)
BARE_FRAMES = (
    "These are bare frames: bracing alone, with no finishes and no roof to lift. For a verdict on a real house, give "
    "its walls their `method`, `openings`, `panels` or `finish` (docs/house.md)."
)
CASE_NAMES = "A case's name gives its house, stories, bracing and diaphragm, then any exposure, minimum and life."
HOUSE_FIELDS = [
    Field("name", "House"),
    Field("model", "Model"),
    Field("heights", "Story height"),
    Field("roof", "Roof"),
    Field("limit", "Drift limit"),
]
WALL_FIELDS = [
    Field("house", "House"),
    Field("wall", "Wall"),
    Field("system", "System"),
    *(Field(f"{name}_ft", name) for name in ("x1", "y1", "x2", "y2")),
]


def bare_frames(frames: Frames) -> Frames | None:
    """The run without its houses as built, unless it has no others."""
    bare = frames["cases"].case_id[~frames["cases"].as_built.astype(bool)]
    if bare.empty:
        return None
    kept = {view: rows[rows.case_id.isin(bare)] if "case_id" in rows else rows for view, rows in frames.items()}
    return {view: rows for view, rows in kept.items() if len(rows)}


def worst_walls(frames: Frames) -> pd.DataFrame:
    """For each case, the wall most likely to pass its drift limit, with its `strength` probability and p95 `demand`."""
    cases, keys = frames["cases"], ["case_id", "story", "wall"]
    failure = frames["wall_failure"].set_index(keys)
    demand = frames["wall_demand"].set_index(keys).p95_shear_plf
    drift, strength = (failure[failure.limit_state == state] for state in ("drift", "strength"))
    ranked = drift.assign(demand=demand, strength=strength.probability).sort_values(
        ["probability", "demand"], ascending=False, kind="stable"
    )
    return ranked.reset_index().drop_duplicates("case_id").set_index("case_id").loc[cases.case_id].reset_index()


def cautions(cases: pd.DataFrame) -> list[str]:
    limits = " or ".join(f"height/{1 / ratio:.0f}" for ratio in cases.drift_limit_ratio.unique())
    lines = [f"Drift means over {limits}: a serviceability limit, not collapse. Strength means past the wall's peak."]
    lines += [f"* {note}" for note in cases.note.dropna().unique()]
    if (cases.load_model == "myers-2009").any():
        lines.append("The myers-2009 loads take half the roof's height, so they understate the wind.")
    if unconverged := cases.unconverged.sum():
        lines.append(f"{unconverged} trials found no solution, and count as failures.")
    return lines


def summary(run: Frames, units: UnitSystem) -> Iterator[str]:
    if not (frames := bare_frames(run)):
        return
    cases, worst = frames["cases"], worst_walls(frames)
    rows = [["case", "story", "wall", "P(drift)", "95% interval", "beta", "P(strength)", "p95 shear"]]
    for row in worst.itertuples():
        rows.append(
            [
                row.case_id + " *" * row.minimum_pressure,
                str(row.story),
                row.wall,
                probability_text(row.probability),
                interval(row.ci_low, row.ci_high),
                beta_text(row),
                probability_text(row.strength),
                UNIT_SHEAR.show(row.demand, units, ".0f" if units == "us" else ".2f"),
            ]
        )
    span = "in one year" if (cases.years == 1).all() else "in one year, or in the years that the case names"
    notes = [textwrap.fill(BARE_FRAMES, PAGE_WIDTH), *cautions(cases)]
    table = aligned(rows, [False, True, False, True, False, True, True, True])
    yield "\n".join([f"Worst wall of each case: probabilities {span}", table, *notes])


def _loads(loads: dict[str, Any], units: UnitSystem) -> str:
    if loads["model"] == "asce7":
        loads["model"] = f"ASCE {loads.pop('edition', '7-16')}"
    if "elevation" in loads:
        loads["elevation"] = LENGTH.show(loads["elevation"], units, ",.0f")
    text = "; ".join(f"{key.replace('_', ' ')} {value}" for key, value in loads.items())
    return text.translate(dict.fromkeys(map(ord, "[]{}'"))).replace("True", "on").replace("False", "off")


def _roof(house: dict[str, Any]) -> str:
    def words(roof: dict[str, Any] | None) -> str:
        if roof is None:
            return "not given"
        return f"{roof.get('shape', 'gable')}, {roof['pitch']:.1f} degrees, ridge along {roof['ridge']}"

    blocks = (
        f"{block.get('name', f'block {number}')}: {words(block.get('roof', house.get('roof')))}"
        for number, block in enumerate(house.get("blocks", ()), 1)
    )
    return "; ".join(blocks) or words(house.get("roof"))


def _heights(heights: float | list[float], units: UnitSystem) -> str:
    return ", ".join(LENGTH.show(each, units, ".4g") for each in (heights if isinstance(heights, list) else [heights]))


def _ranked_walls(frames: Frames) -> pd.DataFrame:
    drift = frames["wall_failure"].query("limit_state == 'drift'")[["case_id", "house", "story", "wall", "probability"]]
    walls = frames["walls"].merge(drift).sort_values(["house", "probability"], ascending=[True, False], kind="stable")
    return walls.drop_duplicates(["house", "wall"])


def inputs(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    run = frames["runs"].iloc[0]
    study = json.loads(run.resolved_study)
    methods = " and ".join(frames["cases"].method.unique())
    yield (
        f"Loads: {_loads(study['loads'], units)}. Probabilities by {methods}, from up to {run.trials:,} trials, "
        f"seed {run.seed}."
    )
    built = set(frames["cases"].house[frames["cases"].as_built.astype(bool)])
    houses = pd.DataFrame(
        {
            "name": house["name"],
            "model": "as built" if house["name"] in built else "bare frame",
            "heights": _heights(house["story_height"], units),
            "roof": _roof(house),
            "limit": f"height/{1 / house['drift_limit']:.0f}",
        }
        for house in study["house"]
    )
    yield frame_grid(houses, HOUSE_FIELDS, units, title="Houses")
    if bare := bare_frames(frames):
        yield ASSUMPTIONS
        yield frame_grid(
            _ranked_walls(bare), WALL_FIELDS, units, 2, "Walls of the bare frames, likeliest to fail first"
        )


def brief(run: Frames, units: UnitSystem) -> Iterator[Block]:
    if not (frames := bare_frames(run)):
        return
    yield BARE_FRAMES
    v50 = SPEED.show(driving_fit(frames["wind_fits"]).v50_mph, units, ".1f")
    yield f"The 50-year gust is {v50}. For each case, this is the wall most likely to pass its drift limit."
    worst = worst_walls(frames).rename(columns={"demand": "demand_plf"})
    worst["case_id"] += worst.minimum_pressure.map({True: " *", False: ""})
    yield frame_grid(with_beta(worst), [Field("case_id", "Case"), Field("years", "Years"), *PLACE, *FIGURES], units)
    yield CASE_NAMES
    yield from cautions(frames["cases"])
    if (frames["cases"].diaphragm == "flexible").any():
        yield FLEXIBLE
    if (frames["wall_failure"].probability == 0).any():
        yield "A probability of 0 means that no trial failed. It is only known to be under its interval's upper end."


def _clear_point(wall: Any, walls: pd.DataFrame) -> Array:
    """The middle of its longest stretch that no other wall meets."""
    start, run = np.array([wall.x1_ft, wall.y1_ft]), np.array([wall.x2_ft - wall.x1_ft, wall.y2_ft - wall.y1_ft])
    ends = walls[["x1_ft", "y1_ft", "x2_ft", "y2_ft"]].to_numpy().reshape(-1, 2) - start
    shares = np.clip(ends @ run / (run @ run), 0, 1)
    joints = np.sort(shares[np.hypot(*(ends - np.outer(shares, run)).T) < MEETS_FT])
    longest = np.diff(joints).argmax()
    return start + run * joints[longest : longest + 2].mean()


def _plans(walls: pd.DataFrame, units: UnitSystem) -> Figure:
    factor = LENGTH.from_us(1.0, units)
    panels = charts(walls.story.nunique())
    for chart, (story, rows) in zip(panels, walls.groupby("story"), strict=True):
        for wall in rows.itertuples():
            xs, ys = [wall.x1_ft * factor, wall.x2_ft * factor], [wall.y1_ft * factor, wall.y2_ft * factor]
            chart.line(xs, ys, risk_colour(wall.probability), 5)
            angle = 90 - (90 - math.degrees(math.atan2(ys[1] - ys[0], xs[1] - xs[0]))) % 180
            across, (x, y) = math.radians(angle + 90), factor * _clear_point(wall, rows)
            for label, points in ((wall.wall, 8), (probability_text(wall.probability), -8)):
                offset = points * math.cos(across), points * math.sin(across)
                chart.note(label, x, y, offset, angle=angle)
        spans = np.array([chart.x.span(), chart.y.span()])
        chart.include(*spans + 0.06 * np.ptp(spans, axis=1).max() * np.array([-1, 1]))  # room for the labels
        chart.name(f"Story {story}", f"x ({LENGTH.unit(units)})", f"y ({LENGTH.unit(units)})")
        chart.aspect = 1.0
    key = Key("P(drift)", RISK_COLOURS, ["0", "1e-5", "1e-4", "0.001", "0.01", "0.1", "1"])
    width, depth = (np.ptp(walls[[f"{axis}1_ft", f"{axis}2_ft"]].to_numpy()) for axis in "xy")
    height = 2.3 if 2 * depth < width else 3.3  # a deep plan needs the room for its labels
    return figure(panels, "Each wall's probability of passing its drift limit.", 2, height, key)


def _demands(walls: pd.DataFrame, histograms: pd.DataFrame, units: UnitSystem) -> Figure:
    factor, busiest = UNIT_SHEAR.from_us(1.0, units), walls.loc[walls.groupby("story").demand_plf.idxmax()]
    panels = charts(len(busiest))
    for chart, wall in zip(panels, busiest.itertuples(), strict=True):
        bins = histograms[(histograms.story == wall.story) & (histograms.wall == wall.wall)]
        chart.bars([0, *(bins.to_plf * factor)], 100 * bins.share.to_numpy(), ACCENT)
        chart.rule(x=wall.demand_plf * factor, colour=INK, dash="--")
        chart.name(f"Story {wall.story}, wall {wall.wall}", f"Shear ({UNIT_SHEAR.unit(units)})", "% of trials")
    return figure(panels, "Shear in each story's most loaded wall. The dashed line is the 95th percentile.", height=1.7)


def section(run: Frames, units: UnitSystem) -> Iterator[Block]:
    if not (frames := bare_frames(run)):
        return
    keys, failure = ["case_id", "story", "wall"], frames["wall_failure"]
    strength = failure.query("limit_state == 'strength'").set_index(keys).probability.rename("strength")
    walls = failure.query("limit_state == 'drift'").join(strength, on=keys).merge(frames["walls"], on=keys)
    walls = walls.merge(frames["wall_demand"][[*keys, "mean_shear_plf", "p95_shear_plf"]], on=keys)
    walls = walls.rename(columns={"p95_shear_plf": "demand_plf"})
    fields = [*PLACE, Field("braced_ft", "Braced", 1), *FIGURES, Field("mean_shear_plf", "Mean shear", 0)]
    house = frames["house_failure"].set_index(["case_id", "limit_state"]).probability.map(probability_text)
    yield (
        "Walls are ranked, likeliest to pass the drift limit first. Intervals cover sampling error. Under random "
        "bracing, the braced length shown is the mean."
    )
    for case in frames["cases"].head(DETAILED_CASES).itertuples():
        rows = walls[walls.case_id == case.case_id]
        yield Heading(case.case_id)
        span = case.note if case.minimum_pressure else f"Over {case.years} year{'s' * (case.years > 1)}."
        yield (
            f"{span} Any wall of the house: P(drift) {house[case.case_id, 'drift']}, "
            f"P(strength) {house[case.case_id, 'strength']}."
        )
        yield _plans(rows, units)
        if "shear_histograms" in frames:
            yield _demands(rows, frames["shear_histograms"].query("case_id == @case.case_id"), units)
        ranked = rows.sort_values(["probability", "demand_plf"], ascending=False, kind="stable")
        yield frame_grid(with_beta(ranked), fields, units, title=f"Walls of {case.case_id}")
    if len(frames["cases"]) > DETAILED_CASES:
        yield f"Only the first {DETAILED_CASES} cases are drawn. The database holds them all."
