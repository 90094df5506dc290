"""A house and each of its walls as blocks, for the preview. Nothing here needs a simulation."""

from collections.abc import Iterator, Mapping
from statistics import fmean
from typing import Any, NamedTuple

import pandas as pd

from ..common.errors import InputError
from ..common.units import DRIFT, FORCE, LENGTH
from ..reliability.as_built.curves import mean_curve, peak_index, wall_parts
from ..reliability.as_built.makeup import WallMakeup, restraint, wall_makeup
from ..reliability.irc.basis import PASSES, Basis
from ..reliability.plan.frames import plan_frames
from ..reliability.plan.walls import PlanWall
from ..reliability.tables.table import Field
from ..reliability.walls.as_layer import layer_of
from ..reliability.walls.house import Assumed
from ..reliability.walls.layers import Layer, Layers
from . import sheet
from .blocks import ACCENT, Block, Drawing, Figure, Group, Heading, Headline
from .charts import Axis, Chart, figure
from .drawings import legend_html, plan_svg
from .elevations import elevations
from .layout import frame_grid

LAYER_FIELDS = [
    Field("layer", "Layer"),
    Field("effective_ft", "Effective length", 1),
    Field("peak_plf", "Peak shear", 0),
    Field("peak_lb", "Peak force", 0),
]


class HouseView(NamedTuple):
    label: str
    basis: Basis
    layers: Layers
    checked: sheet.Checked | None
    unchecked: str = ""  # why there is no check

    def lines_of(self, wall: PlanWall) -> list[Any]:
        """The checked lines that it stands on."""
        story = self.basis.plan.story(wall.story)
        names = {line.name for along in story.lines for line in along if wall in line.walls} | {wall.name}
        if not self.checked:
            return []
        names |= {p.line for p in self.checked.rows("check_panels") if (p.story, p.wall) == (wall.story, wall.name)}
        return [line for line in self.checked.lines if line.story == wall.story and line.line in names]


def check_blocks(view: HouseView) -> Iterator[Block]:
    if view.checked:
        yield from sheet.verdict_of(view.checked, sheet.MOST_TOLD)
    else:
        yield from (Headline(f"{view.label}: not checked against the IRC."), view.unchecked)


def drawing_blocks(view: HouseView) -> Iterator[Block]:
    plan, units, house = view.basis.plan, view.basis.units, view.checked
    if house:
        yield sheet.plans(house)._replace(caption=f"Dimensions are in {LENGTH.unit(units)}.")
    else:
        frames = plan_frames(plan)
        yield Drawing("".join(plan_svg(frames, story.number, units) for story in plan.stories) + legend_html(), "")
    walls = (wall for story in plan.stories for wall in story.walls)
    failing = {(w.story, w.name) for w in walls if any(line.result != PASSES for line in view.lines_of(w))}
    yield from (Heading("Elevations"), elevations(plan, units, failing))
    if house:
        yield Heading("The IRC check, line by line")
        lines = [*sheet.lines_grid(house), *sheet.hardware_grid(house)]
        yield Group([*lines, *sheet.notes_of(house), *sheet.limits_of([house])], "lines")


def _layers(view: HouseView, makeup: WallMakeup, layers: Mapping[str, Layer]) -> Iterator[Block]:
    rows = [(name, length, layers[name].peak[1]) for name, length in makeup.layers.items()]
    if makeup.system_length:
        peak = view.basis.catalogue[makeup.wall.system].peak
        rows.append((makeup.wall.system, makeup.system_length, peak[1] if peak else float("nan")))
    frame = pd.DataFrame(rows, columns=["layer", "effective_ft", "peak_plf"])
    frame["peak_lb"] = frame.effective_ft * frame.peak_plf
    yield frame_grid(frame, LAYER_FIELDS, view.basis.units, title="Layers")
    if assumed := view.basis.house.assumed:
        factor = restraint(makeup.wall, assumed)
        yield f"An effective length is over all faces, after the factors for narrow pieces and restraint ({factor:g})."


def _curve(view: HouseView, makeup: WallMakeup, layers: Layers) -> Figure:
    units = view.basis.units
    drifts, forces = mean_curve(wall_parts(makeup, layers, view.basis.catalogue), fmean(makeup.braced))
    top = peak_index(forces)
    chart = Chart(x=Axis(f"Drift ({DRIFT.unit(units)})"), y=Axis(f"Force ({FORCE.unit(units)})"))
    chart.line(drifts * DRIFT.from_us(1.0, units), forces * FORCE.from_us(1.0, units), ACCENT)
    force = FORCE.show(forces[top], units, ",.1f" if units == "si" else ",.0f")
    caption = f"Its mean curve peaks at {force}, at {DRIFT.show(drifts[top], units, '.3g')}."
    return figure([chart], caption, height=2.0, width=3.8)


def _makeup(view: HouseView, wall: PlanWall) -> WallMakeup:
    basis = view.basis
    if basis.house.as_built:
        return wall_makeup(wall, basis.bracing, basis.house.assumed or Assumed(), basis.catalogue)
    return wall_makeup(wall, basis.bracing, Assumed(restraint=(1.0, 1.0, 1.0)), basis.catalogue)  # a bare frame is held


def wall_blocks(view: HouseView, story: int, name: str) -> Iterator[Block]:
    """Its layers, its curve, and the working of its line."""
    basis = view.basis
    walls = (wall for each in basis.plan.stories for wall in each.walls)
    if not (wall := next((wall for wall in walls if (wall.story, wall.name) == (story, name)), None)):
        raise InputError(f"story {story} now has no wall '{name}'. Point at another.")
    yield Headline(f"{name}, story {story}")
    length, height = (LENGTH.show(feet, basis.units, ".4g") for feet in (wall.length, wall.height))
    yield f"{wall.typed.method or wall.system}, {length} long and {height} high."
    if (makeup := _makeup(view, wall)).resists:
        layers = {name: layer_of(name, view.layers, basis.catalogue) for name in makeup.layers}
        yield from _layers(view, makeup, layers)
        has_curve = not makeup.system_length or basis.catalogue[wall.system].peak
        yield _curve(view, makeup, layers) if has_curve else "Its wall system has no load-drift curve."
    else:
        yield "It has no braced length, so it carries no load."
    if view.checked:
        for line in (lines := view.lines_of(wall)):
            yield Group(list(sheet.line_blocks(view.checked, line)), "line")
        if not lines:
            yield "It is on no braced wall line, so the IRC gives it no credit."
