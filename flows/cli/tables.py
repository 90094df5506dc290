"""Commands about tables and wall systems."""

import sys
from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

from ...common.errors import InputError
from ...common.files import check_target
from ...outputs import DEFAULT_DB
from .common import Dask, Db, FrameFormat, Strict, app, length_option, option, print_frame, print_warnings

Style = Literal["text", "csv", "md", "html", "xlsx"]
Numbers = list[float] | None
# Each option that fills a key of a [[table]] section, by that key.
FLAGS = {"systems": "system", "speeds": "speed", "spacings": "spacing", "line_lengths": "line-length"}
FLAGS |= {"roof_angles": "roof-angle", "demands": "demand", "walls": "wall", "houses": "house"}


@app.command()
def table(
    kind: Annotated[
        str,
        typer.Argument(
            help="wind, seismic, shear, nailing, pressure, check, irc, calibrated, calibrated-seismic, target, "
            "reliability, least, collapse or earth-block."
        ),
    ],
    systems: Annotated[
        list[str] | None, option("system", "An IRC method, or a wall system; see `bracewise systems`.")
    ] = None,
    study: Annotated[Path | None, option("study", "A study file, for its wall systems, houses and climate.")] = None,
    style: Annotated[Style | None, option("format", "Default: by the output file's extension, or text.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write to this file.")] = None,
    units: Annotated[Literal["us", "si"] | None, option("units", "Of the options and of the table.")] = None,
    explain: Annotated[
        bool, option("explain", "Show the arithmetic of the first cell that the options select.")
    ] = False,
    against: Annotated[str | None, option("against", "Mark cells that differ from 'printed', or from a run.")] = None,
    db: Db = DEFAULT_DB,
    basis: Annotated[str | None, option("basis", "wind: asce7 or equivalence. Default: the system's own.")] = None,
    speeds: Annotated[Numbers, option("speed", "A design wind speed.")] = None,
    speed_basis: Annotated[
        str | None, option("speed-basis", "ultimate (default for wind) or nominal (nailing).")
    ] = None,
    from_run: Annotated[
        str | None, option("from-run", "Take the wind, demands or results from a run: its id, or 'latest'.")
    ] = None,
    exposure: Annotated[str | None, option("exposure", "B (default), C or D.")] = None,
    mean_roof_height: Annotated[float | None, length_option("mean-roof-height", "Default: 30 ft.")] = None,
    wall_height: Annotated[float | None, length_option("wall-height", "Of each story.")] = None,
    roof_height: Annotated[float | None, length_option("roof-height", "From eave to ridge.")] = None,
    stories_above: Annotated[list[int] | None, option("stories-above", "0, 1 or 2.")] = None,
    spacings: Annotated[Numbers, length_option("spacing", "Between braced wall lines.")] = None,
    line_lengths: Annotated[Numbers, length_option("line-length", "Of a braced wall line.")] = None,
    sdc: Annotated[
        list[str] | None, option("sdc", "Seismic design category: C, D0, D1 or D2; for a check also A, B or E.")
    ] = None,
    roof_angles: Annotated[Numbers, option("roof-angle", "pressure: in degrees.")] = None,
    braced: Annotated[Numbers, length_option("braced", "nailing: braced length on the line.")] = None,
    demands: Annotated[Numbers, option("demand", "nailing: a shear for each unit of length.")] = None,
    grade: Annotated[str | None, option("grade", "nailing: structural-i (default) or sheathing.")] = None,
    specific_gravity: Annotated[
        float | None, option("specific-gravity", "nailing: of the framing. Default: 0.42.")
    ] = None,
    walls: Annotated[list[str] | None, option("wall", "check: only this wall's line.")] = None,
    edition: Annotated[int | None, option("edition", "Of the IRC: 2018 (default), 2021 or 2024.")] = None,
    strict: Strict = False,
    no_risk: Annotated[bool, option("no-risk", "check: do not simulate, though the study has a climate.")] = False,
    part: Annotated[list[str] | None, option("part", "irc: only this one of the code's tables.")] = None,
    narrow_walls: Annotated[
        bool | None,
        typer.Option("--narrow-walls/--no-narrow-walls", help="nailing: SDPWS' rule for narrow walls. Default: on."),
    ] = None,
    credit: Annotated[str | None, option("credit", "calibrated: none, finishes (default) or partitions.")] = None,
    houses: Annotated[list[str] | None, option("house", "calibrated: a house of the study, in place of ours.")] = None,
    bias: Annotated[float | None, option("bias", "calibrated: the wind load over ASCE 7's.")] = None,
    probability: Annotated[float | None, option("probability", "calibrated, target, least: the goal.")] = None,
    beta: Annotated[float | None, option("beta", "The same, as a reliability index.")] = None,
    limit_state: Annotated[str | None, option("limit-state", "drift, strength or, as built, collapse.")] = None,
    years: Annotated[int | None, option("years", "The house's life. Default: 50.")] = None,
    site: Annotated[bool | None, option("site", "target: for the climate as it is, not scaled to speeds.")] = None,
    shortest: Annotated[
        float | None, length_option("shortest", "least: the least length on a wall. Default: 4 ft.")
    ] = None,
    trials: Annotated[int | None, option("trials", "For tables that simulate.")] = None,
    seed: Annotated[int | None, option("seed", "For tables that simulate.")] = None,
    dask: Dask = None,
) -> None:
    """Compute a code-style table, and record it. Repeat an option to give several values."""
    given = dict(locals())
    from ...reliability.tables.specs import KINDS
    from .. import api

    kind = kind.lower()
    keys = {key for spec in KINDS.values() for key in spec.model_fields} - {"kind"}
    options = {key: value for key, value in given.items() if key in keys and value is not None}
    if kind in KINDS and (stray := [key for key in options if key not in KINDS[kind].model_fields]):
        raise InputError(f"--{FLAGS.get(stray[0], stray[0].replace('_', '-'))} does not apply to the {kind} table.")
    if strict and kind in KINDS and kind != "check":
        raise InputError(f"--strict does not apply to the {kind} table. Use it with `table check`.")
    check_target(output)
    result = api.table(
        kind,
        study=study,
        db=db,
        units=units,
        against=against,
        trials=trials,
        seed=seed,
        progress=True,
        dask=dask,
        risk=not no_risk,
        **options,
    )
    extension = output.suffix.lower().lstrip(".") if output else ""
    chosen = style or (extension if extension in get_args(Style) else "text")
    if explain:
        print(result.explain())
        if (cells := len(result.frame)) > 1:
            print(f"That is the first of {cells} cells. Options such as --speed choose another.", file=sys.stderr)
    if chosen == "xlsx" or output:
        output = output or Path(f"bracewise-{kind}.xlsx")
        output.write_bytes(result.to_xlsx() if chosen == "xlsx" else f"{result.render(chosen)}\n".encode())
        print(f"wrote {output}")
    elif not explain:
        print(result.render(chosen), flush=True)
    print_warnings(result)
    if strict and not result.passes:
        raise typer.Exit(1)


@app.command()
def verify(
    everything: Annotated[bool, typer.Option("--all", help="List the figures that agree too.")] = False,
    style: FrameFormat = "text",
) -> None:
    """Recompute every published comparison. Exits 1 if a difference has no known reason."""
    from ...outputs.verification import verification_text
    from .. import api
    from ..progress import Progress

    with Progress("Recomputing", None, shown=True):
        rows = api.verify()
    if style == "text":
        print(verification_text(rows, everything))
    else:
        print_frame(rows, style)
    raise typer.Exit(int((rows.status == "UNEXPLAINED").any()))


@app.command()
def systems(
    study: Annotated[Path | None, typer.Argument(help="A study whose own systems to list too.")] = None,
    style: FrameFormat = "text",
) -> None:
    """List the wall systems. CSV and JSON add each one's source and full definition."""
    from .. import api

    frame = api.systems(study)
    print_frame(frame.drop(columns=["source", "definition"]) if style == "text" else frame, style)


@app.command()
def layers(
    study: Annotated[Path | None, typer.Argument(help="A study whose own layers to list too.")] = None,
    style: FrameFormat = "text",
) -> None:
    """List the layers of walls as built. CSV and JSON add each one's source and full definition."""
    from .. import api

    frame = api.layers(study)
    print_frame(frame.drop(columns=["source", "definition"]) if style == "text" else frame, style)
