"""Sampling the speeds at which a house fails, with more trials where rare weak houses matter."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...common.threads import in_order
from ...kernels.binning import weigh_bins
from ...kernels.houses import Mixture
from ...kernels.jit import Floats, Ints
from ...kernels.speeds import BINS
from .arrays import unshifted
from .cases import Case
from .engine import engine_of
from .simulation import split

BATCH_TRIALS = 50_000
PILOT_ROUNDS, PILOT_TRIALS, PILOT_START = 3, 2048, 2**40  # pilots draw apart from the trials that count
LEAST_EFFECTIVE_TRIALS = 60
PLAIN_SHARE = 0.2  # drawn unshifted, which caps every weight at 5
NEGLIGIBLE = 1e-12
SAME_CENTRE = 0.7


class Plan(NamedTuple):
    """How to sample a case for some hazards, each the chance of reaching each bin's nominal speed."""

    mixture: Mixture
    hazards: Floats  # (hazard, bin)
    focus: Ints  # the rows whose causes are traced: the riskiest walls, then the house


class Weighed(NamedTuple):
    trials: int
    sums: Floats  # ([weights, squared weights], row, bin)
    pulls: Floats  # (hazard, row in focus, variable): weighted sums of the variable over the failures
    lost: int


def combine(parts: Iterable[Weighed]) -> Weighed:
    remaining = iter(parts)
    total = next(remaining)
    for part in remaining:
        total = Weighed(
            total.trials + part.trials, total.sums + part.sums, total.pulls + part.pulls, total.lost + part.lost
        )
    return total


def _centre(bins: Ints, z: Floats, weights: Floats, hazard: Floats) -> Floats:
    """The mean house among failures (the cross-entropy method), from a milder hazard while too few trials tell."""
    log_chance = np.log(hazard + 1e-200 * np.exp(-np.arange(BINS) / 8))[bins]
    for power in 0.6 ** np.arange(20):
        shares = weights * np.exp(power * (log_chance - log_chance.max()))
        if (effective := shares.sum() ** 2 / (shares**2).sum()) >= LEAST_EFFECTIVE_TRIALS:
            break
    centre = np.einsum("vt,t->v", z, shares) / shares.sum()
    return np.where(np.abs(centre) > 2.5 / np.sqrt(effective), centre, 0.0)  # the rest is noise


def _mixture(centres: Sequence[Floats], variables: int, seed: int) -> Mixture:
    kept = [np.zeros(variables)]
    for centre in centres:
        if min(((centre - other) ** 2).sum() for other in kept) > SAME_CENTRE**2:
            kept.append(centre)
    shifted = len(kept) - 1
    chances = [PLAIN_SHARE, *[(1 - PLAIN_SHARE) / shifted] * shifted] if shifted else [1.0]
    return unshifted(variables, seed)._replace(centres=np.array(kept), chances=np.array(chances))


def plan_sampling(
    case: Case,
    hazards: Floats,
    seed: int,
    threads: int | None = None,
    rows: Sequence[int] | None = None,
    rounds: int = PILOT_ROUNDS,
) -> Plan:
    """Aim the sampling by pilot runs, at these rows or else at the riskiest."""
    engine = engine_of(case, seed)
    variables = len(engine.variables)
    mixture, focus = _mixture([], variables, seed), list(rows or ())
    at_once = min(engine.weighed_at_once, PILOT_TRIALS // 2)
    for pilot in range(rounds):
        trials = range(PILOT_START + pilot * PILOT_TRIALS, PILOT_START + (pilot + 1) * PILOT_TRIALS)
        parts = list(in_order(partial(engine.failure_speeds, mixture), split(trials, at_once), threads))
        bins, z, weights = (np.concatenate([part[i] for part in parts], axis=-1) for i in range(3))
        risk = np.array([np.einsum("rt,t->r", hazard[bins], weights) for hazard in hazards]) / len(weights)
        if rows is None:
            focus = list(engine.worth_aiming_at(risk.max(axis=0)))
        # What looks negligible may only be out of a pilot's reach, so only the last round gives up on it.
        floor = NEGLIGIBLE if pilot == rounds - 1 else -1.0
        pairs = [(row, hazard) for row in focus for hazard, own in zip(hazards, risk, strict=True) if own[row] > floor]
        mixture = _mixture([_centre(bins[row], z, weights, hazard) for row, hazard in pairs], variables, seed)
    levels = engine.places.level
    traced = [row for row in focus if levels[row] == "wall"]
    return Plan(mixture, hazards, np.array([*traced, *np.flatnonzero(levels == "house")]))


def weigh(case: Case, plan: Plan, trials: range, seed: int, threads: int | None = None) -> Weighed:
    engine = engine_of(case, seed)

    def run_chunk(chunk: range) -> Weighed:
        bins, z, weights, lost = engine.failure_speeds(plan.mixture, chunk)
        pulls = np.einsum("hrt,vt->hrv", plan.hazards[:, bins[plan.focus]] * weights, z)
        return Weighed(len(chunk), weigh_bins(bins, weights), pulls, lost)

    return combine(in_order(run_chunk, split(trials, engine.weighed_at_once), threads))
