"""The command that turns tests or a nailing pattern into a wall system."""

import re
from pathlib import Path
from typing import Annotated, Literal

import typer

from ...outputs import DEFAULT_DB
from .common import Db, Decimal, Encoding, Report, Sheet, app, length_option, option, print_warnings, write_report


@app.command()
def wall(
    length: Annotated[float, length_option("length", "Of the wall that was tested, or is nailed.")],
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE", help="Cyclic or monotonic tests of like walls.")
    ] = None,
    name: Annotated[str, typer.Option(help="Of the wall system.")] = "my-wall",
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Default: NAME-system.toml.")] = None,
    report: Report = None,
    db: Db = DEFAULT_DB,
    units: Annotated[
        Literal["us", "si"], typer.Option(help="Of these options: ft, in and psf, or m, mm and kPa.")
    ] = "us",
    height: Annotated[float | None, length_option("height", "Default: 8 ft.")] = None,
    weight: Annotated[float | None, option("weight", "Of the wall, over its area. Default: 15 psf.")] = None,
    r: Annotated[float | None, option("r", "Default: scaled from wood panels by ductility.")] = None,
    scatter: Annotated[float | None, option("scatter", "The strength's coefficient of variation.")] = None,
    points: Annotated[
        list[Path] | None, option("points", "Points from many tests, for the curve and its scatter.")
    ] = None,
    nail: Annotated[str | None, option("nail", "8d in 7/16 in OSB, or 10d in 19/32 in plywood.")] = None,
    spacing: Annotated[float | None, length_option("spacing", "Of the nails at panel edges.")] = None,
    field_spacing: Annotated[
        float | None, length_option("field-spacing", "Of the other nails. Default: 12 in.")
    ] = None,
    stud_spacing: Annotated[float | None, length_option("stud-spacing", "Default: 16 in.")] = None,
    panel_width: Annotated[float | None, length_option("panel-width", "Default: 4 ft.")] = None,
    faces: Annotated[int | None, option("faces", "Sheathed faces: 1 (default) or 2.")] = None,
    hysteresis: Annotated[str | None, option("hysteresis", "saws or pinching4. Default: the better fit.")] = None,
    drift_column: Annotated[str | None, option("drift-column", "Where the file has several, or another name.")] = None,
    force_column: Annotated[str | None, option("force-column", "Likewise.")] = None,
    drift_unit: Annotated[str | None, option("drift-unit", "Such as in or mm, for a file that does not say.")] = None,
    force_unit: Annotated[str | None, option("force-unit", "Such as lb, kip or kN, likewise.")] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Derive a wall system from tests or a nailing pattern. It is written as a file that a study can include."""
    given = {key: value for key, value in locals().items() if value is not None}
    from ...reliability.specimens.spec import Nailing, WallSpec
    from .. import api

    options = {key: value for key, value in given.items() if key in WallSpec.model_fields}
    if nailing := {key: value for key, value in given.items() if key in Nailing.model_fields}:
        options["nailing"] = nailing
    output = output or Path(re.sub(r"[/\\:]", "-", name.strip()) + "-system.toml")  # a name such as osb-7/16
    result = api.wall(files or (), output=output, db=db, units=units, progress=True, **options)
    print(result.summary().partition("\n\n")[2])
    print_warnings(result)
    print(f"\nWrote {output}. Recorded in {db} as run {result.run_id}.")
    write_report(result, db, report)
