"""Commands that run studies."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from ...common.errors import InputError
from ...outputs import DEFAULT_DB
from .common import Dask, Db, Report, Strict, app, print_warnings, write_report

NEXT_QUERY = "SELECT case_id, story, wall, limit_state, probability FROM wall_failure ORDER BY probability DESC LIMIT 5"
NEXT_QUERY_AS_BUILT = "SELECT link, probability, median_mph FROM weak_links ORDER BY probability DESC LIMIT 5"
FIRST_EXAMPLE = "colonial.toml"


@app.command()
def run(
    study: Annotated[
        Path | None, typer.Argument(help="A study file. Default: the built-in Pennsylvania study.")
    ] = None,
    db: Db = DEFAULT_DB,
    trials: Annotated[int | None, typer.Option(min=1, help="Trials in each case, in place of the study's.")] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="The random seed, in place of the study's.")] = None,
    threads: Annotated[int | None, typer.Option(min=1, help="Default: one for each core.")] = None,
    prefect: Annotated[bool | None, typer.Option(help="Run as a Prefect flow. Default: if a server is set.")] = None,
    dask: Dask = None,
    report: Report = None,
    strict: Strict = False,
) -> None:
    """Run every section of a study, and record it."""
    from ...outputs.table_result import all_pass
    from .. import api
    from ..study import BUILT_IN_STUDY, read_study

    if strict and not any(table.kind == "check" for table in read_study(study or BUILT_IN_STUDY).table):
        raise InputError('--strict needs a check, and the study has none. Add a [[table]] with kind = "check".')
    result = api.run(study, db=db, trials=trials, seed=seed, threads=threads, prefect=prefect, dask=dask, progress=True)
    print(f"{result.summary()}\n", flush=True)
    print_warnings(result)
    print(f"Recorded in {db} as run {result.run_id}.")
    write_report(result, db, report)
    if "cases" in result.frames:
        query = NEXT_QUERY_AS_BUILT if "weak_links" in result.frames else NEXT_QUERY
        print(f'Try: bracewise sql "{query}"' + f" --db {shlex.quote(str(db))}" * (db != DEFAULT_DB))
    if strict and not all_pass(result.frames):
        raise typer.Exit(1)


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path()) -> None:
    """Write commented example studies, a workbook for walls, and a schema for editors. Your files are kept."""
    from ..starter import starter_files

    folder.mkdir(parents=True, exist_ok=True)
    for name, write, is_ours in starter_files(FIRST_EXAMPLE):
        if (target := folder / name).exists() and not is_ours:
            print(f"kept  {target}")
        else:
            write(target)
            print(f"wrote {target}")
    print(f"Try: bracewise run {shlex.quote(str(folder / FIRST_EXAMPLE))}")


@app.command()
def serve(
    studies: Annotated[list[Path] | None, typer.Argument(help="Study files. Default: the built-in study.")] = None,
    cron: Annotated[str | None, typer.Option(help='Such as "0 6 * * *". Default: keep the stored schedule.')] = None,
    timezone: Annotated[str, typer.Option(help="Of the schedule.")] = "UTC",
    port: Annotated[int, typer.Option(min=1, max=65535, help="Of the Prefect server that this starts.")] = 4200,
    db: Db = DEFAULT_DB,
    dask: Dask = None,
    keep: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Prune to each study's latest N completed runs. Default: keep all."),
    ] = None,
) -> None:
    """Run studies on a schedule. Tables run on demand, from Prefect's web UI."""
    from .. import service

    service.serve(studies or [], cron, timezone, port, db, dask, keep)
