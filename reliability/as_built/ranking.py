"""Fixes in order: the one that cuts the chance of destruction most, then the next, until the goal is met."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...kernels.houses import Mixture
from ...stations.winds import WindClimate
from .. import probability
from ..plan.plan import plan_of
from ..wind import fragility, risk, simulation
from ..wind.cases import Case
from ..wind.engine import engine_of
from .fix_spec import LEAST_CUT, MOST_FIXES
from .fixes import KINDS, Fix, roof_fixes, study_change, together, wall_fixes, with_fix
from .rows import RACKING, ROOF, WALL

SCREENING_TRIALS, STEP_TRIALS = 512, 10_000
WALLS_SCREENED = 3  # for each story and direction that matters
MATTERS = 0.1  # a link's chance, over the house's
ESTIMATE = ["probability", "ci_low", "ci_high", "beta"]


class Tried(NamedTuple):
    fix: Fix
    case: Case
    share: float  # of the chance, that it leaves


def _destruction(rows: pd.DataFrame) -> Any:
    return rows[(rows.level == "house") & (rows.limit_state == "destruction")].iloc[0]


def _walls_that_help(case: Case, links: pd.DataFrame, story: int, along: str) -> Iterator[str]:
    """The typed names of the likeliest walls that have a fix left, and of the longest partition."""
    walls = {wall.name: wall for wall in case.plan.story(story).walls}
    own = links[(links.level == f"link {WALL}") & (links.story == story) & (links.wind_along.fillna(along) == along)]
    names = dict.fromkeys(name for wall in own.wall for name in walls[wall].names)
    yield from [name for name in names if any(wall_fixes(case.house, name))][:WALLS_SCREENED]
    partitions = [wall for wall in walls.values() if wall.is_partition and wall.axis == "xy".index(along)]
    yield from max(partitions, key=lambda wall: wall.length).names if partitions else ()


def candidates(case: Case, rows: pd.DataFrame, least: float) -> list[Fix]:
    """For the links with at least this chance, the least work first."""
    links = rows.sort_values("probability", ascending=False, kind="stable")
    weak = links[links.probability >= least]
    racking = weak[weak.level == f"link {RACKING}"].itertuples()
    walls = dict.fromkeys(name for r in racking for name in _walls_that_help(case, links, r.story, r.wind_along))
    fixes = [*roof_fixes(case.plan, list(weak[weak.level == f"link {ROOF}"].block))]
    fixes += [fix for name in walls for fix in wall_fixes(case.house, name)]
    return sorted(fixes, key=lambda fix: KINDS.index(fix.kind))


def _by_kind(fixes: Sequence[Fix]) -> Iterator[Fix]:
    """Links that are equally weak give way together, so that mending one alone gains nothing."""
    for kind in KINDS:
        strongest = {fix.edits[0][:2]: fix for fix in fixes if fix.kind == kind}
        if len(strongest) > 1:
            yield together(list(strongest.values()))


@dataclass(frozen=True)
class Search:
    climate: WindClimate
    goal: float
    seed: int
    trials: int
    threads: int | None = None

    def _aimed(self, case: Case, rounds: int = fragility.PILOT_ROUNDS) -> fragility.Plan:
        """As a run aims it, for every life at once."""
        lives = map(case.over, case.loads.years)
        hazards = np.array([risk.nominal_hazard(life, self.climate) for life in lives])
        return fragility.plan_sampling(case, hazards, self.seed, self.threads, rounds=rounds)

    def _weighed(self, case: Case, plan: fragility.Plan, trials: int) -> pd.DataFrame:
        weighed = fragility.weigh(case, plan, range(trials), self.seed, self.threads)
        return engine_of(case, self.seed).places.assign(**risk.estimates(case, weighed, self.climate))

    def _solved(self, case: Case, plan: fragility.Plan, trials: int) -> dict[str, Any]:
        """What a run of this many trials gives."""
        if case.method == "fragility":
            rows = self._weighed(case, plan, trials)
        else:
            trials = self.trials  # fewer would hide the rare failures
            failures = simulation.simulate(case, self.climate, range(trials), self.seed, 0, self.threads).tally.failures
            rows = engine_of(case, self.seed).places.assign(**probability.counted(failures.ravel(), trials))
        return _destruction(rows)[ESTIMATE].to_dict() | {"trials": trials}

    def _same_aim(self, old: Case, mixture: Mixture, new: Case) -> Mixture:
        """A fix may join or part walls, so the variables are matched by name."""
        centres = dict(zip(engine_of(old, self.seed).variables, mixture.centres.T, strict=True))
        plain = np.zeros(len(mixture.centres))
        shifts = [centres.get(name, plain) for name in engine_of(new, self.seed).variables]
        return mixture._replace(centres=np.column_stack(shifts))

    def _screened(self, case: Case, plan: fragility.Plan, before: float, fixes: Sequence[Fix]) -> Iterator[Tried]:
        for fix in fixes:
            with suppress(InputError):  # a house that the study would refuse is no fix
                fixed = replace(case, plan=plan_of(with_fix(case.house, fix), case.stories))
                aim = plan._replace(mixture=self._same_aim(case, plan.mixture, fixed), focus=plan.focus[:0])
                share = _destruction(self._weighed(fixed, aim, SCREENING_TRIALS)).probability / before
                if share < 1 - LEAST_CUT:
                    yield Tried(fix, fixed, share)

    def _choices(self, case: Case, plan: fragility.Plan, now: float) -> list[Tried]:
        """Those that seem to meet the goal, the least work first, and then the one that cuts most."""
        rows = self._weighed(case, plan, SCREENING_TRIALS)
        if not (before := _destruction(rows).probability):
            return []
        fixes = candidates(case, rows, MATTERS * before)
        tried = list(self._screened(case, plan, before, fixes))
        tried = tried or list(self._screened(case, plan, before, list(_by_kind(fixes))))
        best = sorted(tried, key=lambda each: each.share)[:1]
        enough = [each for each in tried if each.share * now <= self.goal][:1]
        return enough + [each for each in best if not enough or each is not enough[0]]

    def steps(self, case: Case, now: float) -> list[dict[str, Any]]:
        """`now` is the case's chance of destruction. The last step has all the trials, as does any near the goal."""
        steps: list[dict[str, Any]] = []
        plan = self._aimed(case, rounds=1)
        while now > self.goal and len(steps) < MOST_FIXES and (choices := self._choices(case, plan, now)):
            for choice in choices:
                plan = self._aimed(choice.case)
                result = self._solved(choice.case, plan, min(self.trials, STEP_TRIALS))
                if result["ci_low"] <= self.goal and result["trials"] < self.trials:
                    result = self._solved(choice.case, plan, self.trials)
                if result["probability"] <= self.goal:
                    break
            (fix, case, _), now = choice, result["probability"]
            steps.append({"kind": fix.kind, "fix": fix.words, "study_change": study_change(case.house, fix), **result})
        if steps and steps[-1]["trials"] < self.trials:
            steps[-1] |= self._solved(case, plan, self.trials)
        return steps
