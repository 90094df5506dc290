"""A study made ready to run: all of it checked before any work, with the files that it refers to."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..common.choices import chosen
from ..common.errors import InputError, suggest
from ..common.frames import Frames
from ..common.spec import unit_system, validated
from ..common.units import UnitSystem
from ..reliability.tables.specs import KINDS, THIS_RUN, CheckTable, LineModel, Population, ResultsTable
from ..reliability.walls.catalogue import Catalogue
from .analyses import asked_for, stage
from .steps import Settings, directly
from .study import BUILT_IN_STUDY, Study, StudySource, read_study, reading_of
from .study_cautions import study_cautions
from .work import Job, Work, hashes

# What else a lone table takes from a study, by the section that it draws on.
SECTIONS_BEHIND = {"house": {"climate", "loads", "keep_trials"}, "archetype": {"collapse"}}


@contextmanager
def _naming(path: Path | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}" if path else str(error)) from None


def check_job(job: Job) -> None:
    with _naming(job.path):
        job.study.check_houses_are_used()
        if not asked_for(job.study):
            raise InputError("the study has nothing to run. `bracewise init` writes examples to start from.")
        for _, measure in stage("measure", job.study):
            measure(job.study)
        for _, check in stage("check", job.study):
            check(job)


def _ready(job: Job, read: Sequence[Path] = ()) -> Job:
    """`read` are the files that became part of the study."""
    check_job(job)
    with _naming(job.path):
        found = {analysis: gather(job) for analysis, gather in stage("gather", job.study)}
        files = [*filter(None, [job.path]), *read, *(path for each in found.values() for path in each.files)]
        input_hashes = job.input_hashes or hashes(files)
        for name, digest in hashes(files).items() if job.repeat_of else ():
            if input_hashes.get(name) != digest:
                raise InputError(f"{name} has changed since run {job.repeat_of}, or was no part of it.")
        warnings = (*job.warnings, *study_cautions(job.study, simulated=bool(job.cases)))
    gathered = {name: each.value for name, each in found.items()}
    return replace(job, gathered=gathered, input_hashes=input_hashes, warnings=warnings)


def path_of(source: StudySource | None) -> Path | None:
    return Path(source) if isinstance(source, str | Path) else None


def load_job(source: StudySource | None, **overrides: object) -> Job:
    """With no source, the built-in study."""
    source = BUILT_IN_STUDY if source is None else source
    study, files, warnings = reading_of(source, **overrides)
    return _ready(Job(study, path_of(source), warnings=warnings), files)


def catalogue_of(source: StudySource) -> Catalogue:
    """With the study's walls derived."""
    study = read_study(source)
    if not study.wall:
        return study.catalogue
    walls_alone = Study(name=study.name, systems=study.systems, wall=study.wall)
    work = Work(_ready(Job(walls_alone, path_of(source))), Settings(None), directly)
    for _, run in stage("run", walls_alone):
        work.add(run(work))
    return work.job.catalogue


def _unsimulated(job: Job) -> Job:
    """Of one check, which keeps the map's speed."""
    (spec,), climate = job.study.table, job.study.climate
    assert isinstance(spec, CheckTable)
    speeds = spec.speeds or (climate and climate.map_speed and (climate.map_speed,)) or None
    changes = {"climate": None, "sites": None, "table": (spec.model_copy(update={"speeds": speeds}),)}
    return replace(job, study=job.study.model_copy(update=changes))


def _unsimulated_if_need_be(job: Job) -> Job:
    """A check stands without its probabilities, as for a wall system that has no curve."""
    try:
        _ = job.cases
    except InputError as error:
        return replace(_unsimulated(job), warnings=(*job.warnings, f"no risk is simulated beside the check: {error}"))
    return job


def table_job(
    kind: str,
    options: Mapping[str, Any],
    source: StudySource | None,
    units: UnitSystem | None,
    risk: bool = True,
    **overrides: object,
) -> Job:
    """A job of one table, with only as much of a study as that table needs. `risk` is simulated beside a check."""
    if (kind := chosen(kind, KINDS)) not in KINDS:
        raise InputError(f"unknown kind of table '{kind}'. {suggest(kind, KINDS)}")
    if not risk and KINDS[kind] is not CheckTable:
        raise InputError(f"--no-risk does not apply to the {kind} table. Use it with `table check`.")
    if source is None and issubclass(KINDS[kind], LineModel):
        source = BUILT_IN_STUDY  # for its climate, which the table's heading then names
    if source is None and issubclass(KINDS[kind], ResultsTable):
        options = {"from_run": "latest", **options}
    study, files, warnings = reading_of(source or {"name": "table"}, **overrides)
    units, typed = unit_system(units or study.units), {"kind": kind, **options}
    study.names.respell_table(typed)
    options = {key: typed[key] for key in options}
    spec = validated(KINDS[kind], options, f"{kind} table", units)
    if own := next((table for table in study.table if table.kind == kind == "check"), None):
        spec = own.model_copy(update={key: getattr(spec, key) for key in options})  # or it could pass a lesser check
    keep = {"systems", "layers", "wall", "trials", "seed"}
    if spec.source_run == THIS_RUN:
        if source is None:
            raise InputError(f"this {kind} table draws on a study's results. Name the study with --study.")
        keep |= {spec.needs, *SECTIONS_BEHIND.get(spec.needs, ())}
    if "climate" in keep and not study.climate:
        keep.add("sites")
    parts = {key: getattr(study, key) for key in keep} | {"name": f"{kind} table", "units": units, "table": [spec]}
    if isinstance(spec, ResultsTable) and spec.source_run == THIS_RUN:
        named = {each.house for each in getattr(study, spec.needs)}
        parts["house"] = [house for house in study.house if house.name in named]
    if isinstance(spec, Population):
        parts["house"] = [house for house in study.house if house.name in (spec.houses or ())]
    job = Job(
        validated(Study, parts, str(path_of(source) or "")), path_of(source), origin=study.name, warnings=warnings
    )
    if isinstance(spec, CheckTable):
        job = _unsimulated_if_need_be(job) if risk else _unsimulated(job)
    return _ready(job, files)


def recorded_study(stored: Frames) -> Study:
    run = stored["runs"].iloc[0]
    return validated(Study, json.loads(run.resolved_study), f"run {run.run_id}")


def repeat_job(stored: Frames) -> Job:
    """From a run's record alone."""
    run, study = stored["runs"].iloc[0], recorded_study(stored)
    return _ready(Job(study, input_hashes=json.loads(run.input_hashes), repeat_of=run.run_id, stored=stored))
