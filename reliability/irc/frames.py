"""A judged house as the rows of its views."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ...common.units import SPEED, rounded_up
from ..plan.frames import ends_row
from ..tables.lengths import is_strawbale
from ..walls.allowables import weight_ratio
from ..walls.system import LIGHT_FRAME_PSF
from . import placement
from .basis import PASSES, Basis, Fault, system_in
from .check import Judged, JudgedLine, Length
from .required import Load

PLACEMENT_NOT_CHECKED = "only braced lengths are given, so the placement of panels was not checked"
KINDS = dict.fromkeys(("method", "mixing", "veneer", "portal strap"), "method")
Remedies = Mapping[tuple[int, str], str]  # by story and line
NO_REMEDIES: Remedies = {}


def _level(basis: Basis, load: Load) -> str:
    return SPEED.show(load.level, basis.units, ".4g") if load.hazard == "wind" else load.level


def _place(each: JudgedLine) -> dict[str, Any]:
    return {"story": each.story, "line": each.line.name}


def _sizes(each: JudgedLine) -> dict[str, Any]:
    return {"spacing_ft": each.line.spacing, "line_length_ft": each.line.length}


def _cautions(basis: Basis, each: JudgedLine, length: Length) -> Iterator[str]:
    needed, name = length.requirement, system_in(length.requirement.method)
    if name and not is_strawbale(basis.catalogue, name):
        yield f"the length is derived from the tests or shears of {name}, and is not the IRC's"
    elif name:
        yield "the length is from the IRC's strawbale appendix, where that is adopted"
    heavy = [s for w in basis.house.walls if w.system and (s := basis.catalogue[w.system]).weight > LIGHT_FRAME_PSF]
    if heavy and not name and length.load.hazard == "seismic":
        ratio = max(weight_ratio(system, each.line.above) for system in heavy)
        yield f"the table presumes light walls, and with this house's the line could need {ratio:.1f} times as much"
    if not each.located and needed.length:
        yield PLACEMENT_NOT_CHECKED


def _length_row(basis: Basis, each: JudgedLine, length: Length) -> dict[str, Any]:
    needed, table = length.requirement, length.requirement.tabulated
    row = _place(each) | _sizes(each) | {"hazard": length.load.hazard, "level": _level(basis, length.load)}
    row |= {"rule": "length", "method": system_in(needed.method) or needed.method}
    row |= {"provided_ft": length.provided, "result": length.result}
    working = list(table.working) if table else []
    if fault := needed.refusal:
        note = f"{fault.result}: {fault.problem}"
        return row | {
            "clause": fault.clause,
            "note": note,
            "working": "\n".join([*working, f"{fault.clause}: {fault.problem}"]),
        }
    assert table and needed.length
    listed = " x ".join(f"{factor.value:.2f} {factor.name}" for factor in needed.factors)
    return row | {
        "clause": table.source,
        "tabulated_ft": table.length,
        "factors": ", ".join(f"{f.name} {f.value:.2f}" for f in needed.factors if f.value != 1) or "none",
        "required_ft": needed.length,
        "note": "; ".join(_cautions(basis, each, length)) or None,
        "working": "\n".join(
            [
                *working,
                f"Required = {table.length:.2f} x {listed} = {rounded_up(needed.length, 2):.2f} ft",
            ]
        ),
    }


def _fault_row(fault: Fault, kind: str) -> dict[str, Any]:
    about = {"hazard": KINDS.get(fault.rule, kind), "level": fault.rule, "rule": fault.rule, "clause": fault.clause}
    return about | {
        "result": fault.result,
        "note": fault.problem,
        "remedy": fault.remedy,
        "working": f"{fault.clause}: {fault.problem}",
    }


def check_rows(judged: Judged, remedies: Remedies = NO_REMEDIES) -> Iterator[dict[str, Any]]:
    """Every length, and every other rule that is not met."""
    for story, fault in judged.faults:
        yield {"story": story, "line": None} | _fault_row(fault, "placement" if story else "scope")
    for each in judged.lines:
        rows = [_length_row(judged.basis, each, length) for length in each.lengths]
        rows += [_place(each) | _sizes(each) | _fault_row(fault, "placement") for fault in each.faults]
        remedy = remedies.get((each.story, each.line.name))
        yield from (row | {"remedy": remedy} if remedy and row["result"] != PASSES else row for row in rows)


def _line_row(basis: Basis, each: JudgedLine) -> dict[str, Any]:
    line, counting = each.line, [panel for panel in each.panels if panel.credit]
    row = _place(each) | _sizes(each) | ends_row(basis.plan, *map(line.point_at, line.span))
    row |= {"along": None if line.axis is None else "xy"[line.axis], "stories_above": line.above}
    results = [*(length.result for length in each.lengths), *(fault.result for fault in each.faults)]
    row |= {"placement_checked": each.located, "result": next((r for r in results if r != PASSES), PASSES)}
    if each.located and each.story and (ends := placement.sheathed_ends(line, counting)):
        row["end_conditions"] = ", ".join(str(placement.end_condition(basis, line, end) or "none") for end in ends)
    return row


def _panel_rows(basis: Basis, each: JudgedLine) -> Iterator[dict[str, Any]]:
    line = each.line
    for panel in each.panels:
        wall = panel.walls[0]
        row = _place(each) | {"wall": wall.name, "method": system_in(panel.method) or panel.method}
        row |= {"length_ft": panel.length, "least_ft": panel.least, "credit_ft": panel.credit, "note": panel.why}
        if panel.span:
            first, last = line.along(wall.start), line.along(wall.end)
            ends = (wall.point_at((at - first) / (last - first) * wall.length) for at in panel.span)
            row |= {"at_ft": panel.span[0] - line.span[0], **ends_row(basis.plan, *ends)}
        yield row


def detail_frames(judged: Judged, remedies: Remedies = NO_REMEDIES) -> dict[str, pd.DataFrame]:
    basis, lines = judged.basis, judged.lines
    factors = (
        _place(each) | {"hazard": length.load.hazard, "level": _level(basis, length.load), "factor": factor.name}
        | {"value": factor.value, "clause": factor.clause, "entered_with": factor.entered_with}
        for each in lines for length in each.lengths for factor in length.requirement.factors
    )  # fmt: skip
    hardware = (
        _place(each) | {"item": item.item, "capacity_lb": item.capacity_lb, "clause": item.clause, "reason": item.why}
        | {"at_ft": None if item.at is None else item.at - each.line.span[0]}
        for each in lines for item in each.hardware
    )  # fmt: skip
    about = {"house": basis.house.name, "edition": basis.edition, "speed_mph": basis.speed, "exposure": basis.exposure}
    about |= {"sdc": basis.sdc, "passes": judged.passes, "placement_checked": all(each.located for each in lines)}
    return {
        "check_verdicts": pd.DataFrame([about]),
        "check_lines": pd.DataFrame(
            _line_row(basis, each) | {"remedy": remedies.get((each.story, each.line.name))} for each in lines
        ),
        "check_panels": pd.DataFrame(row for each in lines for row in _panel_rows(basis, each)),
        "check_factors": pd.DataFrame(factors),
        "check_hardware": pd.DataFrame(hardware),
    }
