"""Earth block houses: the governing checks, every ratio, and the sections of the worst walls."""

import json
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...common.frames import Frames
from ...common.units import UnitSystem
from ...reliability.tables.specs import EarthBlockTable
from ...reliability.tables.table import Field
from ..block_formats import as_text
from ..blocks import ACCENT, INK, Block, Figure, Headline, Point
from ..charts import charts, figure
from ..layout import Grid, frame_grid, laid_out
from ..sheet import FAILING_FILL

TITLE = "Earth block design checks"
KEYS = [Field("house", "House"), Field("wall", "Wall")]
FORCES = [
    Field("stiffness_kn_mm", "Stiffness (kN/mm)", 2),
    Field("plate_kn", "Rigid diaphragm (kN)", 2),
    Field("flexible_kn", "Flexible (kN)", 2),
    Field("overturning_kn", "Overturning (kN)", 2),
    Field("dead_kn", "Dead load (kN)", 2),
    Field("r", "R of its section", 1),
    Field("cd", "Cd of its section", 1),
]
MATERIALS = (
    "{house}: walls {thickness:g} m thick, with {grouting} grouting, of {wall_weight:g} kPa. Masonry "
    "{masonry_strength:g} MPa, steel {steel_strength:g} MPa, and concrete {concrete_strength:g} MPa with bars "
    "{embedment:g} mm into it. Roof {roof[area]:.1f} m², {roof[dead]:g} kPa dead and {roof[live]:g} kPa live. "
    "Ss {site[ss]:g} g, S1 {site[s1]:g} g, site class {site[site_class]}, importance {importance:g}. "
    "Diaphragm: {floors}."
)
CHECKS_ACROSS, WALLS_DRAWN = 9, 3
NOT_CHECKED = "The roof, the ring beam, the footings and the pilasters themselves."


def verdict(frames: Frames, units: UnitSystem) -> Iterator[Headline | Point]:
    for house, walls in frames["earth_block_walls"].groupby("house", sort=False):
        failing, worst = walls[~walls.passes.astype(bool)], walls.loc[walls.ratio.idxmax()]
        if failing.empty:
            yield Headline(f"{house}: PASSES the earth block checks, on every wall.")
        else:
            yield Headline(f"{house}: FAILS the earth block checks, on {len(failing)} of {len(walls)} walls.")
        yield Point(
            "Governs",
            f"Wall {worst.wall}, in {worst.check_name} ({worst.clause}): demand over capacity is {worst.ratio:.2f}.",
        )
        if cured := ", ".join(failing.wall[failing.least_bars.notna()]):
            yield Point("Other steel", f"These walls pass with the steel that the table gives: {cured}.")
        if beyond := ", ".join(failing.wall[failing.least_bars.isna()]):
            yield Point("Redesign", f"No steel that we try makes these walls pass: {beyond}.")
    yield Point("Not checked", NOT_CHECKED)


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    yield as_text([*verdict(frames, units), laid_out(EarthBlockTable(), frames, units)])


def _section(curves: pd.DataFrame, title: str) -> Figure:
    diagram, loads, response = (curves[curves.curve == name] for name in ("interaction", "loads", "response"))
    interaction, bending = panels = charts(2)
    interaction.line(diagram.moment_knm, diagram.axial_kn, ACCENT, label="Design strength")
    interaction.dots([*loads.moment_knm, *-loads.moment_knm], [*loads.axial_kn] * 2, INK, label="Loads")
    interaction.name("Interaction", "Moment (kN m)", "Compression (kN)")
    response = response.sort_values("curvature")
    bending.line(response.curvature, response.moment_knm, ACCENT)
    bending.name("Without axial load", "Curvature (1/m)", "Moment (kN m)")
    return figure(panels, title, height=2.6)


def _ratios(checks: pd.DataFrame, units: UnitSystem) -> Iterator[Grid]:
    ratios = checks.pivot_table("ratio", ["house", "wall"], "check_name", sort=False)
    for first in range(0, ratios.shape[1], CHECKS_ACROSS):
        part = ratios.iloc[:, first : first + CHECKS_ACROSS]
        fields = KEYS + [Field(name, name.capitalize(), 2) for name in part.columns]
        grid = frame_grid(part.reset_index(), fields, units, len(KEYS), "Demand over capacity, shaded where over 1")
        for row, check in np.argwhere(part > 1) + np.array([0, len(KEYS)]):
            grid.rows[row][check] = grid.rows[row][check]._replace(colour=FAILING_FILL)
        yield grid


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    walls, checks, curves = (frames[f"earth_block_{view}"] for view in ("walls", "checks", "curves"))
    for spec in json.loads(frames["runs"].resolved_study.iloc[0])["earth_block"]:
        yield MATERIALS.format(**spec, floors=" and ".join(spec["diaphragms"]).replace("plate", "rigid"))
    yield laid_out(EarthBlockTable(), frames, units)
    yield frame_grid(walls, KEYS + FORCES, units, keys=2, title="Forces, and factors by lumped plasticity")
    yield from _ratios(checks, units)
    flexure = checks[checks.check_name == "flexure"].round(6).drop_duplicates(["house", "ratio"])
    for row in flexure.nlargest(WALLS_DRAWN, "ratio").itertuples():
        own = curves[(curves.house == row.house) & (curves.wall == row.wall)].sort_values("step")
        yield _section(own, f"{row.house}, wall {row.wall}: demand over capacity in flexure is {row.ratio:.2f}.")
