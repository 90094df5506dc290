"""A study's houses, drawn and checked. It simulates nothing, so that it can follow each save."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...common.errors import InputError
from ...outputs.house_view import HouseView
from ...outputs.sheet import Checked, checked_houses
from ...reliability.ifc.unreviewed import cautions_on_imports
from ...reliability.plan.cautions import cautions
from ...reliability.tables.check import subjects
from ...reliability.tables.specs import CheckTable
from ...reliability.tables.table import Sources
from ...reliability.walls.catalogue import Catalogue
from ..analyses import stage
from ..pipeline import run_pipeline
from ..steps import Settings
from ..study import Study
from ..study_cautions import study_cautions
from ..work import Job


class Draft(NamedTuple):
    study: Study
    houses: list[HouseView]
    warnings: list[str]


def _checks(study: Study) -> Iterator[CheckTable]:
    """The study's own, or else the one that `table check` makes. They are run without the climate."""
    mapped = study.climate.map_speed if study.climate else None
    for spec in [table for table in study.table if isinstance(table, CheckTable)] or [CheckTable()]:
        yield spec.model_copy(update={"walls": None, "speeds": spec.speeds or (mapped and (mapped,)) or None})


def _checked(study: Study, spec: CheckTable) -> dict[str, Checked]:
    kept = {key: getattr(study, key) for key in ("name", "units", "systems", "layers", "house", "loads")}
    alone = Study.model_construct(**kept, table=(spec,))
    alone.check_houses_are_used()
    frames = run_pipeline(Job(alone), Settings(None)).frames
    return {house.about.case_id: house for house in checked_houses(frames, study.units)}


def _views(study: Study, spec: CheckTable, suffix: str) -> Iterator[HouseView]:
    exposures = (study.loads and study.loads.exposure) or ()
    sources = Sources(study.catalogue, study.units, (), houses=study.house, layers=study.all_layers)
    found, checked, why = list(subjects(spec, sources._replace(exposures=exposures))), {}, ""
    try:
        checked = _checked(study, spec)
    except InputError as error:
        if any(isinstance(table, CheckTable) for table in study.table):
            raise
        why = str(error)  # no mistake, since the study asks for no check
    for case_id, basis in found:
        yield HouseView(case_id + suffix, basis, study.all_layers, checked.get(case_id), why)


def draft_of(study: Study, derived: Catalogue, path: Path, warnings: Sequence[str] = ()) -> Draft:
    """`derived` has the systems of the study's `[[wall]]` sections."""
    study = study.model_copy(update={"systems": {**study.systems, **derived}, "wall": ()})
    specs = list(_checks(study)) if study.house else []
    try:
        for _, measure in stage("measure", study):
            measure(study)
        suffixes = [f", check {number}" * (len(specs) > 1) for number in range(1, len(specs) + 1)]
        views = [view for spec, suffix in zip(specs, suffixes, strict=True) for view in _views(study, spec, suffix)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    plans = {id(view.basis.plan): view.basis.plan for view in views}.values()
    found = [*warnings, *cautions_on_imports(study.house), *study_cautions(study, simulated=True)]
    found += [line for plan in plans for line in cautions(plan, study.units)]
    return Draft(study, views, list(dict.fromkeys(found)))
