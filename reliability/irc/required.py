"""The length of bracing that a line needs: a table's value, times every factor that applies (R602.10.3)."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..tables import lengths
from ..tables.seismic import seismic_cell
from ..tables.specs import WindTable
from ..tables.wind import wind_cell
from ..walls.methods import PORTALS
from ..walls.system import Hazard
from ..walls.wall import Wall
from . import methods, tables
from .basis import NEEDS_DESIGN, NO_VALUE, NOT_PERMITTED, Basis, Fault, system_in
from .lines import CodeLine
from .materials import has_gypsum
from .panels import CodePanel

DEFAULT_ROOF_HEIGHT = 10.0
LEAST_WITH_VENEER_FT = 4.0  # R602.10.6.5.4
FACTOR_TABLE = {"wind": "Table R602.10.3(2)", "seismic": "Table R602.10.3(4)"}
STRAWBALE_TABLE = {"wind": "Table AS106.13(2)", "seismic": "Table AS106.13(3)"}


class Load(NamedTuple):
    hazard: Hazard
    level: Any  # a speed, or a design category


class Factor(NamedTuple):
    name: str
    value: float | None  # None past the table's range
    clause: str
    entered_with: str


class Tabulated(NamedTuple):
    length: float
    source: str
    working: Sequence[str]


class Requirement(NamedTuple):
    method: str
    tabulated: Tabulated | None
    factors: Sequence[Factor] = ()
    refusal: Fault | None = None

    @property
    def length(self) -> float | None:
        if self.refusal or not self.tabulated:
            return None
        return self.tabulated.length * math.prod(factor.value or math.nan for factor in self.factors)


def methods_on(basis: Basis, line: CodeLine, panels: Sequence[CodePanel]) -> dict[str, list[Wall]]:
    """Each method that the line is braced by, with its walls. A line with no panel has its walls' own."""
    found: dict[str, list[Wall]] = {}
    for panel in [panel for panel in panels if panel.credit] or panels:
        found.setdefault(panel.method, []).extend(panel.typed)
    for wall in () if found else line.walls:
        for stretch in wall.stretches:
            found.setdefault(basis.method_of(wall, stretch.typed.method), []).append(stretch.typed)
    return found or {"WSP": []}


def _refused(result: str, clause: str, problem: str) -> Fault:
    return Fault("length", clause, result, problem)


def _of_strawbale(basis: Basis, line: CodeLine, name: str, load: Load) -> Tabulated | Fault:
    source = STRAWBALE_TABLE[load.hazard]
    if load.hazard == "wind":
        length = tables.strawbale_wind_length(name, load.level, line.spacing or 0.0)
    else:
        length = tables.strawbale_seismic_length(name, load.level, line.length)
    if length is None:
        return _refused(NOT_PERMITTED, source, f"the strawbale appendix has no {load.hazard} length for {name} here")
    return Tabulated(length, source, [f"IRC Appendix S, {source}, {name}: {length:.2f} ft"])


def _of_system(basis: Basis, line: CodeLine, name: str, load: Load) -> Tabulated | Fault:
    system, source = basis.catalogue[name], f"derived for {name}, and not the IRC's"
    is_strawbale = lengths.is_strawbale(basis.catalogue, name)
    if why := lengths.out_of_scope(system, load.hazard, len(basis.plan.stories)):
        return _refused(NOT_PERMITTED, STRAWBALE_TABLE[load.hazard] if is_strawbale else source, why)
    if is_strawbale:
        return _of_strawbale(basis, line, name, load)
    if lengths.own_allowable(system, load.hazard) is None:
        return _refused(NO_VALUE, source, f"{name} has no {load.hazard} allowable shear")
    if load.hazard == "wind":
        parts, cell = 1, wind_cell(WindTable(), basis.catalogue, name, load.level, line.above, line.spacing or 0.0)
    else:
        parts = tables.parts_of(line.length)
        part = max(line.length / parts, tables.LINE_LENGTHS[0])
        cell = seismic_cell(basis.catalogue, name, load.level, line.above, part)
    if cell.length_ft is None:
        result, _, problem = str(cell.note).partition(": ")
        return _refused(result, source, problem)
    return Tabulated(parts * cell.length_ft, source, [*cell.working, *[f"In {parts} parts"] * (parts > 1)])


def _of_method(basis: Basis, line: CodeLine, method: str, load: Load, walls: Sequence[Wall]) -> Tabulated | Fault:
    """A system that takes a method's lengths keeps its own limits."""
    for name in (wall.system for wall in walls if wall.system):
        system = basis.catalogue[name]
        if system.irc_method == method.lower() and (
            why := lengths.out_of_scope(system, load.hazard, len(basis.plan.stories))
        ):
            return _refused(NOT_PERMITTED, f"the entry for {name}", why)
    if load.hazard == "wind":
        source, at = methods.WIND_TABLE, f"{load.level:.4g} mph and a spacing of {line.spacing:.4g} ft"
        length = methods.wind_length(method, load.level, line.above, line.spacing or 0.0, basis.edition)
    else:
        source, at = methods.seismic_source(method, load.level), f"{load.level}, on a line of {line.length:.4g} ft"
        length = methods.seismic_length(method, load.level, line.above, line.length)
    if length is None:
        return _refused(NOT_PERMITTED, source, methods.no_length(method))
    return Tabulated(length, source, [f"IRC {source}, {method}, stories above {line.above}, at {at}: {length:.2f} ft"])


def out_of_tables(basis: Basis, line: CodeLine, load: Load) -> Fault | None:
    stories = len(basis.plan.stories)
    for outside, clause, problem in (
        (stories > 3, "R301.2.2.7", "the IRC stops at three stories"),
        (line.spacing is None, "R602.10.1", "the IRC needs two lines in each direction"),
        (
            load.hazard == "wind" and load.level >= tables.SPEEDS[-1] - tables.ROUNDING,
            "R301.2.1.1",
            "the tables stop short of 140 mph",
        ),
        (
            load.hazard == "wind" and (line.spacing or 0) > tables.SPACINGS[-1] + tables.ROUNDING,
            "R602.10.1.3",
            "lines are over 60 ft apart",
        ),
        (load.level == "D2" and stories > 2, "Table R602.10.3(3) note h", "in D2 the IRC stops at two stories"),
    ):
        if outside:
            return _refused(NEEDS_DESIGN, clause, problem)
    return None


def _item(hazard: Hazard, number: int) -> str:
    return f"{FACTOR_TABLE[hazard]} item {number}"


def _wind_factors(basis: Basis, line: CodeLine, method: str, walls: Sequence[Wall]) -> Iterator[Factor]:
    stories, height = len(basis.plan.stories), basis.factor_height(line.story.number)
    rises = (block.rise if block.roof else DEFAULT_ROOF_HEIGHT for block in line.blocks or basis.plan.blocks)
    roof = basis.roof_height or max(rises)
    exposure, by_roof = tables.EXPOSURE_BY_STORIES[basis.exposure], tables.ROOF_HEIGHT_BY_STORIES_ABOVE[line.above]
    yield Factor("exposure", exposure[stories - 1], _item("wind", 1), f"{basis.exposure}, {stories}-story")
    yield Factor(
        "roof height", tables.interpolated(by_roof, roof), _item("wind", 2), f"{basis.feet(roof)} eave to ridge"
    )
    yield Factor(
        "wall height", tables.interpolated(tables.WIND_WALL_HEIGHT, height), _item("wind", 3), basis.feet(height)
    )
    yield Factor("line count", tables.LINE_COUNT[min(line.parallel, 5)], _item("wind", 4), f"{line.parallel} lines")
    if method in tables.BOARD_METHODS and line.above == 0 and walls and all(wall.hold_downs for wall in walls):
        yield Factor("hold-downs", tables.HOLD_DOWN_FACTOR, _item("wind", 5), "800 lb at each end of each panel")
    if method == "GB" and walls and all(wall.close_fasteners for wall in walls):
        yield Factor("fasteners", tables.GB_FASTENER_FACTOR, _item("wind", 7), "4 in apart at blocked edges")


def spacing_factor(basis: Basis, line: CodeLine, sdc: str) -> Factor:
    table, item = (tables.SPACING_IN_C, 2) if sdc == "C" else (tables.SPACING_IN_D, 3)
    return Factor(
        "line spacing", tables.stepped(table, line.spacing or 0), _item("seismic", item), basis.feet(line.spacing or 0)
    )


def _seismic_factors(basis: Basis, line: CodeLine, method: str, sdc: str) -> Iterator[Factor]:
    house, height = basis.house, basis.factor_height(line.story.number)
    yield Factor(
        "wall height", tables.stepped(tables.SEISMIC_WALL_HEIGHT, height), _item("seismic", 1), basis.feet(height)
    )
    yield spacing_factor(basis, line, sdc)
    if (wall := house.dead.outer_wall) < tables.LIGHT_WALL_PSF and not system_in(method) and not house.veneer:
        yield Factor("wall dead load", tables.LIGHT_WALL_FACTOR, _item("seismic", 4), f"{wall:.3g} psf")
    if (roof := house.roof_dead) > min(tables.ROOF_DEAD_AT_TOP):
        by_weight = tables.ROOF_DEAD_BELOW if line.above else tables.ROOF_DEAD_AT_TOP
        yield Factor("roof dead load", tables.stepped(by_weight, roof), _item("seismic", 5), f"{roof:.3g} psf")
    if house.veneer in ("limited", "full") and sdc == "C" and line.above:
        yield Factor("veneer", tables.TOWNHOUSE_VENEER_FACTOR, _item("seismic", 6), "above the first story")
    if house.veneer == "limited" and sdc != "C":
        yield Factor("veneer", tables.LIMITED_VENEER_FACTOR, _item("seismic", 8), "limited, on the second story")


def finish_factors(hazard: Hazard, method: str, gypsum: bool, blocked: bool) -> Iterator[Factor]:
    gypsum_item, blocking_item = (6, 8) if hazard == "wind" else (9, 10)
    if method in tables.GYPSUM_METHODS and not gypsum:
        yield Factor("no gypsum", tables.NO_GYPSUM_FACTOR[hazard], _item(hazard, gypsum_item), "none inside")
    if method in tables.BLOCKED_METHODS and not blocked:
        yield Factor("no blocking", tables.UNBLOCKED_FACTOR, _item(hazard, blocking_item), "at horizontal joints")


def _slender_factor(
    basis: Basis, line: CodeLine, name: str, panels: Sequence[CodePanel], source: str
) -> Iterator[Factor]:
    height, own = (
        basis.wall_height(line.story.number),
        [p.length for p in panels if p.credit and p.method not in PORTALS],
    )
    if basis.catalogue[name].weakens_when_slender and len(own) > 1 and min(own) < height - tables.ROUNDING:
        clause = f"{source} note c" if lengths.is_strawbale(basis.catalogue, name) else "as Table AS106.13(2) note c"
        yield Factor("slender panels", height / min(own), clause, f"{basis.feet(height)} by {basis.feet(min(own))}")


def by_method(
    basis: Basis, line: CodeLine, panels: Sequence[CodePanel], load: Load, method: str, walls: Sequence[Wall]
) -> Requirement:
    name = system_in(method)
    found = out_of_tables(basis, line, load) or (
        _of_system(basis, line, name, load) if name else _of_method(basis, line, method, load, walls)
    )
    if isinstance(found, Fault):
        return Requirement(method, None, refusal=found)
    if found.source == methods.VENEER_TABLE:
        found, factors = (
            found._replace(length=max(found.length, LEAST_WITH_VENEER_FT)),
            [spacing_factor(basis, line, load.level)],
        )
    else:
        wind = load.hazard == "wind"
        factors = [
            *(_wind_factors(basis, line, method, walls) if wind else _seismic_factors(basis, line, method, load.level))
        ]
        gypsum, blocked = all(has_gypsum(basis, w) for w in walls), all(w.blocked is not False for w in walls)
        factors += finish_factors(load.hazard, method, gypsum, blocked)
        factors += _slender_factor(basis, line, name, panels, found.source) if name else ()
    if past := next((factor for factor in factors if factor.value is None), None):
        problem = f"the {past.name}, {past.entered_with}, is past the IRC's range"
        return Requirement(method, found, refusal=_refused(NEEDS_DESIGN, past.clause, problem))
    return Requirement(method, found, factors)


def requirement(basis: Basis, line: CodeLine, panels: Sequence[CodePanel], load: Load) -> Requirement:
    """Of mixed methods, the most demanding sets the length (R602.10.4.1)."""
    each = (by_method(basis, line, panels, load, *pair) for pair in sorted(methods_on(basis, line, panels).items()))
    return max(each, key=lambda one: one.length or math.inf)
