"""The verdict on a study's houses from ever more trials. Nothing is recorded."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from os import cpu_count
from pathlib import Path
from typing import Any, NamedTuple

from ...outputs.analyses.wind import brief
from ...outputs.blocks import Block
from ...outputs.verdict import verdict
from ..analyses import asked_for
from ..job import load_job
from ..pipeline import run_pipeline
from ..steps import Settings
from ..study import Study
from ..work import Job

ROUNDS = (2_000, 20_000)
THREADS = min(max((cpu_count() or 1) - 1, 1), 8)  # a core is left for the next drawing
NO_WIND = "The study puts no house in the wind, so nothing is simulated here. That takes a [climate] and [loads]."


class Verdict(NamedTuple):
    status: str
    blocks: tuple[Block, ...] = ()
    warnings: tuple[str, ...] = ()
    final: bool = False


class Dropped(Exception):
    """The file has changed, and the simulation with it."""


_last_fit: dict[str, Any] = {}


def _fitted(job: Job, fit: Callable[[], Any]) -> Any:
    """The wind climate, which takes longer than a quick simulation and seldom changes."""
    data = {name: digest for name, digest in job.input_hashes.items() if job.path and Path(name) != job.path.resolve()}
    if _last_fit.get("of") != (key := (job.study.climate, job.study.seed, job.study.units, data)):
        _last_fit.update(result=fit(), of=key)
    return _last_fit["result"]


def verdicts(path: Path, study: Study, is_wanted: Callable[[], bool]) -> Iterator[Verdict]:
    """`study` is that of the file, with its walls derived. It stops at the first step that is no longer wanted."""

    def submit(name: str, step: Callable[[], Any], *, here: bool = False) -> Callable[[], Any]:
        def wait() -> Any:
            if not is_wanted():
                raise Dropped
            return _fitted(job, step) if name == "climate" else step()

        return wait

    job = load_job(path)  # refuses whatever `run` would
    if "wind" not in asked_for(study):
        yield Verdict(NO_WIND, final=True)
        return
    wind_alone = dict.fromkeys(("table", "archetype", "earth_block"), ()) | {"earthquake": None, "keep_trials": 0}
    wind_alone |= {"sites": None} if study.climate else {}
    for trials in (*(count for count in ROUNDS if count < study.trials), study.trials):
        final = trials == study.trials
        sized = {"trials": trials, "precision": study.precision if final else None}
        cut = replace(job, study=study.model_copy(update=wind_alone | sized), origin=study.name)  # so, no fixes
        run = run_pipeline(cut, Settings(None, THREADS), submit)
        blocks = [*(verdict(run.frames, study.units) if "house_verdicts" in run.frames else ())]
        status = f"From {run.cases.trials.max():,} trials" + (". Not recorded." if final else ", and sharpening…")
        yield Verdict(status, (*blocks, *brief(run.frames, study.units)), run.warnings, final)
