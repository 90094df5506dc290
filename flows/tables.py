"""The table steps of a run: finding the results that a table draws on, and turning it into frames."""

from pathlib import Path

import pandas as pd

from ..common.errors import InputError
from ..common.frames import Frames
from ..outputs import history
from ..outputs.layout import lay_out
from ..reliability.tables.build import build_table
from ..reliability.tables.specs import THIS_RUN, AnyTable
from ..reliability.tables.table import Sources, Table
from .job import Job
from .progress import Progress
from .steps import Settings


def pinned(spec: AnyTable, db: Path | None) -> AnyTable:
    """With a name such as "latest" replaced by the run's id, so that the record says which run it was."""
    if spec.source_run in (None, THIS_RUN):
        return spec
    if db is None:
        raise InputError(f"the {spec.kind} table draws on a stored run, but there is no database. Name one.")
    return spec.model_copy(update={"from_run": history.find_run(db, str(spec.source_run), spec.draws_on[0])})


def make_table(spec: AnyTable, job: Job, settings: Settings, own: Frames) -> Table:
    study, stored = job.study, spec.source_run not in (None, THIS_RUN)
    results = history.read_run(settings.db, str(spec.source_run), spec.draws_on) if settings.db and stored else own
    sources = Sources(
        study.catalogue,
        study.units,
        job.cases,
        results,
        job.origin or study.name,
        study.trials,
        study.seed,
        settings.threads,
    )
    with Progress(f"Simulating the {spec.kind} table", None, settings.progress and spec.simulates):
        return build_table(spec, sources)


def table_frames(table: Table, table_id: int, job: Job) -> dict[str, pd.DataFrame]:
    about = {
        "table_id": table_id,
        "kind": table.kind,
        "title": table.title,
        "assumptions": "\n".join(table.assumptions),
        "layout": lay_out(table, job.study.units).to_json(),
    }
    return {"tables": pd.DataFrame([about]), table.view: table.rows.assign(table_id=table_id)}
