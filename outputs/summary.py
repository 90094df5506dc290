"""The few lines that an engineer reads at the end of a run."""

import pandas as pd

from ..common.frames import Frames
from ..common.units import SPEED, UNIT_SHEAR, UnitSystem
from ..reliability.probability import probability_text
from ..reliability.tables.specs import CollapseTable, EarthBlockTable
from .formats import as_text
from .layout import Layout, laid_out
from .text import aligned
from .wall_summary import derived_systems, wall_layout


def _climate(frames: Frames, units: UnitSystem) -> str:
    fit = frames["wind_fits"].query("drives").iloc[0]
    origin = "as given in the study"
    if "return_levels" in frames:
        levels = frames["return_levels"].query("station == @fit.station and method == @fit.method")
        low, high = (
            SPEED.from_us(end, units)
            for end in levels.set_index("return_period_years").loc[50, ["ci_low_mph", "ci_high_mph"]]
        )
        origin = f"95% interval {low:.1f} to {high:.1f}, from {fit.years} station-years ({fit.station}, {fit.method})"
    return (
        f"50-year gust: {SPEED.show(fit.v50_mph, units, '.1f')}, {origin}\n"
        f"GEV location {SPEED.show(fit.location_mph, units, '.2f')}, scale {SPEED.show(fit.scale_mph, units, '.2f')}, "
        f"shape {fit['shape']:.3f}"
    )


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


def _worst_walls(frames: Frames, units: UnitSystem) -> str:
    cases, worst = frames["cases"], worst_walls(frames)
    rows = [["case", "story", "wall", "P(drift)", "95% interval", "beta", "P(strength)", "p95 shear"]]
    for row in worst.itertuples():
        rows.append(
            [
                row.case_id + " *" * row.minimum_pressure,
                str(row.story),
                row.wall,
                probability_text(row.probability),
                f"{probability_text(row.ci_low)} to {probability_text(row.ci_high)}",
                f"{row.beta:.2f}",
                probability_text(row.strength),
                UNIT_SHEAR.show(row.demand, units, ".0f" if units == "us" else ".2f"),
            ]
        )
    span = "in one year" if (cases.years == 1).all() else "in one year, or in the years that the case names"
    table = aligned(rows, [False, True, False, True, False, True, True, True])
    return "\n".join([f"Worst wall of each case: probabilities {span}", table, *cautions(cases)])


def cautions(cases: pd.DataFrame) -> list[str]:
    limits = " or ".join(f"height/{1 / ratio:.0f}" for ratio in cases.drift_limit_ratio.unique())
    lines = [f"Drift means over {limits}: a serviceability limit, not collapse. Strength means past the wall's peak."]
    lines += [f"* {note}" for note in cases.note.dropna().unique()]
    if (cases.load_model == "myers-2009").any():
        lines.append("The myers-2009 loads take half the roof's height, so they understate the wind.")
    if unconverged := cases.unconverged.sum():
        lines.append(f"{unconverged} trials found no solution, and count as failures.")
    return lines


def worst_drivers(frames: Frames) -> pd.DataFrame:
    rows = frames["risk_drivers"].merge(
        frames["wall_failure"][["case_id", "story", "wall", "limit_state", "probability"]]
    )
    return rows.loc[rows.groupby(["case_id", "limit_state"], sort=False).probability.idxmax()]


def best_additions(frames: Frames) -> pd.DataFrame:
    rows = frames["bracing_benefit"].query("room_ft > 0.01")
    return rows.loc[rows.groupby(["case_id", "limit_state"], sort=False).risk_cut_per_foot.idxmax()]


def _risk(frames: Frames, units: UnitSystem) -> str:
    house = frames["house_failure"].query("limit_state == 'drift'").set_index("case_id")
    best = best_additions(frames).query("limit_state == 'drift'").set_index("case_id")
    rows = [["case", "P(any wall)", "wind fit's 95% range", "main driver", "a foot more helps most on"]]
    for _, row in worst_drivers(frames).query("limit_state == 'drift'").iterrows():
        own, shares = house.loc[row.case_id], row.filter(like="_share").astype(float)
        fit = (
            ""
            if pd.isna(own.wind_fit_low)
            else f"{probability_text(own.wind_fit_low)} to {probability_text(own.wind_fit_high)}"
        )
        add = best.loc[row.case_id] if row.case_id in best.index else None
        where = "" if add is None else f"{add.wall}, story {add.story} (-{add.risk_cut_per_foot:.0%})"
        driver = f"{shares.idxmax().removesuffix('_share').replace('_', ' ')} {shares.max():.0%}"
        rows.append([row.case_id, probability_text(own.probability), fit, driver, where])
    return f"Drift of the whole house\n{aligned(rows, [False, True, False, False, False])}"


def _collapse(frames: Frames, units: UnitSystem) -> str:
    return as_text(laid_out(CollapseTable(), frames, units))


def _earth_block(frames: Frames, units: UnitSystem) -> str:
    return as_text(laid_out(EarthBlockTable(), frames, units))


def _tables(frames: Frames, units: UnitSystem) -> str:
    checks = [
        as_text(Layout.from_json(layout)) for layout in frames["tables"].query("kind in ('check', 'least')").layout
    ]
    return "\n\n".join([*checks, f"Tables recorded: {', '.join(frames['tables'].kind)}."])


def _trials(counts: pd.Series) -> str:
    return " to ".join(f"{count:,}" for count in sorted({counts.min(), counts.max()}))


def summary(frames: Frames, units: UnitSystem) -> str:
    run = frames["runs"].iloc[0]
    trials = f", {_trials(frames['cases'].trials)} trials a case, seed {run.seed}" if "cases" in frames else ""
    sections = (
        ("wind_fits", _climate),
        ("cases", _worst_walls),
        ("risk_drivers", _risk),
        ("collapse_margins", _collapse),
        ("earth_block_walls", _earth_block),
        ("tables", _tables),
    )
    walls = (as_text(wall_layout(frames, name, units)) for name in derived_systems(frames))
    return "\n\n".join(
        [f"{run.study}{trials}", *walls, *(write(frames, units) for view, write in sections if view in frames)]
    )
