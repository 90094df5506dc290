"""Commands that read recorded runs."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ...common.errors import InputError
from ...common.files import check_target
from ...outputs import DEFAULT_DB, DEFAULT_REPORT
from .common import Db, FrameFormat, app, option, print_exactly, print_frame, print_warnings

RUN_HELP = "A run's id or either end of it, a study's name, or latest."
RunName = Annotated[str, typer.Argument(help=RUN_HELP)]


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help='One statement. "SHOW TABLES" lists the views.')],
    db: Db = DEFAULT_DB,
    style: FrameFormat = "text",
    raw: Annotated[bool, typer.Option("--raw", help="csv: text as stored, with no guard against formulas.")] = False,
) -> None:
    """Query the results, read-only."""
    from ...outputs.text import raw_csv
    from .. import api

    if raw and style != "csv":
        raise InputError("--raw applies only to CSV. Add --format csv.")
    rows = api.sql(query, db=db)
    if raw:
        print_exactly(raw_csv(rows))
    else:
        print_frame(rows, style)


@app.command()
def runs(db: Db = DEFAULT_DB, style: FrameFormat = "text") -> None:
    """List the recorded runs, newest first."""
    from .. import api

    print_frame(api.runs(db=db), style)


@app.command()
def prune(
    keep: Annotated[int, typer.Option(metavar="N", help="How many completed runs of each study to keep.")],
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Remove old runs and give the disk back. A run that a kept run draws on stays."""
    from ...outputs.store import Busy
    from .. import api

    before = db.stat().st_size if db.exists() else 0
    try:
        removed = api.prune(keep, db=db, yes=yes)
    except Busy as busy:
        raise OSError(f"{busy}. Close it there, and prune again.") from None
    if removed.empty:
        print("No run was removed.")
        return
    if yes:
        print_frame(removed, "text")
    sizes = f"from {before / 1e6:.1f} MB to {db.stat().st_size / 1e6:.1f} MB"
    print(f"Removed {len(removed)} run{'s' * (len(removed) > 1)}. {db} went {sizes}.")


@app.command()
def report(
    run: Annotated[
        str | None, typer.Argument(help=f"{RUN_HELP} Default: the latest that is more than a table.")
    ] = None,
    db: Db = DEFAULT_DB,
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write.")] = DEFAULT_REPORT,
) -> None:
    """Write a run as one self-contained HTML report."""
    from .. import api

    check_target(output)
    print(f"Report: {api.report(run, db=db, output=output)}")


@app.command()
def repeat(run: RunName = "latest", db: Db = DEFAULT_DB) -> None:
    """Run a stored run again from its record. Says whether the numbers are the same."""
    from ...outputs.compare import differences_text
    from .. import api

    again = api.repeat(run, db=db, progress=True)
    print_warnings(again)
    original = again["runs"].repeat_of.item()
    print(f"Repeated run {original} as {again.run_id}.\n{differences_text(api.compare(original, again.run_id, db=db))}")


@app.command()
def compare(first: RunName, second: RunName = "latest", db: Db = DEFAULT_DB, style: FrameFormat = "text") -> None:
    """List the settings, inputs and results in which two runs differ."""
    from ...outputs.compare import differences_text
    from .. import api

    rows = api.compare(first, second, db=db)
    if style == "text":
        print(differences_text(rows))
    else:
        print_frame(rows, style)


@app.command()
def export(
    run: RunName = "latest",
    db: Db = DEFAULT_DB,
    style: Annotated[
        Literal["csv", "parquet", "xlsx", "geojson"] | None, typer.Option("--format", help="Default: csv.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A folder, or the xlsx or GeoJSON file.")
    ] = None,
) -> None:
    """Write a run as CSV or Parquet files, as one workbook, or its sites as GeoJSON."""
    from .. import api

    chosen = style or {".xlsx": "xlsx", ".geojson": "geojson"}.get(output.suffix.lower() if output else "", "csv")
    check_target(output if chosen in ("xlsx", "geojson") else None)
    print(f"wrote {api.export(run, db=db, format=chosen, output=output)}")


def _levels(text: str) -> dict[int, float] | str:
    """Text without an equals sign names a file."""
    if "=" not in text or Path(text).is_file():
        return text
    try:
        pairs = [(int(years), float(v)) for years, v in (pair.split("=") for pair in text.strip("{ }").split(","))]
    except ValueError:
        raise InputError(f"--return-levels should be years=speed, such as 50=90,700=115, and not '{text}'.") from None
    if len(dict(pairs)) < len(pairs):
        raise InputError("--return-levels gives a return period twice. Give each once.")
    return dict(pairs)


@app.command()
def risk(
    run: RunName = "latest",
    years: Annotated[int, typer.Option(min=1, help="The house's life.")] = 50,
    climate: Annotated[str | None, option("climate", "A run or fit whose wind to use. Default: the run's own.")] = None,
    gev: Annotated[tuple[float, float, float] | None, option("gev", "Or a GEV's location, scale and shape.")] = None,
    levels: Annotated[
        str | None, option("return-levels", "Or a map's years=speed, as 50=90,700=115, or a saved response of ATC.")
    ] = None,
    sites: Annotated[str | None, option("sites", "Or a table of sites, or stations: the whole house at each.")] = None,
    units: Annotated[Literal["us", "si"], option("units", "Of those speeds: us for mph (default), si for m/s.")] = "us",
    db: Db = DEFAULT_DB,
    style: FrameFormat = "text",
) -> None:
    """Integrate a run's stored fragility over another site or life. Rows without a wall are a story, or the house."""
    from .. import api

    if gev and climate:
        raise InputError("give --climate or --gev, and not both.")
    site = dict(zip(("location", "scale", "shape"), gev, strict=True)) if gev else climate
    mapped = None if levels is None else _levels(levels)
    print_frame(api.risk(run, years=years, climate=site, return_levels=mapped, sites=sites, units=units, db=db), style)
