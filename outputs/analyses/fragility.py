"""Bare frames' fragility curves, and what drives the risk."""

from collections.abc import Iterator

import pandas as pd

from ...common.frames import Frames
from ...common.units import SPEED, UnitSystem
from ...reliability.probability import probability_text
from ...reliability.tables.table import Field
from ..blocks import ACCENT, INK, MUTED, Block, Figure, filled
from ..charts import charts, figure
from ..layout import frame_grid
from ..odds import interval
from ..text import aligned
from .wind import DETAILED_CASES, PLACE, bare_frames

TITLE = "Bare frames: fragility, and what drives the risk"
KEYS = [Field("case_id", "Case"), Field("limit_state", "Limit state")]
ADDED = {"us": "a foot", "si": "0.3 m"}
SHARES = {
    "wind": "Wind",
    "coefficients": "Load coefficients",
    "workmanship": "Workmanship",
    "wall_curve": "Wall curve",
    "openings": "Openings",
}
INTERVALS = {
    "probability": "Probability",
    "ci_low": "Sampling: from",
    "ci_high": "to",
    "wind_fit_low": "Wind fit: from",
    "wind_fit_high": "to",
}


def worst_drivers(frames: Frames) -> pd.DataFrame:
    rows = frames["risk_drivers"].merge(
        frames["wall_failure"][["case_id", "story", "wall", "limit_state", "probability"]]
    )
    return rows.loc[rows.groupby(["case_id", "limit_state"], sort=False).probability.idxmax()]


def best_additions(frames: Frames) -> pd.DataFrame:
    rows = frames["bracing_benefit"].query("room_ft > 0.01")
    return rows.loc[rows.groupby(["case_id", "limit_state"], sort=False).risk_cut_per_foot.idxmax()]


def summary(run: Frames, units: UnitSystem) -> Iterator[str]:
    if not (frames := bare_frames(run)) or "risk_drivers" not in frames:
        return
    house = frames["house_failure"].query("limit_state == 'drift'").set_index("case_id")
    best = best_additions(frames).query("limit_state == 'drift'").set_index("case_id")
    rows = [["case", "P(any wall)", "wind fit's 95% range", "main driver", f"{ADDED[units]} more helps most on"]]
    for _, row in worst_drivers(frames).query("limit_state == 'drift'").iterrows():
        own, shares = house.loc[row.case_id], row.filter(like="_share").astype(float)
        fit = interval(own.wind_fit_low, own.wind_fit_high)
        add = best.loc[row.case_id] if row.case_id in best.index else None
        where = "" if add is None else f"{add.wall}, story {add.story} (-{add.risk_cut_per_foot:.0%})"
        driver = f"{shares.idxmax().removesuffix('_share').replace('_', ' ')} {shares.max():.0%}"
        rows.append([row.case_id, probability_text(own.probability), fit, driver, where])
    yield f"Drift of the whole house\n{aligned(rows, [False, True, False, False, False])}"


def _percent(share: float) -> str:
    return f"{share:.0%}"


def _curves(frames: Frames, units: UnitSystem) -> Figure:
    cases = (
        frames["cases"]
        .query("method == 'fragility'")
        .drop_duplicates(["house", "stories", "bracing", "diaphragm", "exposure"])
    )
    factor, names = SPEED.from_us(1.0, units), cases.case_id.head(DETAILED_CASES)
    panels = charts(len(names))
    for chart, name in zip(panels, names, strict=True):
        curves = frames["fragility"][frames["fragility"].case_id == name]
        for (_, _, state), wall in curves.dropna(subset="wall").groupby(["story", "wall", "limit_state"]):
            chart.line(wall.speed_mph * factor, wall.probability, MUTED, 0.4, "-" if state == "drift" else ":")
        house = curves[curves.story.isna()]
        for state, colour in (("drift", ACCENT), ("strength", INK)):
            own = house[house.limit_state == state]
            chart.line(own.speed_mph * factor, own.probability, colour, 2, label=f"House, {state}")
        span = house[house.probability.between(1e-4, 0.995)].speed_mph * factor
        chart.name(name, f"Gust ({SPEED.unit(units)})", "Probability of failure")
        chart.x.limits = (span.min(), span.max()) if len(span) > 1 else None
    caption = (
        "Fragility, whatever the climate and life. Grey lines are single walls: solid for drift, dotted for strength."
    )
    return figure(panels, caption, across=2, height=2.8)


def section(run: Frames, units: UnitSystem) -> Iterator[Block]:
    if not (frames := bare_frames(run)) or "fragility" not in frames:
        return
    yield _curves(frames, units)
    house = frames["house_failure"].query("method == 'fragility'")
    fields = [Field(name, label, words=probability_text) for name, label in INTERVALS.items()]
    yield filled(frame_grid(house, [*KEYS, *fields], units, 2, "The whole house, with 95% intervals"))
    if "risk_drivers" in frames:
        shares = [Field(f"{name}_share", label, words=_percent) for name, label in SHARES.items()]
        yield frame_grid(
            worst_drivers(frames), [*KEYS, *PLACE, *shares], units, 2, "What drives the risk of the worst wall"
        )
    if "bracing_benefit" in frames:
        cut = Field("risk_cut_per_foot", f"Cut in the house's risk from {ADDED[units]} more", words=_percent)
        yield frame_grid(best_additions(frames), [*KEYS, *PLACE, cut], units, 2, "Where added bracing helps most")
