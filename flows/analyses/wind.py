"""The houses under `[loads]`: cases side by side, in rounds, until each has its trials or its precision."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ...common import limits
from ...common.frames import Frames
from ...common.threads import meanwhile
from ...reliability import probability
from ...reliability.as_built.engine import AsBuiltEngine
from ...reliability.as_built.verdict import verdict_frames
from ...reliability.plan.cautions import cautions
from ...reliability.walls.layers import describe_layers
from ...reliability.wind import fragility, hazard, risk, simulation
from ...reliability.wind.cases import Case, case_counts
from ...reliability.wind.engine import engine_of
from ...reliability.wind.results import case_frames
from ...stations.winds import WindClimate, driving_wind
from ..study import Study
from ..work import Job, Work

FIRST_ROUND = 10_000


@dataclass
class _Group:
    """Cases that differ only in their years share one fragility. Every case is also counted, for its demands."""

    cases: list[Case]
    seed: int
    plan: fragility.Plan | None = None
    weighed: list[fragility.Weighed] = field(default_factory=list)
    counted: dict[str, list[simulation.Counted]] = field(default_factory=dict)

    def estimates(self, case: Case, climate: WindClimate) -> dict[str, np.ndarray]:
        if self.plan:
            return risk.estimates(case, self.weighed[0], climate)
        (counted,) = self.counted[case.id]
        return probability.counted(counted.tally.failures.ravel(), counted.trials)

    def precision(self, climate: WindClimate) -> float:
        """The widest relative half-interval of the whole house, over the cases and limit states."""
        house = (engine_of(self.cases[0], self.seed).places.level == "house").to_numpy()
        ends = [
            [e[name][house] for name in ("probability", "ci_low", "ci_high")]
            for e in (self.estimates(c, climate) for c in self.cases)
        ]
        return max(float(np.max((high - low) / 2 / np.maximum(p, 1e-300))) for p, low, high in ends)


def _groups(cases: list[Case], seed: int) -> list[_Group]:
    groups: dict[str, _Group] = {}
    for case in cases:
        key = case.over(1).id if case.method == "fragility" else case.id
        groups.setdefault(key, _Group([], seed)).cases.append(case)
    return list(groups.values())


def _rounds(trials: int, stops_early: bool) -> Iterator[range]:
    start, stop = 0, FIRST_ROUND if stops_early else trials
    while start < trials:
        yield range(start, min(stop, trials))
        start, stop = stop, 2 * stop


def _submit_round(group: _Group, trials: range, climate: WindClimate, work: Work) -> list[Callable[[], None]]:
    """Returns the functions that wait for each batch and add it in, to be called in order."""
    seed, threads, waits = work.job.study.seed, work.settings.threads, []

    def add(totals: list, combine: Callable, name: str, step: Callable) -> None:
        result = work.submit(name, step)

        def wait() -> None:
            totals[:] = [combine([*totals, result()])]

        waits.append(wait)

    for case in group.cases:
        for batch in simulation.split(trials, simulation.BATCH_TRIALS):
            step = partial(simulation.simulate, case, climate, batch, seed, work.job.study.keep_trials, threads)
            add(
                group.counted.setdefault(case.id, []),
                simulation.combine,
                f"{case.id} from trial {batch.start + 1}",
                step,
            )
    if group.plan:
        for batch in simulation.split(trials, fragility.BATCH_TRIALS):
            weigh = partial(fragility.weigh, group.cases[0], group.plan, batch, seed, threads)
            add(group.weighed, fragility.combine, f"{group.cases[0].id} fragility from trial {batch.start + 1}", weigh)
    return waits


def _results(group: _Group, climate: WindClimate, work: Work) -> Iterator[Frames]:
    refits, lost, masses = work.frames.get("wind_fit_samples"), 0, None
    if group.plan:
        lost, masses = group.weighed[0].lost, risk.failure_masses(group.cases[0], group.weighed[0])
    for index, case in enumerate(group.cases):
        engine, estimates = engine_of(case, group.seed), group.estimates(case, climate)
        if masses is not None and refits is not None:
            estimates |= risk.over_refits(masses, refits, case.years, work.settings.threads)
        yield case_frames(case, group.counted[case.id][0], group.seed, estimates, lost)
        if masses is not None and group.plan:
            yield risk.fragility_frames(case, engine, group.weighed[0], masses, group.plan, index, climate)
        if isinstance(engine, AsBuiltEngine):
            yield verdict_frames(engine, climate, estimates, masses)
        elif masses is not None and (hazard.share_beyond_map(masses[-1], climate, case.years) or 0) > hazard.MOST_OF_IT:
            work.warnings.append(
                f"{case.id}: most of its strength probability is from winds past the last return level, where the "
                "climate is extended in a straight line. The maps leave out tornadoes."
            )


def _layers_used(cases: list[Case]) -> Iterator[Frames]:
    built = [(case, story) for case in cases if case.house.as_built for story in range(1, case.stories + 1)]
    if used := {name: c.layers[name] for c, story in built for makeup in c.makeups(story) for name in makeup.layers}:
        yield {"layers": describe_layers(used)}


def measure(study: Study) -> None:
    assert study.loads
    cases, walls = case_counts(study.house, study.loads)
    limits.at_most(cases, limits.CASES, "cases", "Sweep fewer values, or split the study.")
    kept = min(study.keep_trials, study.trials) * walls
    limits.at_most(kept, limits.KEPT_ROWS, "rows of kept trials", "Lower `keep_trials`.")
    limits.at_most(walls, limits.WALL_RESULTS, "walls over all stories and cases", "Split the study.")


def check(job: Job) -> None:
    _ = job.cases  # sweeping them checks each


def prepare(work: Work) -> None:
    built = [case for case in work.job.cases if case.house.as_built]
    if built and work.settings.threads != 1 and not work.settings.dask:
        engine = engine_of(built[0], work.job.study.seed)
        assert isinstance(engine, AsBuiltEngine)
        engine.compile_ahead()
        meanwhile(partial(hazard.scatter_matrix, built[0].coefficient_deviation), work.settings.threads)


def run(work: Work) -> Iterator[Frames]:
    study, threads, climate = work.job.study, work.settings.threads, driving_wind(work.frames)
    groups, plans_of_cases = _groups(work.job.cases, study.seed), {id(c.plan): c.plan for c in work.job.cases}
    work.warnings += dict.fromkeys(line for plan in plans_of_cases.values() for line in cautions(plan, study.units))
    if aimed := [group for group in groups if group.cases[0].method == "fragility"]:
        hazards = [np.array([risk.nominal_hazard(case, climate) for case in group.cases]) for group in aimed]
        pilots = {
            f"{g.cases[0].id} pilot": partial(fragility.plan_sampling, g.cases[0], h, study.seed, threads)
            for g, h in zip(aimed, hazards, strict=True)
        }
        for group, plan in zip(aimed, work.spread("Aiming the sampling", pilots), strict=True):
            group.plan = plan
    going = groups
    for trials in _rounds(study.trials, study.precision is not None):
        waits = [wait for group in going for wait in _submit_round(group, trials, climate, work)]
        with work.progress(f"Simulating to {trials.stop:,} trials", len(waits)) as progress:
            for wait in progress.track(waits):
                wait()
        if not (going := [group for group in going if study.precision and group.precision(climate) > study.precision]):
            break
    work.warnings += [
        f"{g.cases[0].id} did not reach a precision of {study.precision:g} in {study.trials:,} trials. Raise `trials`."
        for g in going
    ]
    for group in groups:
        yield from _results(group, climate, work)
    yield from _layers_used(work.job.cases)
