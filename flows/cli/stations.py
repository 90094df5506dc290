"""Commands about station records."""

import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from ...common.errors import InputError
from ...outputs import DEFAULT_DB
from .common import Db, Decimal, Encoding, Report, Sheet, app, length_option, option, print_warnings, write_report

Texts = list[str] | None
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"


def _two_numbers(text: str, refusal: str) -> tuple[float, float]:
    if not (match := re.fullmatch(rf"({NUMBER})[, ]+({NUMBER})", text.replace("\N{MINUS SIGN}", "-").strip("[]() "))):
        raise InputError(refusal)
    return float(match[1]), float(match[2])


@app.command()
def fit(
    files: Annotated[
        Texts,
        typer.Argument(metavar="FILE", help="Files, folders, globs or GHCN-Daily station ids.", show_default=False),
    ] = None,
    db: Db = DEFAULT_DB,
    report: Report = None,
    near: Annotated[
        str | None, option("near", "LATITUDE,LONGITUDE: pool the nearest long records, of the files or else of NOAA's.")
    ] = None,
    near_count: Annotated[int | None, option("near-count", "How many stations. Default: 5.")] = None,
    near_radius: Annotated[float | None, option("near-radius", "How far to look, in miles. Default: 100.")] = None,
    near_years: Annotated[int | None, option("near-years", "The usable years that each needs. Default: 15.")] = None,
    mapped_speed: Annotated[float | None, option("mapped-speed", "The code map's 700-year gust, in mph.")] = None,
    units: Annotated[str | None, option("units", "mph, m/s, km/h, knots or 0.1m/s, for files that do not say.")] = None,
    averaging: Annotated[
        str | None, option("averaging", "Seconds, or fastest-mile, for files that do not say.")
    ] = None,
    height: Annotated[float | None, length_option("height", "Of the anemometer, in ft. Default: 10 m.")] = None,
    exposure: Annotated[str | None, option("exposure", "Of the anemometer: B, C (default) or D.")] = None,
    column: Annotated[Texts, option("column", "The column of speeds in your own table.")] = None,
    date_order: Annotated[str | None, option("date-order", "dmy or mdy, where dates could be either.")] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    standardise: Annotated[bool, typer.Option(help="Convert to the 3-second gust at 10 m in open terrain.")] = True,
    quality_control: Annotated[bool, typer.Option(help="Screen speeds, beyond the publisher's own flags.")] = True,
    coverage: Annotated[float, typer.Option(help="The share of its days that a year needs.")] = 0.9,
    keep: Annotated[Texts, option("keep", "Overrule an exclusion: 'STATION 1993-06-14' or 'STATION 1995'.")] = None,
    drop: Annotated[Texts, option("drop", "Leave out a day or a year, likewise.")] = None,
    instrument_changes: Annotated[list[int] | None, option("instrument-change", "A year to test for a step.")] = None,
    region: Annotated[Texts, option("region", "A named group: NAME=STATION,STATION.")] = None,
    pool: Annotated[str | None, option("pool", "station-years (default) or regional-maximum.")] = None,
    mix_sustained: Annotated[bool, option("mix-sustained", "Pool derived gusts with measured ones.")] = False,
    method: Annotated[
        str | None, option("method", "For the fit that is used: mle-prior (default), mle, l-moments, gumbel or pot.")
    ] = None,
    shape_prior: Annotated[
        str | None, option("shape-prior", "MEAN,DEVIATION of mle-prior's prior on the shape. Default: 0,0.1.")
    ] = None,
    storm_types: Annotated[bool, option("storm-types", "Fit thunderstorms and other winds apart.")] = False,
    hurricanes: Annotated[
        Texts, option("hurricane", "One to leave out: '2005-08-28 to 2005-08-30', or a file.")
    ] = None,
    resamples: Annotated[int | None, option("resamples", "Bootstrap refits. Default: 1,000.")] = None,
    use: Annotated[str | None, option("use", "The station or region whose fit is used. Default: pooled.")] = None,
    allow_heavy_tail: Annotated[bool, option("allow-heavy-tail", "Let a shape over 0.5 drive tables.")] = False,
    threshold: Annotated[float | None, option("threshold", "For pot, in mph. Default: four storms a year.")] = None,
) -> None:
    """Fit the wind climate of station files, and give its return levels."""
    given = dict(locals())
    from ...common.spec import repeated
    from ...outputs.analyses.climate import fit_layout
    from ...outputs.formats import as_text
    from ...stations.spec import ClimateSpec
    from .. import api

    options = {key: value for key, value in given.items() if key in ClimateSpec.model_fields and value is not None}
    if averaging and averaging.replace(".", "", 1).isdigit():
        options["averaging"] = float(averaging)
    if near is not None:
        options["near"] = _two_numbers(near, "--near should be LATITUDE,LONGITUDE in degrees, such as 40.65,-75.45.")
    if shape_prior is not None:
        mean, deviation = _two_numbers(shape_prior, "--shape-prior should be MEAN,DEVIATION, such as 0.1,0.1.")
        options["shape_prior"] = {"mean": mean, "deviation": deviation}
    if any("=" not in entry for entry in region or ()):
        raise InputError("--region should be NAME=STATION,STATION.")
    regions = [entry.split("=", 1) for entry in region or ()]
    if twice := repeated(name.strip() for name, _ in regions):
        raise InputError(f"--region names '{twice}' twice. List all of its stations at once, as NAME=STATION,STATION.")
    options["regions"] = {name: members.split(",") for name, members in regions}
    result = api.fit(files or (), db=db, progress=True, **options)
    print(as_text(fit_layout(result.frames, "us")))
    print_warnings(result)
    print(f"Recorded in {db} as run {result.run_id}.", file=sys.stderr)
    write_report(result, db, report)


@app.command()
def fetch(
    stations: Annotated[
        list[str], typer.Argument(metavar="STATION...", help="Such as USW00014737, or hourly GHCNh:USW00014737.")
    ],
    folder: Annotated[Path | None, option("folder", "Where to keep them. Default: the cache.")] = None,
    refresh: Annotated[bool, option("refresh", "Download even if the copy is under six hours old.")] = False,
) -> None:
    """Download station files from NOAA, and print their paths."""
    from ...stations.fetch import fetch_station

    for station in stations:
        warnings: list[str] = []
        print(fetch_station(station.upper(), warnings, folder, refresh))
        for warning in warnings:
            print(f"warning: {warning}", file=sys.stderr)
