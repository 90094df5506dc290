"""From a case's tallies to its result frames."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...kernels.counting import BIN_EDGES, Kept
from ..probability import counted
from .cases import Case
from .engine import engine_of
from .simulation import Counted

HISTOGRAM_BINS = 40
LEVELS, PLACE = ("wall", "story", "house"), ["story", "wall", "limit_state"]
MINIMUM_PRESSURE_NOTE = "Not an annual or lifetime probability: the minimum pressure mostly ignores the wind."


def shear_quantile(bins: NDArray[np.int64], probability: float) -> float:
    below = np.concatenate([[0], np.cumsum(bins)])
    target = probability * below[-1]
    upper = int(np.searchsorted(below, target))
    return float(np.interp(target, below[upper - 1 : upper + 1], BIN_EDGES[upper - 1 : upper + 1]))


def _histograms(case: Case, walls: pd.DataFrame, shear_bins: NDArray[np.int64]) -> pd.DataFrame:
    edges = np.array([np.linspace(0, shear_quantile(bins, 0.995), HISTOGRAM_BINS + 1) for bins in shear_bins])
    below = [
        np.interp(e, BIN_EDGES[1:], np.cumsum(bins) / bins.sum(), left=0)
        for e, bins in zip(edges, shear_bins, strict=True)
    ]
    shares = {"from_plf": edges[:, :-1].ravel(), "to_plf": edges[:, 1:].ravel(), "share": np.diff(below).ravel()}
    return walls.loc[walls.index.repeat(HISTOGRAM_BINS)].assign(case_id=case.id, **shares)


def _trials(case: Case, walls: pd.DataFrame, parts: list[Kept]) -> pd.DataFrame:
    kept = Kept(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))
    count = len(kept.speed)
    return pd.DataFrame(
        {
            "case_id": case.id,
            "trial": np.tile(np.arange(1, count + 1), len(walls)),
            "story": np.repeat(walls.story.to_numpy(), count),
            "wall": np.repeat(walls.wall.to_numpy(), count),
            "gust_mph": np.tile(kept.speed, len(walls)),
            "braced_ft": kept.length.ravel(),
            "workmanship": kept.workmanship.ravel(),
            "drift_in": kept.drift.ravel(),
            "shear_plf": kept.shear.ravel(),
        }
    )


def case_frames(
    case: Case, result: Counted, seed: int, estimates: Mapping[str, np.ndarray] | None = None, lost: int = 0
) -> dict[str, pd.DataFrame]:
    """`estimates` are by row of the engine's places, and are counted from the tally if not given."""
    engine, tally = engine_of(case, seed), result.tally
    plan = engine.walls.assign(case_id=case.id)
    walls = plan[["story", "wall"]]
    note = MINIMUM_PRESSURE_NOTE if case.minimum_pressure else None
    estimates = estimates or counted(tally.failures.ravel(), result.trials)
    rows = engine.places[PLACE].assign(**case.keys, **estimates, method=case.method, note=note)
    failure = {level: rows[engine.places.level == level] for level in LEVELS}
    demand = {
        "mean_shear_plf": tally.shear_sum / result.trials,
        "p95_shear_plf": [shear_quantile(bins, 0.95) for bins in tally.shear_bins],
    }
    about = {
        "load_model": case.loads.model,
        "trials": result.trials,
        "unconverged": int(tally.unconverged[0]) + lost,
        "method": case.method,
        "drift_limit_ratio": case.house.drift_limit,
        "as_built": case.house.as_built,
        "bias": case.bias,
    }
    frames = {
        "cases": pd.DataFrame([{**case.keys, **about, "note": note}]),
        "walls": plan,
        "shear_histograms": _histograms(case, walls, tally.shear_bins),
        "wall_failure": failure["wall"].astype({"story": int}),
        "story_failure": failure["story"].drop(columns="wall").astype({"story": int}),
        "house_failure": failure["house"].drop(columns=["story", "wall"]),
        "wall_demand": walls.assign(**case.keys, **demand),
    }
    return frames | ({"trials": _trials(case, walls, result.kept)} if result.kept else {})
