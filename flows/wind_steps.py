"""The wind steps of a run: cases side by side, in rounds, until each has its trials or its precision."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..common.frames import Frames
from ..reliability import probability
from ..reliability.wind import fragility, risk, simulation
from ..reliability.wind.cases import Case
from ..reliability.wind.results import case_frames
from ..stations.climate import Climate
from .job import Job
from .progress import Progress
from .steps import Settings, Submit

FIRST_ROUND = 10_000


@dataclass
class _Group:
    """Cases that differ only in their years share one fragility. Every case is also counted, for its demands."""

    cases: list[Case]
    plan: fragility.Plan | None = None
    weighed: list[fragility.Weighed] = field(default_factory=list)
    counted: dict[str, list[simulation.Counted]] = field(default_factory=dict)

    def estimates(self, case: Case, climate: Climate) -> dict[str, np.ndarray]:
        if self.plan:
            return risk.estimates(case, self.weighed[0], climate.gev, climate.frames.get("wind_fit_samples"))
        (counted,) = self.counted[case.id]
        return probability.counted(counted.tally.failures.ravel(), counted.trials)

    def precision(self, climate: Climate) -> float:
        """The widest relative half-interval of the whole house, over the cases and limit states."""
        ends = [
            [e[name][-2:] for name in ("probability", "ci_low", "ci_high")]
            for e in (self.estimates(c, climate) for c in self.cases)
        ]
        return max(float(np.max((high - low) / 2 / np.maximum(p, 1e-300))) for p, low, high in ends)


def _groups(cases: list[Case]) -> list[_Group]:
    groups: dict[str, _Group] = {}
    for case in cases:
        key = replace(case, years=1).id if case.method == "fragility" else case.id
        groups.setdefault(key, _Group([])).cases.append(case)
    return list(groups.values())


def _rounds(trials: int, stops_early: bool) -> Iterator[range]:
    start, stop = 0, FIRST_ROUND if stops_early else trials
    while start < trials:
        yield range(start, min(stop, trials))
        start, stop = stop, 2 * stop


def _submit_round(
    group: _Group, trials: range, job: Job, climate: Climate, settings: Settings, submit: Submit
) -> list[Callable[[], None]]:
    """Returns the functions that wait for each batch and add it in, to be called in order."""
    seed, threads, waits = job.study.seed, settings.threads, []

    def add(totals: list, combine: Callable, name: str, step: Callable) -> None:
        result = submit(name, step)

        def wait() -> None:
            totals[:] = [combine([*totals, result()])]

        waits.append(wait)

    for case in group.cases:
        for batch in simulation.split(trials, simulation.BATCH_TRIALS):
            step = partial(simulation.simulate, case, climate.gev, batch, seed, job.study.keep_trials, threads)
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


def wind_cases(job: Job, climate: Climate, settings: Settings, submit: Submit, warnings: list[str]) -> Iterator[Frames]:
    study, groups = job.study, _groups(job.cases)
    if aimed := [group for group in groups if group.cases[0].method == "fragility"]:
        hazards = [np.array([risk.nominal_hazard(case, climate.gev) for case in group.cases]) for group in aimed]
        plans = [
            submit(
                f"{g.cases[0].id} pilot", partial(fragility.plan_sampling, g.cases[0], h, study.seed, settings.threads)
            )
            for g, h in zip(aimed, hazards, strict=True)
        ]
        with Progress("Aiming the sampling", len(plans), settings.progress) as progress:
            for group, plan in zip(aimed, progress.track(wait() for wait in plans), strict=True):
                group.plan = plan
    going = groups
    for trials in _rounds(study.trials, study.precision is not None):
        waits = [wait for group in going for wait in _submit_round(group, trials, job, climate, settings, submit)]
        with Progress(f"Simulating to {trials.stop:,} trials", len(waits), settings.progress) as progress:
            for wait in progress.track(waits):
                wait()
        if not (going := [group for group in going if study.precision and group.precision(climate) > study.precision]):
            break
    warnings += [
        f"{g.cases[0].id} did not reach a precision of {study.precision:g} in {study.trials:,} trials. Raise `trials`."
        for g in going
    ]
    for group in groups:
        for index, case in enumerate(group.cases):
            lost = group.weighed[0].lost if group.plan else 0
            yield case_frames(case, group.counted[case.id][0], group.estimates(case, climate), lost)
            if group.plan:
                yield risk.fragility_frames(case, group.weighed[0], group.plan, index, climate.gev)
