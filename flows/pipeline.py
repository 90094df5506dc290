"""The steps of a run, defined once: climate, then cases side by side, then record."""

import json
import secrets
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from .. import __version__
from ..common.errors import InputError
from ..common.frames import Frames
from ..outputs import schema, store
from ..reliability.walls.catalogue import describe
from .job import Job
from .progress import Progress
from .run import Run
from .steps import Settings, Submit, directly
from .study import Study
from .tables import make_table, pinned, table_frames


def _analyses(job: Job, settings: Settings, submit: Submit, warnings: list[str]) -> Iterator[Frames]:
    warnings += job.warnings
    yield from job.wall_frames
    # numba loads only for the sections that need it.
    if job.study.climate:
        from ..stations.climate import Climate, build_climate

        with Progress("Fitting the wind climate", None, settings.progress):
            fit = partial(build_climate, job.study.climate, job.station_files, job.study.seed)
            climate = Climate(job.stored_climate, []) if job.repeat_of else submit("climate", fit, here=True)()
        warnings += climate.warnings
        yield climate.frames
        if job.cases:
            from .wind_steps import wind_cases

            yield from wind_cases(job, climate, settings, submit, warnings)
    if job.records:
        from .collapse_steps import collapse_analysis

        warnings += job.records.warnings
        yield from collapse_analysis(job.study, job.records, settings, submit)

    if job.study.earth_block:
        from ..reliability.earth_block.design import check_house

        for spec in job.study.earth_block:
            yield submit(f"{spec.house} earth block checks", partial(check_house, spec, job.study.house))()


def _joined(parts: Iterable[Frames]) -> dict[str, pd.DataFrame]:
    by_view = defaultdict(list)
    for part in parts:
        for view, frame in part.items():
            by_view[view].append(frame)
    return {view: pd.concat(frames, ignore_index=True) for view, frames in by_view.items()}


def _systems_used(job: Job, frames: Frames) -> Frames:
    used = {name for frame in frames.values() if "system" in frame for name in frame["system"].unique()}
    systems = {name: system for name, system in job.study.catalogue.items() if name in used}
    return {"wall_systems": describe(systems)} if systems else {}


def _pinned(job: Job, db: Path | None) -> Study:
    return job.study.model_copy(update={"table": tuple(pinned(spec, db) for spec in job.study.table)})


def _identity(job: Job, study: Study) -> dict[str, str]:
    """All that the results follow from."""
    return {
        "version": __version__,
        "resolved_study": study.model_dump_json(exclude_none=True),
        "input_hashes": json.dumps(job.input_hashes),
    }


def unchanged_since(job: Job, db: Path) -> str | None:
    """The study's latest completed run, if it had the same settings, inputs and version."""
    if not store.exists(db):
        return None
    latest = store.query(db, "FROM latest_runs WHERE study = ?", [job.study.name]).to_dict("records")
    same = latest and _identity(job, _pinned(job, db)).items() <= latest[0].items()
    return latest[0]["run_id"] if same else None


def _new_run(study: str) -> dict[str, Any]:
    now = datetime.now(UTC).replace(tzinfo=None)
    return {
        "run_id": f"{now:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
        "study": study,
        "started_at": now,
        "version": __version__,
    }


def record_failure(study: str, db: Path, error: BaseException, row: Mapping[str, Any] | None = None) -> None:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}".removesuffix(": ")
    row = {**(row or _new_run(study)), "status": "failed", "error": cause}
    with suppress(OSError, InputError):  # the first fault is the one to report
        store.record(db, row["run_id"], schema.conformed({"runs": pd.DataFrame([row])}, row["run_id"]))


def _completed(job: Job, study: Study, settings: Settings, submit: Submit, row: dict[str, Any]) -> Run:
    clock = time.perf_counter()
    warnings: list[str] = []
    results = _joined(_analyses(job, settings, submit, warnings))
    tables = tuple(
        submit(f"{spec.kind} table", partial(make_table, spec, job, settings, results), here=True)()
        for spec in study.table
    )
    results |= _joined(table_frames(table, number, job) for number, table in enumerate(tables, 1))
    row = row | {
        "status": "completed",
        "duration_s": time.perf_counter() - clock,
        "warnings": "\n".join(warnings) or None,
    }
    frames = schema.conformed({"runs": pd.DataFrame([row]), **results, **_systems_used(job, results)}, row["run_id"])
    if settings.db and (
        delay := submit("record", partial(store.record, settings.db, row["run_id"], frames), here=True)()
    ):
        warnings.append(delay)
    return Run(row["run_id"], frames, tuple(warnings), study.units, tables)


def run_pipeline(job: Job, settings: Settings, submit: Submit = directly) -> Run:
    if settings.db:
        store.check_writable(settings.db)
    study = _pinned(job, settings.db)
    row = _new_run(study.name) | _identity(job, study)
    row |= {
        "seed": study.seed,
        "trials": study.trials if job.cases or any(t.simulates for t in study.table) else None,
        "repeat_of": job.repeat_of,
    }
    try:
        return _completed(job, study, settings, submit, row)
    except BaseException as error:
        if settings.db:
            record_failure(study.name, settings.db, error, row)
        raise
