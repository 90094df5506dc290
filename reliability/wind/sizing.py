"""Braced lengths that meet a target probability.

Lengthening every wall by one factor scales every failure load by it, so one simulation answers for all such lengths.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...kernels.jit import Floats
from ...stations.winds import WindClimate
from ..plan.plan import plan_of
from . import hazard
from .arrays import story_walls
from .cases import Case
from .fragility import Weighed, plan_sampling, weigh
from .risk import elasticities, mean_variables, nominal_hazard

STEP_FT = 0.5
SEARCH_TRIALS, SEARCH_STEPS, REPLAN_EVERY, MOST_FINAL_RUNS = 4096, 18, 6, 12
WIDEST_SCALE = 50.0


class Effort(NamedTuple):
    trials: int
    seed: int
    threads: int | None = None


def speed_scale_for(case: Case, sums: Floats, climate: WindClimate, target: float) -> float:
    """The factor on one row's failure speeds that brings its probability to the target."""
    masses = hazard.with_scatter(sums[0] / sums[0].sum(), case.coefficient_deviation)

    def excess(log_scale: float) -> float:
        return float((masses * hazard.chance_of_reaching(climate, case.years, math.exp(log_scale))).sum()) - target

    bound = math.log(WIDEST_SCALE)
    if excess(bound) > 0:
        return WIDEST_SCALE
    return 1 / WIDEST_SCALE if excess(-bound) < 0 else math.exp(brentq(excess, -bound, bound))


def sample_row(case: Case, row: int, climate: WindClimate, effort: Effort, scales: list[float]) -> Floats:
    """One row's sums, with the sampling aimed at these factors on its failure speeds."""
    hazards = np.array([nominal_hazard(case, climate, scale) for scale in scales])
    plan = plan_sampling(case, hazards, effort.seed, effort.threads, rows=[row])
    return weigh(case, plan, range(effort.trials), effort.seed, effort.threads).sums[:, row]


def with_lengths(case: Case, lengths: Floats) -> Case:
    given = {
        (story, wall.name): float(length) for (story, wall), length in zip(story_walls(case), lengths, strict=True)
    }
    walls = [
        wall.model_copy(
            update={"braced": tuple(given.get((story, wall.name), 0.0) for story in range(1, case.stories + 1))}
        )
        for wall in case.house.walls
    ]
    return replace(case, plan=plan_of(case.house.model_copy(update={"walls": tuple(walls)}), case.stories))


class _Search:
    """Runs of one house with changing lengths, for one limit state."""

    def __init__(self, case: Case, state: int, climate: WindClimate, effort: Effort) -> None:
        self.case, self.state, self.climate, self.effort = case, state, climate, effort
        self.hazards = nominal_hazard(case, climate)[None]

    def aim(self, lengths: Floats) -> None:
        rows = range(self.state, 2 * len(lengths), 2)
        self.plan = plan_sampling(
            with_lengths(self.case, lengths), self.hazards, self.effort.seed, self.effort.threads, rows
        )

    def run(self, lengths: Floats, trials: int) -> tuple[float, Floats, Weighed]:
        """The house's probability, each wall's elasticity, and the run itself."""
        case = with_lengths(self.case, lengths)
        result = weigh(case, self.plan, range(trials), self.effort.seed, self.effort.threads)
        p, _ = hazard.integrated(result.sums[:, self.state - 2], self.hazards[0])
        elasticity = elasticities(case, mean_variables(result, self.plan, 0)[self.state - 2])
        return float(p), np.nan_to_num(elasticity).clip(0.003, None), result


def _balanced(search: _Search, least: Floats, most: Floats, target: float) -> Floats:
    """Move length to where a foot helps most, and rescale to the target, until a foot helps alike everywhere."""
    lengths = np.clip(most / 2, least, most)
    for step in range(SEARCH_STEPS):
        if step % REPLAN_EVERY in (0, 1) and step != REPLAN_EVERY + 1:
            search.aim(lengths)
        _, elasticity, result = search.run(lengths, SEARCH_TRIALS)
        growth = 2 * math.log(speed_scale_for(search.case, result.sums[:, search.state - 2], search.climate, target))
        benefit = np.log(elasticity / lengths) / (2 + elasticity.sum())  # damped by how steeply the risk responds

        def moves(shift: float, benefit: Floats = benefit, lengths: Floats = lengths) -> Floats:
            return np.clip(benefit + shift, np.log(least / lengths), np.log(most / lengths))

        shifts = np.linspace(-6, 6, 4801)
        gains = np.array([(elasticity * moves(shift)).sum() for shift in shifts])
        lengths = lengths * np.exp(moves(float(np.interp(growth * elasticity.sum(), gains, shifts))))
    return lengths


def least_bracing(
    case: Case, state: int, climate: WindClimate, target: float, shortest: float, effort: Effort
) -> tuple[Floats, float]:
    """Lengths by wall, in half feet, and the house's probability with them: over the target if no lengths meet it."""
    most = np.array([wall.length for _, wall in story_walls(case)])
    least, search = np.minimum(shortest, most), _Search(case, state, climate, effort)
    lengths = np.clip(np.round(_balanced(search, least, most, target) / STEP_FT) * STEP_FT, least, most)
    search.aim(lengths)
    best = None
    for _ in range(MOST_FINAL_RUNS):  # half a foot at a time, at full precision
        p, elasticity, _ = search.run(lengths, effort.trials)
        if p <= target:
            best, shorter = (lengths, p), np.maximum(lengths - STEP_FT, least)
            cost = np.where(shorter < lengths, elasticity * np.log(lengths / shorter), np.inf)
            if p * math.exp(min(cost.min(), 50.0)) > target or not np.isfinite(cost.min()):
                break
            lengths = np.where(np.arange(len(lengths)) == cost.argmin(), shorter, lengths)
        elif best or (lengths >= most).all():
            break
        else:
            while p > target and (lengths < most).any():
                longer = np.minimum(lengths + STEP_FT, most)
                gain = elasticity * np.log(longer / lengths)
                lengths, p = (
                    np.where(np.arange(len(lengths)) == gain.argmax(), longer, lengths),
                    p * math.exp(-gain.max()),
                )
    return best or (most, search.run(most, effort.trials)[0])
