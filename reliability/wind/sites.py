"""One solved house at many sites. A site's wind changes only the hazard, and its exposure only scales the load."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...kernels.jit import Floats
from ...kernels.speeds import BINS
from ...stations.sites import winds_of
from .. import probability
from . import hazard
from .asce7 import mean_pressure
from .cases import Case
from .fragility import PLAIN_SHARE
from .pressures import Exposure

SITES_AT_ONCE = 1000  # bounds the memory
ERROR_BINS = 4  # taken together for the sampling error, which needs few digits
COLUMNS = ["site", "latitude", "longitude", "case_id", "limit_state", "years", "probability", "beta"]
COLUMNS += ["ci_low", "ci_high", "exposure"]


class Solved(NamedTuple):
    """A whole house's failure speeds."""

    case: Case
    limit_states: list[str]
    shares: Floats  # (limit state, bin)
    squared: Floats | None  # None for a finished curve, which has the coefficients' scatter in it
    trials: int


def _by_bin(rows: pd.DataFrame, column: str, grid: Floats) -> Floats:
    states = pd.factorize(rows.limit_state)[0]
    values = np.zeros((states.max() + 1, BINS))
    values[states, np.searchsorted(grid, rows.speed_mph.to_numpy() * (1 - 1e-9))] = rows[column]
    return values


def from_shares(case: Case, rows: pd.DataFrame, trials: int) -> Solved:
    """From the case's rows of `failure_shares`."""
    shares, squared = (_by_bin(rows, column, hazard.SPEEDS) for column in ("share", "squared_share"))
    return Solved(case, list(rows.limit_state.unique()), shares, squared, trials)


def from_curves(case: Case, rows: pd.DataFrame, trials: int) -> Solved:
    """From the case's rows of `fragility`, for a run that has no `failure_shares`."""
    rows = rows[rows.story.isna()]
    below = np.maximum.accumulate(_by_bin(rows, "probability", hazard.EDGES[1:]), axis=1)
    return Solved(case, list(rows.limit_state.unique()), np.diff(below, prepend=0.0), None, trials)


def check_exposures(cases: Sequence[Case], sites: pd.DataFrame) -> None:
    if sites.exposure.notna().any() and any(case.exposure is None for case in cases):
        raise InputError('the sites\' exposure belongs to the asce7 loads. Remove that column, or set model = "asce7".')


def _in_exposure(solved: Solved, exposure: Exposure | None) -> tuple[float, float]:
    """The factor on its failure speeds, and the scatter that is yet to be applied."""
    case = solved.case
    if exposure in (None, case.exposure):
        return 1.0, 0.0 if solved.squared is None else case.coefficient_deviation
    if solved.squared is None:
        raise InputError(
            f"this run stored {case.id} for exposure {case.exposure} alone, and a site is in {exposure}. "
            "Run the study again."
        )
    there = replace(case, exposure=exposure)
    return math.sqrt(mean_pressure(case) / mean_pressure(there)), there.coefficient_deviation


def _estimates(solved: Solved, deviation: float, chances: Floats) -> dict[str, Floats]:
    """Each is (site, limit state), from the chances by (site, bin)."""
    p = np.einsum("sb,rb->sr", chances, hazard.with_scatter(solved.shares, deviation))
    if solved.squared is None:
        unknown = np.full_like(p, np.nan)
        return probability.integrated(p, 0.0, solved.trials) | {"ci_low": unknown, "ci_high": unknown}
    squared = solved.squared.reshape(len(solved.squared), -1, ERROR_BINS).sum(axis=2)
    used = squared.any(axis=0)
    spread = hazard.scatter_matrix(deviation)[0].reshape(-1, ERROR_BINS, BINS)[used].mean(axis=1)
    nominal = np.einsum("sb,gb->sg", chances, spread)
    variance = np.einsum("srg,rg->sr", (nominal[:, None] - p[..., None]) ** 2, squared[:, used])
    return probability.integrated(p, np.sqrt(variance), solved.trials * PLAIN_SHARE)


def _rows(houses: Sequence[Solved], sites: pd.DataFrame, years: int | None) -> Iterator[pd.DataFrame]:
    """For sites of one exposure."""
    winds, own = winds_of(sites), None if pd.isna(sites.exposure.iloc[0]) else sites.exposure.iloc[0]
    chances: dict[tuple[int, float], Floats] = {}
    for order, solved in enumerate(houses):
        case, states = solved.case, solved.limit_states
        life, (scale, deviation) = years or case.years, _in_exposure(solved, own)
        if (life, scale) not in chances:
            chances[life, scale] = np.array([hazard.chance_of_reaching(wind, life, scale) for wind in winds])
        estimates = {name: each.ravel() for name, each in _estimates(solved, deviation, chances[life, scale]).items()}
        places = sites.loc[sites.index.repeat(len(states)), ["site", "latitude", "longitude"]]
        keys = {"case_id": case.id, "limit_state": states * len(sites), "years": life, "order": order}
        yield places.assign(**keys, **estimates, exposure=own or case.exposure)


def site_risk(houses: Sequence[Solved], sites: pd.DataFrame, years: int | None = None) -> pd.DataFrame:
    """By site as listed, then by case. `years` stands in for each case's own."""
    sites = sites.reset_index(drop=True)
    parts = [
        rows
        for _, alike in sites.groupby(sites.exposure.fillna(""))
        for start in range(0, len(alike), SITES_AT_ONCE)
        for rows in _rows(houses, alike.iloc[start : start + SITES_AT_ONCE], years)
    ]
    return pd.concat(parts).rename_axis("listed").sort_values(["listed", "order"])[COLUMNS].reset_index(drop=True)
