"""Braced length for earthquakes: as the IRC prints it, or by equivalence to its Method WSP."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from ...common.units import PRESSURE
from ..irc import tables as irc
from ..irc.methods import SEISMIC_TABLE, VENEER_TABLE
from ..walls.allowables import response_factor, weight_ratio
from ..walls.catalogue import Catalogue, look_up
from . import lengths, methods
from .lengths import Cell
from .specs import SeismicTable
from .table import NOT_PERMITTED, STORY, Field, Part, Sources, Table


def _printed_as(catalogue: Catalogue, name: str) -> str | None:
    """The IRC's method whose column it takes."""
    return name if methods.is_method(catalogue, name) else (catalogue[name].irc_method or "").upper() or None


def seismic_cell(catalogue: Catalogue, name: str, sdc: str, above: int, line_length: float) -> Cell:
    if name in catalogue and (why := lengths.out_of_scope(catalogue[name], "seismic", above + 1)):
        return lengths.refused(why)
    if method := _printed_as(catalogue, name):
        return methods.seismic_cell(method, sdc, above, line_length)
    parts = irc.parts_of(line_length)
    length, working, _ = cell = _equivalent(catalogue, name, sdc, above, max(line_length / parts, irc.LINE_LENGTHS[0]))
    if length is None:
        return cell
    if parts > 1:
        length = round(parts * length, 1)
        working.append(f"In {parts} equal parts: {length:.1f} ft")
    fits = length <= line_length + irc.ROUNDING
    return Cell(length, working) if fits else lengths.refused("longer than its line", working)


def _equivalent(catalogue: Catalogue, name: str, sdc: str, above: int, line_length: float) -> Cell:
    """After Aschheim and Hammer (2016)."""
    system = look_up(catalogue, name)
    allowable = lengths.group_allowable(catalogue, name, "seismic", above)
    baseline = irc.seismic_length("wsp", sdc, above, line_length)
    if baseline is None:
        return lengths.refused(methods.THREE_STORIES_IN_D2)
    weakest = catalogue[allowable.governs]
    r = response_factor(weakest)
    demand = baseline * lengths.WSP_SEISMIC_PLF * lengths.WSP_R / r
    working = [
        f"{lengths.allowable_step(allowable, name)}, "
        f"after dividing by the weight ratio {weight_ratio(weakest, above):.3f}",
        f"IRC Table R602.10.3(3), Method WSP: {baseline:.4g} ft",
        f"Strength needed at R = {r:g}: "
        f"{baseline:.4g} x {lengths.WSP_SEISMIC_PLF:g} x {lengths.WSP_R} / {r:g} = {demand:.0f} lb",
        f"Length = {demand:.0f} / {allowable.plf:.1f} = {demand / allowable.plf:.3f} ft",
    ]
    length = lengths.with_slender_rule(system, demand / allowable.plf, lengths.WALL_HEIGHT, working)
    appendix = irc.strawbale_seismic_length(name, sdc, line_length) if lengths.is_strawbale(catalogue, name) else None
    return Cell(lengths.to_tenth(length, working, appendix, lengths.is_row(line_length, irc.LINE_LENGTHS)), working)


def _assumptions(spec: SeismicTable, sources: Sources) -> Iterator[str]:
    printed = [name for name in spec.systems if _printed_as(sources.catalogue, name)]
    if printed:
        yield f"{', '.join(printed)}: as the {spec.edition} IRC prints them in {SEISMIC_TABLE}, interpolated."
    if "BV-WSP" in printed:
        yield f"In D0 to D2, BV-WSP takes {VENEER_TABLE}."
    if derived := {name: sources.catalogue[name] for name in spec.systems if name not in printed}:
        yield (
            f"{', '.join(derived)}: by equivalence to the IRC's printed lengths for Method WSP, under that table's "
            f"conditions, {lengths.rounding_to_tenth(sources.catalogue, derived, sources.units)}."
        )
        weights = "; ".join(
            f"{name} {PRESSURE.show(system.weight, sources.units, '.3g')}, "
            + (f"R = {response_factor(system):g}" if "seismic" in system.permitted else "no R")
            for name, system in derived.items()
        )
        yield f"Wall weights in the representative house: {weights}."
        yield from (
            f"{n}: {s.description}" for n, s in derived.items() if "seismic" not in s.permitted and s.description
        )


def seismic_table(spec: SeismicTable, sources: Sources) -> Table:
    rows = [
        {"kind": "seismic", "system": name, "sdc": sdc, "stories_above": above, "line_length_ft": line}
        | seismic_cell(sources.catalogue, name, sdc, above, line).row()
        | {"basis": methods.BASIS if _printed_as(sources.catalogue, name) else "equivalence"}
        for name, sdc, above, line in product(spec.systems, spec.sdc, spec.stories_above, spec.line_lengths)
    ]
    systems = [name for name in spec.systems if name in sources.catalogue]
    return Table(
        spec.kind,
        spec.view,
        "Bracing for earthquakes: least total length of braced wall panels on each line",
        pd.DataFrame(rows),
        [Field("sdc", "Design category"), STORY, Field("line_length_ft", "Line length")],
        [Part([lengths.length_field(row["length_ft"] for row in rows)])],
        list(_assumptions(spec, sources)),
        lengths.footnotes(sources.catalogue, systems),
        across="system",
        headings=lengths.shared_headings(sources.catalogue, systems, "seismic"),
        blank=NOT_PERMITTED,
    )
