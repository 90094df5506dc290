"""What a case's fragility says: probabilities, their uncertainty, their causes and the curves themselves."""

import numpy as np
import pandas as pd

from ...common import normal
from ...common.threads import in_order
from ...kernels.jit import Floats
from ...stations.winds import WindClimate, sample_exceedance
from .. import probability
from . import hazard
from .arrays import WORKMANSHIP, story_walls, variable_names
from .bare_frame import LIMIT_STATES
from .cases import Case
from .engine import Engine
from .fragility import PLAIN_SHARE, Plan, Weighed
from .results import LEVELS, PLACE

CURVE_FROM, CURVE_TO = 1e-15, 1 - 1e-9
REFITS_AT_ONCE = 100
SHARE_OF = {"workmanship": "workmanship_share", "system": "wall_curve_share", "length": "openings_share"}
SHARE_OF["roof"] = "roof_share"


def nominal_hazard(case: Case, climate: WindClimate, scale: float = 1.0) -> Floats:
    return hazard.by_nominal_speed(hazard.chance_of_reaching(climate, case.years, scale), case.coefficient_deviation)


def failure_masses(case: Case, result: Weighed) -> Floats:
    """(row, bin): the share of houses that fail at each true speed."""
    return hazard.with_scatter(result.sums[0] / result.sums[0].sum(axis=1, keepdims=True), case.coefficient_deviation)


def estimates(case: Case, result: Weighed, climate: WindClimate) -> dict[str, Floats]:
    """By row."""
    p, error = hazard.integrated(result.sums, nominal_hazard(case, climate))
    return probability.integrated(p, error, result.trials * PLAIN_SHARE)


def over_refits(masses: Floats, refits: pd.DataFrame, years: int, threads: int | None) -> dict[str, Floats]:
    """By row, how the probability spreads over the wind fit's bootstrap samples."""

    def integrate(start: int) -> Floats:
        chances = sample_exceedance(refits.iloc[start : start + REFITS_AT_ONCE], hazard.SPEEDS, years)
        return np.einsum("rb,fb->rf", masses, chances).clip(0, 1)

    by_fit = np.hstack(list(in_order(integrate, range(0, len(refits), REFITS_AT_ONCE), threads)))
    low, high = np.quantile(by_fit, [0.025, 0.975], axis=1)
    return {"wind_fit_low": low, "wind_fit_high": high, "wind_fit_mean": by_fit.mean(axis=1)}


def mean_variables(result: Weighed, plan: Plan, index: int) -> Floats:
    """(row in focus, variable): each standard normal's mean among the failures, under one of the plan's hazards."""
    failures = np.einsum("rb,b->r", result.sums[0, plan.focus], plan.hazards[index])
    return result.pulls[index] / np.where(failures > 0, failures, np.nan)[:, None]


def elasticities(case: Case, means: Floats) -> Floats:
    """By wall, -d ln(probability) / d ln(length).

    A longer wall is the same as a better-built one, so no rerun is needed.
    """
    return -means[..., [name[0] == "workmanship" for name in variable_names(case)]] / WORKMANSHIP[1]


def _drivers(case: Case, engine: Engine, result: Weighed, plan: Plan, index: int, climate: WindClimate) -> pd.DataFrame:
    """Each group's share of the squared distance from the average house and year to the average failure."""
    traced = slice(None) if case.house.as_built else slice(-len(LIMIT_STATES))
    rows, chance = plan.focus[traced], hazard.chance_of_reaching(climate, case.years)
    spread, z = hazard.scatter_matrix(case.coefficient_deviation)
    gust = np.exp(-(normal.quantile(chance) ** 2) / 2) / np.sqrt(2 * np.pi)  # a standard normal's mean over its tail
    by_bin = {
        "wind_share": np.einsum("ij,j->i", spread, gust),
        "coefficients_share": np.einsum("ij,j->i", spread * z, chance),
    }
    failures = np.einsum("rb,b->r", result.sums[0, rows], plan.hazards[index])
    with np.errstate(invalid="ignore", divide="ignore"):
        parts = {
            name: (np.einsum("rb,b->r", result.sums[0, rows], values) / failures) ** 2
            for name, values in by_bin.items()
        }
    squares, kinds = mean_variables(result, plan, index)[traced] ** 2, np.array([name[0] for name in engine.variables])
    shares = pd.DataFrame(parts | {column: squares[:, kinds == kind].sum(axis=1) for kind, column in SHARE_OF.items()})
    shares = shares.div(shares.sum(axis=1), axis=0)
    return engine.places[PLACE].iloc[rows].reset_index(drop=True).join(shares).dropna(subset=list(shares))


def _benefits(case: Case, engine: Engine, result: Weighed, plan: Plan, index: int) -> pd.DataFrame:
    walls = story_walls(case)
    lengths = np.array([np.mean(case.braced_lengths(wall)) for _, wall in walls])
    per_foot = elasticities(case, mean_variables(result, plan, index)[-2:]) / lengths
    room = np.array([wall.length for _, wall in walls]) - lengths
    rows = engine.places[PLACE].iloc[: len(LIMIT_STATES) * len(walls)]
    return rows.assign(risk_cut_per_foot=per_foot.T.ravel(), room_ft=np.repeat(room, len(LIMIT_STATES))).dropna()


def _curves(engine: Engine, masses: Floats) -> pd.DataFrame:
    below = masses.cumsum(axis=1).clip(0, 1)
    before = np.pad(below[:, :-1], ((0, 0), (1, 0)))
    row, bin_ = np.nonzero(
        (below > CURVE_FROM) & (before < CURVE_TO) & engine.places.level.isin(LEVELS).to_numpy()[:, None]
    )
    return engine.places[PLACE].iloc[row].assign(speed_mph=hazard.EDGES[bin_ + 1], probability=below[row, bin_])


def _house_shares(engine: Engine, result: Weighed) -> pd.DataFrame:
    house = (engine.places.level == "house").to_numpy()
    weights, squares = result.sums[:, house]
    total, (row, bin_) = weights.sum(axis=1), np.nonzero(weights)
    columns = {"share": weights[row, bin_] / total[row], "squared_share": squares[row, bin_] / total[row] ** 2}
    return engine.places.loc[house, ["limit_state"]].iloc[row].assign(speed_mph=hazard.SPEEDS[bin_], **columns)


def fragility_frames(
    case: Case, engine: Engine, result: Weighed, masses: Floats, plan: Plan, index: int, climate: WindClimate
) -> dict[str, pd.DataFrame]:
    """`index` is the case's hazard in the plan."""
    frames = {
        "fragility": _curves(engine, masses),
        "failure_shares": _house_shares(engine, result),
        "risk_drivers": _drivers(case, engine, result, plan, index, climate),
    }
    if not case.house.as_built:
        frames["bracing_benefit"] = _benefits(case, engine, result, plan, index)
    return {view: frame.assign(case_id=case.id) for view, frame in frames.items()}


def integrate_curves(curves: pd.DataFrame, climate: WindClimate, years: int) -> pd.DataFrame:
    """Stored curves under any climate and life, without solving again."""
    keys = ["case_id", "story", "wall", "limit_state"]
    curves = curves.sort_values("speed_mph", kind="stable")
    mass = curves.groupby(keys, dropna=False).probability.diff().fillna(curves.probability)
    middle = curves.speed_mph.to_numpy() * hazard.SPEEDS[0] / hazard.EDGES[1]
    risk = curves[keys].assign(probability=mass * climate.exceedance(middle, years))
    rows = risk.groupby(keys, dropna=False).probability.sum().clip(0, 1).reset_index()
    return rows.assign(years=years, beta=probability.reliability_index(rows.probability.to_numpy()))
