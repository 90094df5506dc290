"""A study's houses against the IRC, beside their simulated risk where there is one."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ...common.errors import InputError, suggest
from ...common.units import LENGTH, SPEED
from ..ifc.unreviewed import cautions_on_imports
from ..irc import frames
from ..irc.basis import Basis
from ..irc.check import Judged, judge
from ..irc.materials import own_layers_taken
from ..irc.remedy import remedies
from ..irc.required import DEFAULT_ROOF_HEIGHT
from ..plan.frames import plan_frames
from ..plan.plan import plan_of
from ..probability import probability_text
from ..walls.house import AS_DRAWN
from ..wind.cases import check_materials
from .specs import CheckTable
from .table import Field, Part, Sources, Table

DEFAULT_SPEED = 115.0
RISKS = ("drift", "strength")
KEYS = {"case_id": "Case", "story": "Story", "line": "Line", "hazard": "Check", "level": "Level"}
TABULATED, REQUIRED, PROVIDED = (
    Field("tabulated_ft", "Table", 2, rounds="up"),
    Field("required_ft", "Required", 2, rounds="up"),
    Field("provided_ft", "Provided", 2, rounds="down"),
)
VALUES = [
    TABULATED,
    Field("factors", "Adjustment factors"),
    REQUIRED,
    PROVIDED,
    *(Field(f"{state}_probability", f"P({state})", words=probability_text) for state in RISKS),
    Field("result", "Result"),
]
COLUMNS = ["case_id", "house", "story", "line", "hazard", "level", "rule", "clause", "method", "spacing_ft"]
COLUMNS += ["line_length_ft", *(field.column for field in VALUES), "note", "remedy", "working"]
NOT_CHECKED = (
    "Not checked: the fasteners, thickness and framing of each panel; its connections to floors, roof and foundation; "
    "the uplift path (R602.3.5); irregular buildings (R301.2.2.6); and regions where the map calls for wind design."
)
RISK_NOTE = "Probabilities are those of the line's worst wall, in the named case and the study's wind climate."
SOURCE = (
    "The code's tables and rules are taken from public transcriptions: no printed copy of the code was seen, nor its "
    "figures. Confirm them against the edition adopted where the house stands."
)


class Subject(NamedTuple):
    case_id: str
    basis: Basis


def _speeds(spec: CheckTable, sources: Sources) -> tuple[float, ...]:
    return spec.speeds or (sources.mapped_speed or DEFAULT_SPEED,)


def subjects(spec: CheckTable, sources: Sources) -> Iterator[Subject]:
    """The code ignores the diaphragm, the years and the minimum pressure, so each takes the id of its first case."""
    ids: dict[tuple[object, ...], str] = {}
    for case in sorted(sources.cases, key=lambda case: case.minimum_pressure):
        for site in (case.exposure, None):
            ids.setdefault((case.house.name, case.stories, case.bracing, site), case.id)
    exposures = [spec.exposure] if spec.exposure else sources.exposures or ["B"]
    for house in sources.houses:
        check_materials(house, sources.catalogue, sources.layers)
        for plan in (plan_of(house, stories) for stories in house.stories):
            for bracing in house.bracing:
                for exposure in exposures:
                    key = (house.name, len(plan.stories), bracing)
                    parts = [house.name, f"{key[1]}-story", AS_DRAWN if house.all_braced else str(bracing)]
                    own = "/".join([*parts, *[exposure] * (len(exposures) > 1)])
                    basis = Basis(
                        plan,
                        sources.catalogue,
                        spec.edition,
                        _speeds(spec, sources),
                        exposure,
                        spec.sdc or ("B",),
                        bracing,
                        spec.roof_height,
                        sources.units,
                        sources.layers,
                    )
                    yield Subject(ids.get((*key, exposure)) or ids.get((*key, None)) or own, basis)


def check_inputs(spec: CheckTable, sources: Sources) -> None:
    if not list(subjects(spec, sources)):
        raise InputError("a check needs a study with a house. Name one with --study.")
    known = [wall.name for house in sources.houses for wall in house.walls]
    if unknown := [name for name in spec.walls or () if name not in known]:
        raise InputError(f"no wall is named '{unknown[0]}'. {suggest(unknown[0], known)}")


def _risks(subject: Subject, judged: Judged, sources: Sources) -> dict[tuple[int, str], dict[str, float]]:
    """By story and line, those of its worst wall."""
    if (failure := sources.results.get("wall_failure")) is None:
        return {}
    own = failure[(failure.case_id == subject.case_id) & failure.limit_state.isin(RISKS)]
    by_wall = own.set_index(["story", "wall", "limit_state"]).probability.to_dict()
    return {
        (each.story, each.line.name): {
            f"{state}_probability": max(found)
            for state in RISKS
            if (found := [by_wall[key] for w in each.line.walls if (key := (each.story, w.name, state)) in by_wall])
        }
        for each in judged.lines
    }


def _rows(
    spec: CheckTable, subject: Subject, judged: Judged, mends: frames.Remedies, sources: Sources
) -> Iterator[dict[str, Any]]:
    risks = _risks(subject, judged, sources)
    lines = [each for each in judged.lines if not spec.walls or set(spec.walls) & set(each.line.wall_names)]
    for row in frames.check_rows(judged._replace(lines=lines), mends):
        risk = risks.get((row["story"], row["line"]), {}) if row["hazard"] == "wind" else {}
        yield {"case_id": subject.case_id, "house": subject.basis.house.name} | row | risk


def _assumptions(spec: CheckTable, sources: Sources, bases: Sequence[Basis]) -> Iterator[str]:
    yield from (f"Warning: {caution}" for caution in cautions_on_imports(sources.houses))
    speeds = ", ".join(SPEED.show(speed, sources.units, ".4g") for speed in _speeds(spec, sources))
    origin = (
        "" if spec.speeds else ", the study's mapped speed" if sources.mapped_speed else ", as no `speeds` is given"
    )
    yield f"{spec.edition} IRC section R602.10, at an ultimate wind of {speeds}{origin}."
    if not (spec.exposure or sources.exposures):
        yield "No `exposure` is given, so it is taken to be B."
    if spec.sdc is None:
        yield "No `sdc` is given, so the seismic design category is taken to be A or B, where only wind is checked."
    elif "C" in spec.sdc and any(house.townhouse is None for house in sources.houses):
        yield "Category C is checked as for a townhouse. For a detached house, give it townhouse = false."
    if not spec.roof_height and any(not block.roof for basis in bases for block in basis.plan.blocks):
        rise = LENGTH.show(DEFAULT_ROOF_HEIGHT, sources.units, ".3g")
        yield f"A house or a block with no `roof` is taken to be {rise} from eave to ridge."
    yield from dict.fromkeys(said for basis in bases for said in own_layers_taken(basis))


def check_table(spec: CheckTable, sources: Sources) -> Table:
    check_inputs(spec, sources)
    rows: list[dict[str, Any]] = []
    details, checked = [], list(subjects(spec, sources))
    for subject in checked:
        judged = judge(subject.basis)
        mends, plan = remedies(judged), plan_frames(subject.basis.plan)
        rows += _rows(spec, subject, judged, mends, sources)
        drawn = {f"check_{view}": plan[view] for view in ("blocks", "wall_parts")}
        details.append(
            {
                view: frame.assign(case_id=subject.case_id)
                for view, frame in (frames.detail_frames(judged, mends) | drawn).items()
            }
        )
    return Table(
        spec.kind,
        spec.view,
        "Braced wall lines against the IRC",
        pd.DataFrame(rows, columns=COLUMNS).astype({"story": "Int64"}),
        [Field(name, label) for name, label in KEYS.items()],
        [Part(VALUES)],
        list(_assumptions(spec, sources, [subject.basis for subject in checked])),
        [*[RISK_NOTE] * ("wall_failure" in sources.results), NOT_CHECKED, SOURCE],
        details={view: pd.concat([each[view] for each in details], ignore_index=True) for view in details[0]},
    )
