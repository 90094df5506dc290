"""A house against the IRC: required and provided length on each braced wall line."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from ...common.errors import InputError, suggest
from ...common.units import LENGTH, SPEED
from ..plan.lines import Line
from ..probability import probability_text
from ..walls.system import Hazard
from ..wind.cases import Case
from . import irc, lengths
from .lengths import Cell
from .seismic import seismic_cell
from .specs import CheckTable, WindTable
from .table import Field, Part, Sources, Table
from .wind import wind_cell

KEYS = {"case_id": "Case", "story": "Story", "line": "Line", "hazard": "Load", "level": "Level"}
DEFAULT_ROOF_HEIGHT = 10.0
NOT_CHECKED = (
    "Not checked: the length, number and placing of panels; credit for narrow panels or portal frames; hold-downs, "
    "blocking, fastening and interior finish; wall and roof dead loads and veneer; cripple walls; irregular buildings; "
    "limits on mixing methods; uplift and connections. Angled walls are not counted."
)


class Place(NamedTuple):
    case: Case
    story: int
    line: Line
    spacing: float  # to the farther neighbour
    parallel_lines: int

    @property
    def above(self) -> int:
        return self.case.stories - self.story

    @property
    def length(self) -> float:
        axis = self.line.walls[0].axis or 0
        ends = [point[axis] for wall in self.line.walls for point in (wall.start, wall.end)]
        return max(ends) - min(ends)


def _places(case: Case) -> Iterator[Place]:
    for story in range(1, case.stories + 1):
        for axis in (0, 1):
            lines = case.plan.story(story).lines[axis]
            for i, line in enumerate(lines):
                spacing = max(abs(other.offset - line.offset) for other in lines[max(0, i - 1) : i + 2])
                yield Place(case, story, line, spacing, len(lines))


def _tabulated(place: Place, name: str, hazard: Hazard, level: Any, sources: Sources) -> Cell:
    system = sources.catalogue[name]
    if refusal := lengths.out_of_scope(system, hazard, place.case.stories):
        return refusal
    if lengths.own_allowable(system, hazard) is None:
        return Cell(None, [], f"no value: {name} has no {hazard} allowable shear")
    if hazard == "seismic":
        return seismic_cell(sources.catalogue, name, level, place.above, place.length)
    if not system.irc_method:
        return wind_cell(WindTable(), sources.catalogue, name, level, place.above, max(place.spacing, 10.0))
    printed = irc.wind_length(system.irc_method, level, place.above, place.spacing)
    if printed is None:
        return lengths.refused("past the speeds or spacings of the IRC's table")
    return Cell(printed, [f"IRC Table R602.10.3(1), {name}, at a spacing of {place.spacing:g} ft: {printed:.2f} ft"])


def _factors(spec: CheckTable, place: Place, hazard: Hazard, level: Any) -> dict[str, float | None]:
    house = place.case.house
    if hazard == "seismic":
        return irc.seismic_factors(level, house.height_of(place.story), place.spacing)
    roof_height = spec.roof_height or (place.case.plan.blocks[0].rise if house.roof else DEFAULT_ROOF_HEIGHT)
    exposure = spec.exposure or place.case.exposure or "B"
    return irc.wind_factors(
        exposure, place.case.stories, place.above, roof_height, house.height_of(place.story), place.parallel_lines
    )


def _requirement(spec: CheckTable, place: Place, hazard: Hazard, level: Any, sources: Sources) -> dict[str, Any]:
    if place.case.stories > 3 or place.parallel_lines < 2:
        cell = lengths.refused("the IRC needs three stories or fewer, and two lines in each direction")
    else:  # of mixed systems, the longest length governs (R602.10.4.1)
        cells = [_tabulated(place, wall.system, hazard, level, sources) for wall in place.line.walls]
        cell = max(cells, key=lambda cell: cell.length_ft or math.inf)
    if cell.length_ft is not None:
        factors = _factors(spec, place, hazard, level)
        known = {name: factor for name, factor in factors.items() if factor is not None}
        if len(known) == len(factors):
            required = cell.length_ft * math.prod(known.values())
            listed = " x ".join(f"{factor:.2f} {name}" for name, factor in known.items())
            working = [*cell.working, f"Required = {cell.length_ft:.2f} x {listed} = {required:.2f} ft"]
            return {
                "tabulated_ft": cell.length_ft,
                "factors": ", ".join(f"{name} {factor:.2f}" for name, factor in known.items() if factor != 1) or "none",
                "required_ft": required,
                "working": "\n".join(working),
            }
        cell = lengths.refused(
            f"the {' and '.join(sorted(set(factors) - set(known)))} is past the IRC's range", cell.working
        )
    return {
        "tabulated_ft": None,
        "factors": None,
        "required_ft": None,
        "note": cell.note,
        "working": "\n".join(cell.working),
    }


def _rows(spec: CheckTable, place: Place, sources: Sources) -> Iterator[dict[str, Any]]:
    case, names = place.case, [wall.name for wall in place.line.walls]
    provided = sum(min(case.braced_lengths(wall)) for wall in place.line.walls)
    worst = {}
    if (failure := sources.results.get("wall_failure")) is not None:
        failure = failure[(failure.case_id == case.id) & (failure.story == place.story) & failure.wall.isin(names)]
        worst = failure.groupby("limit_state").probability.max().to_dict()
    loads: list[tuple[Hazard, Any]] = [("wind", speed) for speed in spec.speeds]
    loads += [("seismic", sdc) for sdc in spec.sdc or ()]
    for hazard, level in loads:
        wind = hazard == "wind"
        row = {
            "case_id": case.id,
            "story": place.story,
            "line": ", ".join(names),
            "hazard": hazard,
            "level": SPEED.show(level, sources.units, ".4g") if wind else level,
            "spacing_ft": place.spacing,
            "line_length_ft": place.length,
            "note": None,
            **_requirement(spec, place, hazard, level, sources),
            "provided_ft": provided,
            "drift_probability": worst.get("drift") if wind else None,
            "strength_probability": worst.get("strength") if wind else None,
        }
        if row["required_ft"] is None:
            yield row | {"result": row["note"].partition(":")[0]}
        else:
            yield row | {"result": "passes" if provided >= row["required_ft"] - irc.ROUNDING else "FAILS"}


def check_table(spec: CheckTable, sources: Sources) -> Table:
    if not sources.cases:
        raise InputError("a check needs a study with a house. Name one with --study.")
    known = [wall.name for case in sources.cases for wall in case.house.walls]
    if unknown := [name for name in spec.walls or () if name not in known]:
        raise InputError(f"no wall is named '{unknown[0]}'. {suggest(unknown[0], known)}")
    distinct: dict[object, Case] = {}  # the code's lengths ignore the diaphragm, the years and the minimum pressure
    for case in sorted(sources.cases, key=lambda case: case.minimum_pressure):
        distinct.setdefault(
            (case.house.name, case.stories, case.bracing, None if spec.exposure else case.exposure), case
        )
    rows = [
        row
        for case in distinct.values()
        for place in _places(case)
        if not spec.walls or any(wall.name in spec.walls for wall in place.line.walls)
        for row in _rows(spec, place, sources)
    ]
    if not rows:
        raise InputError("no wall to check runs along x or y. Turn the plan so that its wall lines do.")
    roof = LENGTH.show(spec.roof_height or DEFAULT_ROOF_HEIGHT, sources.units, ".3g")
    return Table(
        spec.kind,
        spec.view,
        "Braced wall lines against the IRC",
        pd.DataFrame(rows),
        [Field(name, label) for name, label in KEYS.items()],
        [
            Part(
                [
                    Field("tabulated_ft", "Table", 1),
                    Field("factors", "Adjustment factors"),
                    Field("required_ft", "Required", 1),
                    Field("provided_ft", "Provided", 1),
                    Field("drift_probability", "P(drift)", words=probability_text),
                    Field("strength_probability", "P(strength)", words=probability_text),
                    Field("result", "Result"),
                ]
            )
        ],
        [
            f"2018 IRC section R602.10.3, at ultimate speeds. Exposure {spec.exposure or 'as in the case, or B'}. "
            f"Eave to ridge {roof}{'' if spec.roof_height else ', unless the house has a roof'}.",
            "Walls within 4 ft share a line. Spacing is to the farther neighbouring line. "
            "Random bracing counts at its least.",
            "Probabilities are those of the line's worst wall, in the named case and the study's wind climate.",
        ],
        [NOT_CHECKED, *["Earthquakes are not checked: give `sdc` for that."] * (spec.sdc is None)],
    )
