"""A plan as rows, in the drawing's own coordinates, for the database and the drawings."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ..walls.house import AS_DRAWN
from ..walls.methods import MAKEUP, PORTALS
from .plan import Plan
from .spans import Span
from .walls import PlanWall

ENDS = ("x1_ft", "y1_ft", "x2_ft", "y2_ft")


def ends_row(plan: Plan, start: Sequence[float], end: Sequence[float]) -> dict[str, float]:
    return dict(zip(ENDS, (*plan.axes.to_drawing(start), *plan.axes.to_drawing(end)), strict=True))


def wall_row(plan: Plan, wall: PlanWall) -> dict[str, Any]:
    methods = ", ".join(dict.fromkeys(filter(None, (stretch.typed.method for stretch in wall.stretches))))
    about = {"story": wall.story, "wall": wall.name, "system": wall.typed.system, "method": methods or None}
    return about | ends_row(plan, wall.start, wall.end)


def _parts(plan: Plan, wall: PlanWall) -> Iterator[dict[str, Any]]:
    def row(part: str, span: Span, method: str | None, height: float) -> dict[str, Any]:
        about = {"story": wall.story, "wall": wall.name, "part": part, "method": method, "height_ft": height}
        return about | {"at_ft": span[0], "length_ft": span[1] - span[0]} | ends_row(plan, *map(wall.point_at, span))

    yield row("wall", (0.0, wall.length), wall.typed.method, wall.height)
    yield from (row("opening", opening.span, None, opening.height) for opening in wall.openings)
    for span, method in wall.sheathed() if wall.is_drawn or plan.house.bracing == (AS_DRAWN,) else ():
        part = "portal" if method in PORTALS else "sheathing" if method and MAKEUP[method].continuous else "panel"
        yield row(part, span, method, wall.height)


def _lines(plan: Plan) -> Iterator[dict[str, Any]]:
    for story in plan.stories:
        for line in (*story.lines[0], *story.lines[1]):
            ends = [(along, line.offset)[:: 1 - 2 * line.axis] for along in story.box.span(line.axis)]
            yield {"story": story.number, "line": line.name, "along": "xy"[line.axis]} | ends_row(plan, *ends)


def _blocks(plan: Plan) -> Iterator[dict[str, Any]]:
    for block in plan.blocks:
        row = {"block": block.name, "stories": block.stories, "eave_ft": block.eave, "rise_ft": block.rise}
        row |= {"axes_deg": plan.axes.degrees, **ends_row(plan, block.box.start, block.box.end)}
        if roof := block.roof:
            row |= {"shape": roof.shape, "pitch_deg": roof.pitch, "ridge": roof.ridge, "overhang_ft": roof.overhang}
            row |= {"connection": roof.connection.name, "connection_lb": roof.connection.strength}
            row |= {"spacing_ft": roof.spacing, "dead_psf": roof.dead}
        yield row


def plan_frames(plan: Plan) -> dict[str, pd.DataFrame]:
    parts = (part for story in plan.stories for wall in story.walls for part in _parts(plan, wall))
    return {
        "blocks": pd.DataFrame(_blocks(plan)),
        "wall_parts": pd.DataFrame(parts),
        "wall_lines": pd.DataFrame(_lines(plan)),
    }
