"""The public Python API. Each function is what the command of the same name calls."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..common.errors import InputError
from ..common.frames import Frames
from ..common.spec import validated
from ..common.units import UnitSystem
from ..outputs import DEFAULT_DB, DEFAULT_REPORT, history, queries, store, system_file
from ..outputs import prune as pruning
from ..outputs.compare import differences
from ..outputs.export import export_run
from ..outputs.table_result import PRINTED, TableResult
from ..outputs.text import frame_text
from ..reliability.tables.printed import printed_table
from ..reliability.tables.specs import KINDS
from ..reliability.walls.catalogue import built_in, describe
from ..reliability.walls.layers import built_in_layers, describe_layers
from ..stations import atc
from ..stations.gev import Gev
from ..stations.winds import WIND_VIEWS, WindClimate, driving_wind, stated_climate
from .job import catalogue_of, load_job, recorded_study, repeat_job, table_job
from .pipeline import run_pipeline
from .prefect_settings import configured_server, require_prefect
from .run import Run
from .steps import Settings
from .study import StudySource, read_study
from .work import Job

PathLike = str | Path
SITE_VIEWS = ("runs", "cases", "failure_shares", "fragility")


def _settings(
    db: PathLike | None, threads: int | None = None, progress: bool = False, dask: str | int | None = None
) -> Settings:
    return Settings(None if db is None else Path(db), threads, progress, None if dask is None else str(dask))


def _names(files: PathLike | Iterable[PathLike]) -> list[str]:
    return [str(files)] if isinstance(files, str | Path) else list(dict.fromkeys(map(str, files)))


def _carried_out(job: Job, settings: Settings, prefect: bool) -> Run:
    if prefect:
        require_prefect()
        from .prefect_flows import run_with_prefect

        return run_with_prefect(job, settings)
    return run_pipeline(job, settings)


def run(
    study: StudySource | None = None,
    *,
    db: PathLike | None = DEFAULT_DB,
    trials: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    prefect: bool | None = None,
    dask: str | int | None = None,
    progress: bool = False,
) -> Run:
    """Run a study file, or a dict with the same keys, or with neither the built-in study.

    The run is recorded in `db`, unless that is None. It goes through Prefect if `prefect` says so, and by default
    when a Prefect server is configured. `dask` is "local", a number of local workers or a scheduler's address.
    """
    settings = _settings(db, threads, progress, dask)
    with store.looked_at_meanwhile(settings.db):
        job = load_job(study, trials=trials, seed=seed)
    return _carried_out(job, settings, bool(prefect or dask or (prefect is None and configured_server())))


def fit(
    files: PathLike | Iterable[PathLike] = (),
    *,
    db: PathLike | None = DEFAULT_DB,
    units: str | None = None,
    progress: bool = False,
    **options: Any,
) -> Run:
    """Fit the wind climate of station files, folders, globs or ids. `options` are the keys of a study's `[climate]`.

    With `near=(latitude, longitude)` it takes the nearest of them, or with no files the nearest of NOAA's.
    """
    if not (names := _names(files)) and options.get("near") is None:
        raise InputError("give station files or ids, or a site with --near LATITUDE,LONGITUDE.")
    job = load_job({"name": "fit", "climate": {"stations": names or None, "units": units, **options}})
    return run_pipeline(job, _settings(db, progress=progress))


def wall(
    files: PathLike | Iterable[PathLike] = (),
    *,
    name: str = "my-wall",
    output: PathLike | None = None,
    db: PathLike | None = DEFAULT_DB,
    units: UnitSystem = "us",
    progress: bool = False,
    **options: Any,
) -> Run:
    """Derive a wall system, and write it to `output` if given. `options` are the keys of a study's `[[wall]]`."""
    paths = {key: _names(value) for key, value in (("tests", files), ("points", options.pop("points", ())))}
    spec = {"name": name, **options} | {key: names for key, names in paths.items() if names}
    if output:
        system_file.check_free(Path(output))
    job = load_job({"name": f"wall {name}", "units": units, "wall": [spec]})
    result = run_pipeline(job, _settings(db, progress=progress))
    if output:
        system_file.write_system(Path(output), name, result.wall_systems.definition.iloc[0])
    return result


def table(
    kind: str,
    *,
    study: StudySource | None = None,
    db: PathLike | None = DEFAULT_DB,
    units: UnitSystem | None = None,
    against: str | None = None,
    trials: int | None = None,
    seed: int | None = None,
    progress: bool = False,
    dask: str | int | None = None,
    risk: bool = True,
    **options: Any,
) -> TableResult:
    """Compute and record one table. `options` are the keys of a study's `[[table]]` section.

    `study` supplies your own wall systems and houses. `against` is "printed", or names an earlier run.
    With `risk` off, a check simulates nothing.
    """
    if kind == "nailing" and against == "printed":  # Myers has no rule for narrow walls
        options = {"narrow_walls": False, **options}
    job, other = table_job(kind, options, study, units, risk, trials=trials, seed=seed), None
    if against == "printed":
        other = (PRINTED, printed_table(kind))
    elif against:
        view, path = KINDS[kind].view, Path(db or DEFAULT_DB)
        shared_view = view == "bracing_tables"
        run_id = history.find_run(path, against, view, kind if shared_view else None)
        rows = history.read_run(path, run_id, [view])[view]
        other = (f"run {run_id}", rows[rows.kind == kind] if shared_view else rows)
    done = _carried_out(job, _settings(db, progress=progress, dask=dask), bool(dask))
    return TableResult(done._tables[0], job.study.units, other, _run=done.frames, _warnings=done.warnings)


def verify() -> pd.DataFrame:
    """Every published figure that we can recompute: computed, printed, and the reason for any difference."""
    from ..reliability import verification

    return verification.verify()


def sql(query: str, parameters: Sequence[object] = (), *, db: PathLike = DEFAULT_DB) -> pd.DataFrame:
    """The result of one read-only statement. `parameters` fill its question marks."""
    return queries.answer(Path(db), query, parameters)


def runs(*, db: PathLike = DEFAULT_DB) -> pd.DataFrame:
    """The recorded runs, newest first."""
    query = "SELECT * EXCLUDE (resolved_study, input_hashes, warnings) FROM runs ORDER BY started_at DESC"
    return store.query(Path(db), query)


def _agreed(question: str) -> bool:
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    try:
        return input().strip().lower() in ("y", "yes")
    except EOFError:
        raise InputError("there was no answer, so nothing was removed. To prune unasked, give --yes.") from None


def prune(keep: int, *, db: PathLike = DEFAULT_DB, yes: bool = False) -> pd.DataFrame:
    """Remove the runs from before each study's latest `keep` completed ones, and return those that went.

    It lists them and asks first, unless `yes`. A run that a kept run draws on stays.
    """
    listed = pruning.surplus(Path(db), keep)
    if len(listed) and not yes:
        print(frame_text(listed), flush=True)
        if not _agreed(f"Remove {'this run' if len(listed) == 1 else f'these {len(listed)} runs'} from {db} for good?"):
            return listed.iloc[:0]
    removed = pruning.prune(Path(db), keep, among=set(listed.run_id))
    return listed[listed.run_id.isin(removed)].reset_index(drop=True)


def systems(study: StudySource | None = None) -> pd.DataFrame:
    """The wall system catalogue, with a study's own systems if one is given."""
    return describe(built_in() if study is None else catalogue_of(study))


def layers(study: StudySource | None = None) -> pd.DataFrame:
    """The layers that the walls of a house as built are made of, with a study's own if one is given."""
    return describe_layers(built_in_layers() if study is None else read_study(study).all_layers)


def repeat(run: str = history.LATEST, *, db: PathLike = DEFAULT_DB, progress: bool = False) -> Run:
    """Run a stored run again from its record alone, and record that too."""
    return run_pipeline(repeat_job(history.read_results(Path(db), run)), _settings(db, progress=progress))


def compare(first: str, second: str = history.LATEST, *, db: PathLike = DEFAULT_DB) -> pd.DataFrame:
    """A row for each setting, input and result in which two stored runs differ."""
    earlier = history.read_results(Path(db), first)
    if second == history.LATEST:
        second = history.latest_beside(Path(db), earlier["runs"].run_id.item())
    return differences(earlier, history.read_results(Path(db), second))


def export(
    run: str = history.LATEST, *, db: PathLike = DEFAULT_DB, format: str = "csv", output: PathLike | None = None
) -> Path:
    """Write a run as a folder of csv or parquet files, an xlsx workbook, or its sites as geojson. Returns where."""
    run_id = history.find_run(Path(db), run)
    target = Path(output or f"bracewise-{run_id}" + f".{format}" * (format in ("xlsx", "geojson")))
    export_run(history.read_run(Path(db), run_id), format, target)
    return target


def report(run: str | None = None, *, db: PathLike = DEFAULT_DB, output: PathLike = DEFAULT_REPORT) -> Path:
    """Write a stored run as one self-contained HTML file. The default is the latest run that is more than a table."""
    from ..outputs.report import report_html

    if run is None:
        newest = "SELECT run_id FROM latest_runs ORDER BY study LIKE '% table', started_at DESC"
        run = next(iter(store.query(Path(db), newest).run_id), history.LATEST)
    Path(output).write_text(report_html(history.read_results(Path(db), run)), encoding="utf-8")
    return Path(output)


def _warn(cautions: Iterable[str]) -> None:
    for caution in cautions:
        print(f"warning: {caution}", file=sys.stderr)


def _risk_at_sites(stored: Frames, sites: object, years: int) -> pd.DataFrame:
    from .analyses.sites import find, integrate, with_winds

    spec = read_study({"sites": sites}).sites
    assert spec
    rows, cautions = with_winds(spec, find(spec, Path()).value, Path())
    _warn(cautions)
    return integrate(Job(recorded_study(stored)).cases, stored, rows, years)


def risk(
    run: str = history.LATEST,
    *,
    years: int = 50,
    climate: str | Mapping[str, float] | None = None,
    return_levels: Mapping[int, float] | PathLike | None = None,
    sites: PathLike | Sequence[str] | Mapping[str, Any] | None = None,
    units: UnitSystem = "us",
    db: PathLike = DEFAULT_DB,
) -> pd.DataFrame:
    """A stored run's fragility curves under any life and wind climate, without solving again.

    `climate` names a run with a wind fit, or gives a GEV's location and scale and shape. The default is the run's
    own. Or `return_levels` gives a map's {years: speed}, or names a saved response of ATC. Or `sites` is as in a study,
    and the rows are then those of `site_risk`. With `units` "si", the speeds given are in m/s.
    """
    from ..reliability.wind.risk import integrate_curves

    path, run_id = Path(db), history.find_run(Path(db), run, "fragility")
    if years < 1:
        raise InputError(f"years should be 1 or more, not {years}.")
    if sum(each is not None for each in (climate, return_levels, sites)) > 1:
        raise InputError("give only one of a climate, return levels and sites.")
    if sites is not None:
        return _risk_at_sites(history.read_run(path, run_id, SITE_VIEWS), sites, years)
    if isinstance(climate, str) and atc.is_response(Path(climate)):
        return_levels = climate
    if return_levels is not None:
        spec = read_study({"units": units, "climate": {"return_levels": return_levels}}).climate
        assert spec
        frames, cautions = stated_climate(spec)
        _warn(cautions)
        wind: WindClimate = driving_wind(frames)
    elif isinstance(climate, Mapping):
        wind = validated(Gev, climate, "climate", units)
    else:
        wind = driving_wind(history.read_run(path, history.find_run(path, climate or run_id, "wind_fits"), WIND_VIEWS))
    return integrate_curves(history.read_run(path, run_id, ["fragility"])["fragility"], wind, years)
