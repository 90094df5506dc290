"""The fixes for each house as built that misses its goal. `[fixes]` only sets the goal, or turns them off."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...common.errors import InputError
from ...common.frames import Frames
from ...reliability.as_built.fix_spec import FixesSpec
from ...reliability.as_built.ranking import ESTIMATE, Search
from ...stations.winds import driving_wind
from ..work import Job, Work


def check(job: Job) -> None:
    spec = job.study.fixes
    if spec and spec.enabled and not any(case.house.as_built and not case.minimum_pressure for case in job.cases):
        raise InputError(
            "[fixes] is for a house as built, with no minimum pressure. "
            "Give the walls their `method` and `openings`, or remove [fixes]."
        )


def run(work: Work) -> Iterator[Frames]:
    study, spec = work.job.study, work.job.study.fixes or FixesSpec()
    if not spec.enabled or work.job.origin or "house_verdicts" not in work.frames:  # a lone table shows none
        return
    climate, cases = driving_wind(work.frames), {case.id: case for case in work.job.cases}
    verdicts = work.frames["house_verdicts"].merge(work.frames["cases"][["case_id", "trials"]])
    lists, searches = {}, {}
    for row in verdicts[~verdicts.minimum_pressure].to_dict("records"):
        name, goal = row["case_id"], spec.stated_goal or row["yardstick_probability"]
        lists[name] = goal, [{key: row[key] for key in (*ESTIMATE, "trials")}]
        if row["probability"] > goal:
            search = Search(climate, goal, study.seed, row["trials"], work.settings.threads)
            searches[name] = partial(search.steps, cases[name], row["probability"])
    named = {f"{name} fixes": search for name, search in searches.items()}
    for name, found in zip(searches, work.spread("Trying fixes", named), strict=True):
        lists[name][1].extend(found)
    for name, (goal, steps) in lists.items():
        rows = pd.DataFrame(steps).assign(case_id=name, step=range(len(steps)), years=cases[name].years)
        basis = "stated" if spec.stated_goal else "yardstick"
        yield {"fixes": rows.assign(goal=basis, goal_probability=goal, meets_goal=rows.probability <= goal)}
