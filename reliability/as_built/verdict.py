"""What a house as built comes to: its chance of destruction, beside a yardstick, and the links that give way."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...common.frames import Array
from ...stations.winds import WindClimate
from ..plan.frames import plan_frames
from ..probability import reliability_index
from ..walls.house import Assumed, Scatter
from ..wind import hazard
from ..wind.asce7 import mean_pressure
from ..wind.cases import Case
from .engine import AsBuiltEngine
from .rows import RACKING, ROOF, WALL
from .uplift import uplift_area
from .yardstick import yardstick_probability

AT_MPH = 100.0


def _loads_at_100(engine: AsBuiltEngine, row: Any) -> dict[str, float]:
    """By the standard, with no bias."""
    case = engine.case
    if row.kind == ROOF:
        block = next(block for block in case.plan.blocks if block.name == row.block)
        area = uplift_area(block, case.house.enclosure == "partial", case.house.assumed or Assumed())
        return {"uplift_at_100_mph_plf": mean_pressure(case) / case.bias * area * AT_MPH**2}
    if row.kind == WALL:
        return {}
    along = (c.forces for c in engine.load_cases if not c.is_minimum and "xy"[c.forces[0].axis] == row.wind_along)
    shear = max(sum(force.size for force in forces if force.floor >= row.story) for forces in along)
    return {"shear_at_100_mph_lb": shear / case.bias * AT_MPH**2}


def _link_name(case: Case, row: Any) -> str:
    if row.kind == ROOF:
        block = next(block for block in case.plan.blocks if block.name == row.block)
        of = f"the roof of '{block.name}'" if case.house.blocks else "the roof"
        return f"{of}, at its connections to the walls ({block.roof.connection.name if block.roof else ''})"
    if row.kind == WALL:
        return f"wall '{row.wall}' on story {row.story}"
    return f"story {row.story}, in wind along {row.wind_along}, led by wall '{row.wall}'"


def _links(engine: AsBuiltEngine, rows: pd.DataFrame) -> pd.DataFrame:
    links = rows[rows.level.str.startswith("link ")]
    links = links.assign(kind=links.level.str.removeprefix("link ")).drop(columns="level")
    walls = links[links.kind == WALL].sort_values(
        ["probability", "nominal_mph"], ascending=[False, True], kind="stable"
    )
    for index, link in links[links.kind == RACKING].iterrows():
        own = walls[(walls.story == link.story) & (walls.wind_along.fillna(link.wind_along) == link.wind_along)]
        links.loc[index, "wall"] = next(iter(own.wall), None)
    more = [{"link": _link_name(engine.case, row), **_loads_at_100(engine, row)} for row in links.itertuples()]
    links = links.join(pd.DataFrame(more, links.index))
    return links.sort_values(["probability", "nominal_mph"], ascending=[False, True], kind="stable")


def _constants(case: Case) -> Iterator[tuple[str, str, str]]:
    scatter, assumed = case.house.scatter or Scatter(), case.house.assumed or Assumed()
    for key, value, meaning in (
        ("loads.bias", case.bias, "Mean wind load over the standard's"),
        ("scatter.force", scatter.force, "Variation of every layer's force, once a house"),
        ("scatter.drift", scatter.drift, "Variation of every layer's drift, once a house"),
        ("scatter.wall", scatter.wall, "Variation of each wall's force on each story"),
        ("scatter.dead", scatter.dead, "Variation of the roof's weight"),
        ("assumed.restraint", assumed.restraint, "On a wall without hold-downs, under 0, 1 and more stories"),
        ("assumed.partition", assumed.partition, "On a partition, which is tied to the ceiling only"),
        ("assumed.other_boards", assumed.other_boards, "Methods DWB, SFB, PBS, HPS and CS-SFB, over WSP"),
        ("assumed.let_in_bracing", assumed.let_in_bracing, "Method LIB, over GB"),
        ("assumed.hip_zones", assumed.hip_zones, "The pressure zones that lift a hip roof"),
    ):
        yield key, ", ".join(map(str, value)) if isinstance(value, tuple) else str(value), meaning


def house_frames(engine: AsBuiltEngine) -> dict[str, pd.DataFrame]:
    """What the house is, whatever the wind."""
    layers = [(*spring.key, name, length) for spring in engine.springs for name, length in spring.makeup.layers.items()]
    return plan_frames(engine.case.plan) | {
        "wall_layers": pd.DataFrame(layers, columns=["story", "wall", "layer", "effective_ft"]),
        "house_assumptions": pd.DataFrame(_constants(engine.case), columns=["study_key", "value", "meaning"]),
    }


def verdict_frames(
    engine: AsBuiltEngine, climate: WindClimate, estimates: Mapping[str, Array], masses: Array | None
) -> dict[str, pd.DataFrame]:
    """`estimates` and `masses`, the shares of houses that fail at each speed, are by row. Counting has no masses."""
    case = engine.case
    medians = np.nan if masses is None else hazard.median_speeds(masses)
    rows = engine.places.assign(**estimates, nominal_mph=engine.nominal_speeds(), median_mph=medians)
    links = _links(engine, rows)
    house = rows[rows.level == "house"].set_index("limit_state", drop=False)
    breached, whole = rows[rows.level == "breached"].iloc[0], house.loc["destruction"]
    yardstick = yardstick_probability(
        climate, case.years, case.house.scatter or Scatter(), case.bias, case.coefficient_deviation
    )
    verdict = {name: whole[name] for name in (*estimates, "median_mph", "nominal_mph")} | {
        "yardstick_probability": yardstick,
        "yardstick_beta": reliability_index(np.array(yardstick)).item(),
        "weakest_link": links[links.kind != WALL].link.iloc[0],
        "breached_probability": breached.probability,
        "breached_median_mph": breached.median_mph,
        "enclosure": case.house.enclosure,
        "bias": case.bias,
    }
    if masses is not None:
        row = rows.index[(rows.level == "house") & (rows.limit_state == "destruction")][0]
        verdict["beyond_map_share"] = hazard.share_beyond_map(masses[row], climate, case.years)
    speeds = house[["limit_state", "nominal_mph", "median_mph"]].reset_index(drop=True)
    frames = {"house_verdicts": pd.DataFrame([case.keys | verdict]), "weak_links": links.assign(years=case.years)}
    frames |= {"failure_speeds": speeds, **house_frames(engine)}
    return {view: frame.assign(case_id=case.id) for view, frame in frames.items()}
