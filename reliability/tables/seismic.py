"""Braced length for earthquakes, by equivalence to the IRC's Method WSP (Aschheim and Hammer 2016)."""

from itertools import product

import pandas as pd

from ...common.units import PRESSURE
from ..irc import tables as irc
from ..walls.allowables import response_factor, weight_ratio
from ..walls.catalogue import Catalogue, look_up
from . import lengths
from .lengths import Cell
from .specs import SeismicTable
from .table import NOT_PERMITTED, STORY, Field, Part, Sources, Table


def seismic_cell(catalogue: Catalogue, name: str, sdc: str, above: int, line_length: float) -> Cell:
    system = look_up(catalogue, name)
    if refusal := lengths.out_of_scope(system, "seismic", above + 1):
        return refusal
    allowable = lengths.group_allowable(catalogue, name, "seismic", above)
    baseline = irc.seismic_length("wsp", sdc, above, line_length)
    if baseline is None:
        return lengths.refused("the IRC allows no three-story house in D2")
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
    length = lengths.to_nearest_tenth(length, working)
    return Cell(length, working) if length <= line_length else lengths.refused("longer than its line", working)


def seismic_table(spec: SeismicTable, sources: Sources) -> Table:
    rows = [
        {"kind": "seismic", "system": name, "sdc": sdc, "stories_above": above, "line_length_ft": line}
        | seismic_cell(sources.catalogue, name, sdc, above, line).row()
        | {"basis": "equivalence"}
        for name, sdc, above, line in product(spec.systems, spec.sdc, spec.stories_above, spec.line_lengths)
    ]
    systems = {name: sources.catalogue[name] for name in spec.systems}
    weights = "; ".join(
        f"{name} {PRESSURE.show(system.weight, sources.units, '.3g')}, R = {response_factor(system):g}"
        for name, system in systems.items()
    )
    return Table(
        spec.kind,
        spec.view,
        "Bracing for earthquakes: least total length of braced wall panels on each line",
        pd.DataFrame(rows),
        [Field("sdc", "Design category"), STORY, Field("line_length_ft", "Line length")],
        [Part([Field("length_ft", "Length", 1)])],
        [
            "By equivalence to the IRC's printed lengths for Method WSP, under that table's conditions, "
            "to the nearest 0.1 ft.",
            f"Wall weights in the representative house: {weights}.",
        ],
        lengths.footnotes(sources.catalogue, spec.systems),
        across="system",
        headings=lengths.shared_headings(sources.catalogue, spec.systems, "seismic"),
        blank=NOT_PERMITTED,
    )
