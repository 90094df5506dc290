"""A study made ready to run: all of it checked before any work, with the files that it refers to."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..common import limits
from ..common.errors import InputError, suggest
from ..common.files import read_bytes
from ..common.frames import Frames
from ..common.spec import validated
from ..common.units import UnitSystem
from ..reliability.seismic.archetype import FAR_FIELD
from ..reliability.specimens.spec import WALL_VIEWS
from ..reliability.tables.build import check_table_spec
from ..reliability.tables.specs import KINDS, THIS_RUN, ResultsTable
from ..reliability.tables.table import Sources
from ..reliability.walls.catalogue import Catalogue
from ..reliability.wind.cases import Case, sweep
from ..stations.locate import Located, locate
from ..stations.spec import CLIMATE_VIEWS
from .study import BUILT_IN_STUDY, Study, StudySource, read_study, whole_path, with_systems

if TYPE_CHECKING:
    from ..reliability.seismic.records import RecordSet

# What a lone table takes from a study, by the section that it draws on.
SECTIONS_BEHIND = {
    "climate": {"climate"},
    "house": {"climate", "loads", "house", "keep_trials"},
    "archetype": {"collapse", "archetype"},
    "earth_block": {"earth_block"},
}


@dataclass(frozen=True)
class Job:
    """A study that has passed every check, with what it refers to."""

    study: Study
    cases: list[Case]
    station_files: Located
    input_hashes: dict[str, str]
    repeat_of: str | None = None
    stored_climate: Frames = field(default_factory=dict)
    origin: str | None = None  # the study that a lone table borrows from
    records: "RecordSet | None" = None
    wall_frames: Sequence[Frames] = ()
    warnings: Sequence[str] = ()


def _hashes(files: list[Path]) -> dict[str, str]:
    return {str(path.resolve()): hashlib.sha256(read_bytes(path)).hexdigest() for path in files}


def _with_walls(study: Study, folder: Path) -> tuple[Study, list[Any], list[Path]]:
    """The study with the systems of its `[[wall]]` sections, how each was derived, and their files."""
    if not study.wall:
        return study, [], []
    from ..reliability.specimens.derive import derive  # loads numba

    derived, files = [], []
    for spec in study.wall:
        paths = {key: [whole_path(folder, name) for name in getattr(spec, key) or ()] for key in ("tests", "points")}
        derived.append(derive(spec.model_copy(update={key: tuple(map(str, each)) for key, each in paths.items()})))
        files += paths["tests"] + paths["points"]
    systems = {spec.name: each.system for spec, each in zip(study.wall, derived, strict=True)}
    return with_systems(study, [systems]), derived, files


def _beside(study: Study, folder: Path) -> Study:
    """With its paths made absolute, so that the record of a run says which files they were."""
    if study.collapse and study.collapse.records != FAR_FIELD:
        records = str(whole_path(folder, study.collapse.records))
        return study.model_copy(update={"collapse": study.collapse.model_copy(update={"records": records})})
    return study


def _checked_records(study: Study) -> "RecordSet | None":
    """The study's ground motions, once each archetype is known to suit them."""
    if not study.archetype:
        return None
    from ..reliability.seismic import design, ida, model, records  # loads numba

    models = [model.build_model(design.design(each, study.catalogue, study.house)) for each in study.archetype]
    found = records.load_records(study.collapse_settings)
    ida.motions(found, max(each.directions for each in models))
    return found


def checked(study: Study, path: Path | None = None) -> Job:
    """`path` is the file that the study came from."""
    try:
        if not (study.climate or study.table or study.archetype or study.wall or study.earth_block):
            raise InputError("the study has nothing to run. `bracewise init` writes examples to start from.")
        folder = path.parent if path else Path()
        study, derived, wall_files = _with_walls(study, folder)
        cases = sweep(study.house, study.loads, study.catalogue) if study.loads else []
        kept = min(study.keep_trials, study.trials) * sum(case.stories * len(case.house.walls) for case in cases)
        limits.at_most(kept, limits.KEPT_ROWS, "rows of kept trials", "Lower `keep_trials`.")
        for table in study.table:
            check_table_spec(table, Sources(study.catalogue, study.units, cases))
        patterns = study.climate.stations if study.climate else None
        located, study = locate(patterns or (), folder), _beside(study, folder)
        records = _checked_records(study)
        for spec in study.earth_block:
            from ..reliability.earth_block.design import block_walls  # loads scipy

            block_walls(spec, study.house)
    except InputError as error:
        raise InputError(f"{path}: {error}" if path else str(error)) from None
    files = [*([path] if path else []), *located.files, *wall_files, *(records.files if records else [])]
    return Job(
        study,
        cases,
        located,
        _hashes(files),
        records=records,
        wall_frames=[each.frames for each in derived],
        warnings=[line for each in derived for line in each.warnings],
    )


def path_of(source: StudySource | None) -> Path | None:
    return Path(source) if isinstance(source, str | Path) else None


def load_job(source: StudySource | None, **overrides: object) -> Job:
    """With no source, the built-in study."""
    source = BUILT_IN_STUDY if source is None else source
    return checked(read_study(source, **overrides), path_of(source))


def catalogue_of(source: StudySource) -> Catalogue:
    return _with_walls(read_study(source), Path(path_of(source) or "").parent)[0].catalogue


def table_job(
    kind: str, options: Mapping[str, Any], source: StudySource | None, units: UnitSystem | None, **overrides: object
) -> Job:
    """A job of one table, with only as much of a study as that table needs."""
    if kind not in KINDS:
        raise InputError(f"unknown kind of table '{kind}'. {suggest(kind, KINDS)}")
    if source is None and KINDS[kind].simulates and KINDS[kind].needs == "climate":
        source = BUILT_IN_STUDY  # for its climate, which the table's heading then names
    if source is None and issubclass(KINDS[kind], ResultsTable):
        options = {"from_run": "latest", **options}
    study = read_study(source or {"name": "table"}, **overrides)
    units = units or study.units
    spec = validated(KINDS[kind], options, f"{kind} table", units)
    keep = {"systems", "wall", "trials", "seed"}
    if spec.source_run == THIS_RUN:
        if source is None:
            raise InputError(f"this {kind} table draws on a study's results. Name the study with --study.")
        keep |= SECTIONS_BEHIND[spec.needs]
    parts = {key: getattr(study, key) for key in keep} | {"name": f"{kind} table", "units": units, "table": [spec]}
    if isinstance(spec, ResultsTable) and spec.source_run == THIS_RUN:
        named = {each.house for each in getattr(study, spec.needs)}
        parts["house"] = [house for house in study.house if house.name in named]
    return replace(checked(validated(Study, parts, str(path_of(source) or "")), path_of(source)), origin=study.name)


def repeat_job(stored: Frames) -> Job:
    """From a run's record alone. The stored climate stands in for station files that may since have changed."""
    run = stored["runs"].iloc[0]
    study = validated(Study, json.loads(run.resolved_study), f"run {run.run_id}")
    cases = sweep(study.house, study.loads, study.catalogue) if study.loads else []
    climate = {view: stored[view] for view in CLIMATE_VIEWS if view in stored}
    records, hashes = _checked_records(study), json.loads(run.input_hashes)
    if records and records.files:
        then = {name: digest for name, digest in hashes.items() if name.startswith(study.collapse_settings.records)}
        if not _hashes(records.files).items() <= then.items() or len(records.records) != len(stored["motions"]):
            raise InputError(f"the records in {study.collapse_settings.records} have changed since run {run.run_id}.")
    return Job(
        study,
        cases,
        Located([], [], []),
        hashes,
        run.run_id,
        climate,
        records=records,
        wall_frames=[{view: stored[view] for view in WALL_VIEWS if view in stored}],
    )
