"""The cripple walls under the outer lines of the first story (R602.10.10)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..walls.house import CrippleWall
from . import tables
from .basis import NOT_PERMITTED, Basis, Fault
from .lines import CodeLine
from .methods import SEISMIC_TABLE, is_continuous
from .panels import CodePanel
from .placement import GAP_FT, gap_faults
from .required import Factor, Load, Requirement, Tabulated, by_method, finish_factors

CLAUSE = "R602.10.10"
OVER_THE_WALL_ABOVE, WITHOUT_FOOTING, CLOSE_NAILS = 1.15, 1.5, 0.7
SEISMIC_GAP_FT = 14.0
SEISMIC_METHODS = ("WSP", "CS-WSP")


def cripple_panels(cripple: CrippleWall, line: CodeLine, above: Sequence[CodePanel]) -> list[CodePanel]:
    """Under each outer wall if it is sheathed all over, and otherwise under the panels above, at their own length."""
    outer = [wall for wall in line.walls if line.story.is_outer(wall)]
    if is_continuous(cripple.method):
        spans = [(wall, line.span_of(wall)) for wall in outer]
        above = [
            CodePanel("", (w,), (), b - a, 1.0, line.aside(w.midpoint), (a, b), credit=b - a) for w, (a, b) in spans
        ]
    return [
        replace(panel, method=cripple.method, credit=min(panel.credit, panel.length * panel.projection), why=None)
        for panel in above
        if panel.credit and any(wall in outer for wall in panel.walls)
    ]


def cripple_requirement(
    basis: Basis, cripple: CrippleWall, line: CodeLine, load: Load, has_inner_line: bool
) -> Requirement:
    above = by_method(basis, line, [], load, cripple.method, [])
    if above.refusal or not above.tabulated:
        return above
    tabulated, factors = (
        above.tabulated,
        [*above.factors, *finish_factors(load.hazard, cripple.method, cripple.gypsum, True)],
    )
    column = tables.COLUMNS[cripple.method].seismic
    if load.level == "D2" and column in tables.CRIPPLE_IN_D2:
        length = tables.along_line(tables.CRIPPLE_IN_D2[column], line.length)
        working = f"IRC {SEISMIC_TABLE}, a cripple wall in D2: {length:.2f} ft"
        return Requirement(cripple.method, Tabulated(length, SEISMIC_TABLE, [working]), factors)
    factors.append(Factor("cripple wall", OVER_THE_WALL_ABOVE, CLAUSE, "over the wall above"))
    if load.hazard == "seismic" and has_inner_line and not cripple.inner_footings:
        factors.append(Factor("no footing", WITHOUT_FOOTING, CLAUSE, "under an inner line"))
        if cripple.close_nails:
            factors.append(Factor("close nails", CLOSE_NAILS, CLAUSE, "4 in apart"))
    return Requirement(cripple.method, tabulated, factors)


def cripple_faults(
    basis: Basis, cripple: CrippleWall, line: CodeLine, panels: Sequence[CodePanel], located: bool
) -> Iterator[Fault]:
    if basis.is_seismic and cripple.method not in SEISMIC_METHODS:
        problem = f"in {basis.sdc}, a cripple wall is braced by WSP or CS-WSP"
        yield Fault("method", CLAUSE, NOT_PERMITTED, problem, "Use one of them.")
    if cripple.method == "LIB" and not cripple.gypsum:
        yield Fault("method", "R602.10.4.3", NOT_PERMITTED, "Method LIB needs gypsum board", "Use another method.")
    if located:
        spans = [panel.span for panel in panels if panel.span]
        yield from gap_faults(basis, line, spans, SEISMIC_GAP_FT if basis.is_seismic else GAP_FT, CLAUSE)
