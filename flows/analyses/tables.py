"""The `[[table]]` sections: finding the results that a table draws on, and turning it into frames."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from ...common import limits
from ...common.errors import InputError
from ...common.frames import Frames
from ...outputs import history
from ...outputs.layout import lay_out
from ...reliability.tables.build import build_table, check_table_spec
from ...reliability.tables.specs import THIS_RUN, AnyTable
from ...reliability.tables.table import Sources, Table
from ..progress import Progress
from ..study import Study
from ..work import Job, Work


def pinned(spec: AnyTable, db: Path | None) -> AnyTable:
    """With a name such as "latest" replaced by the run's id, so that the record says which run it was."""
    if spec.source_run in (None, THIS_RUN):
        return spec
    if db is None:
        raise InputError(f"the {spec.kind} table draws on a stored run, but there is no database. Name one.")
    return spec.model_copy(update={"from_run": history.find_run(db, str(spec.source_run), spec.draws_on[0])})


def measure(study: Study) -> None:
    for spec in study.table:
        limits.at_most(spec.cells, limits.TABLE_CELLS, f"cells in the {spec.kind} table", "List fewer values.")


def _sources(job: Job) -> Sources:
    study = job.study
    return Sources(
        job.catalogue,
        study.units,
        job.cases,
        study=job.origin or study.name,
        trials=study.trials,
        seed=study.seed,
        houses=study.house,
        layers=study.all_layers,
        exposures=(study.loads and study.loads.exposure) or (),
        mapped_speed=study.climate.map_speed if study.climate else None,
    )


def check(job: Job) -> None:
    for spec in job.study.table:
        check_table_spec(spec, _sources(job))


def _make(spec: AnyTable, work: Work) -> Table:
    settings = work.settings
    results: Frames = work.frames
    if settings.db and spec.source_run not in (None, THIS_RUN):
        results = history.read_run(settings.db, str(spec.source_run), spec.draws_on)
    sources = _sources(work.job)._replace(results=results, threads=settings.threads)
    label = f"Simulating the {spec.kind} table"
    with Progress(label, None, settings.progress and spec.simulates):
        return build_table(spec, sources._replace(spread=partial(work.spread, label)))


def _frames(table: Table, table_id: int, job: Job) -> dict[str, pd.DataFrame]:
    about = {
        "table_id": table_id,
        "kind": table.kind,
        "title": table.title,
        "assumptions": "\n".join(table.assumptions),
        "layout": lay_out(table, job.study.units).to_json(),
    }
    filled = {table.view: table.rows, **table.details}
    return {"tables": pd.DataFrame([about])} | {v: f.assign(table_id=table_id) for v, f in filled.items() if len(f)}


def run(work: Work) -> Iterator[Frames]:
    for table_id, spec in enumerate(work.job.study.table, 1):
        make = partial(_make, spec, work)
        work.tables.append(make() if spec.spreads else work.submit(f"{spec.kind} table", make, here=True)())
        yield _frames(work.tables[-1], table_id, work.job)
