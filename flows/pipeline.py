"""The steps of a run, defined once: each analysis in turn, then the record."""

import json
import secrets
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..common.errors import InputError
from ..common.frames import Frames
from ..common.units import with_si
from ..common.version import code_version
from ..outputs import schema, store
from ..reliability.walls.catalogue import describe
from .analyses import stage
from .analyses.tables import pinned
from .run import Run
from .steps import Settings, Submit, directly
from .work import Job, Work


def _systems_used(job: Job, frames: Frames) -> Frames:
    used = {name for frame in frames.values() if "system" in frame for name in frame["system"].unique()}
    systems = {name: system for name, system in job.study.catalogue.items() if name in used}
    return {"wall_systems": describe(systems)} if systems else {}


def _pinned(job: Job, db: Path | None) -> Job:
    return replace(job, study=job.study.model_copy(update={"table": tuple(pinned(s, db) for s in job.study.table)}))


def _identity(job: Job) -> dict[str, str]:
    """All that the results follow from."""
    return {
        "version": code_version(),
        "resolved_study": job.study.model_dump_json(exclude_none=True),
        "input_hashes": json.dumps(job.input_hashes),
    }


def _before_any_work(record: Mapping[str, Any]) -> list[object]:
    """Without the derived wall systems, which follow from the rest."""
    study = json.loads(record["resolved_study"])
    for wall in study.get("wall", ()):
        study["systems"].pop(wall["name"], None)
    return [record["version"], study, record["input_hashes"]]


def unchanged_since(job: Job, db: Path) -> str | None:
    """The study's latest completed run, if it had the same settings, inputs and code."""
    if not store.exists(db):
        return None
    latest = store.query(db, "FROM latest_runs WHERE study = ?", [job.study.name]).to_dict("records")
    same = latest and _before_any_work(_identity(_pinned(job, db))) == _before_any_work(latest[0])
    return latest[0]["run_id"] if same else None


def _new_run(study: str) -> dict[str, Any]:
    now = datetime.now(UTC).replace(tzinfo=None)
    return {
        "run_id": f"{now:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
        "study": study,
        "started_at": now,
        "version": code_version(),
    }


def record_failure(study: str, db: Path, error: BaseException, row: Mapping[str, Any] | None = None) -> None:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}".removesuffix(": ")
    row = {**(row or _new_run(study)), "status": "failed", "error": cause}
    with suppress(OSError, InputError):  # the first fault is the one to report
        store.record(db, row["run_id"], schema.conformed({"runs": pd.DataFrame([row])}, row["run_id"]))


def _completed(work: Work, row: dict[str, Any]) -> Run:
    clock, db, run_id = time.perf_counter(), work.settings.db, row["run_id"]
    for _, prepare in stage("prepare", work.job.study):
        prepare(work)
    for _, run in stage("run", work.job.study):
        work.add(run(work))
    row = row | _identity(work.job)
    row |= {
        "status": "completed",
        "duration_s": time.perf_counter() - clock,
        "warnings": "\n".join(work.warnings) or None,
    }
    results = {"runs": pd.DataFrame([row]), **work.frames, **_systems_used(work.job, work.frames)}
    frames = schema.conformed(results, run_id)
    if db and (delay := work.submit("record", partial(store.record, db, run_id, frames), here=True)()):
        work.warnings.append(delay)
    units = work.job.study.units
    return Run(run_id, frames, tuple(with_si(line, units) for line in work.warnings), units, tuple(work.tables))


def run_pipeline(job: Job, settings: Settings, submit: Submit = directly) -> Run:
    if settings.db:
        store.check_writable(settings.db)
    job = _pinned(job, settings.db)
    if settings.db:
        store.create_meanwhile(settings.db)
    study = job.study
    row = _new_run(study.name) | _identity(job)
    row |= {
        "seed": study.seed,
        "trials": study.trials if job.cases or any(t.simulates for t in study.table) else None,
        "repeat_of": job.repeat_of,
    }
    try:
        return _completed(Work(job, settings, submit, warnings=list(job.warnings)), row)
    except BaseException as error:
        if settings.db:
            record_failure(study.name, settings.db, error, row)
        raise
