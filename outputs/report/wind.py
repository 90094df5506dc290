"""The report's failure probabilities: floor plans, demands and each wall's figures."""

import math
from collections.abc import Iterator
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap

from ...common.frames import Frames
from ...common.units import LENGTH, SPEED, UNIT_SHEAR, UnitSystem
from ...reliability.probability import probability_text
from ...reliability.tables.table import Field
from ..layout import frame_grid
from ..summary import cautions, worst_walls
from .blocks import ACCENT, INK, Block, Figure, Heading, finished, panels

DETAILED_CASES = 48
DECADES = (0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.000001)
# Darker is likelier, so that the plans also read in a grey print.
COLOURS = ListedColormap(matplotlib.colormaps["inferno_r"]([0.08, 0.2, 0.36, 0.53, 0.72, 0.92]))
SCALE = BoundaryNorm(DECADES, len(DECADES) - 1)
# On white, so that a wall that meets this one cannot hide a digit.
WALL_LABEL: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "size": 7,
    "color": INK,
    "bbox": {"facecolor": "white", "linewidth": 0, "pad": 0.5},
}
PLACE = [Field("story", "Story"), Field("wall", "Wall")]
FIGURES = [
    Field("probability", "P(drift)", words=probability_text),
    Field("ci_low", "95% from", words=probability_text),
    Field("ci_high", "to", words=probability_text),
    Field("beta", "Beta", 2),
    Field("strength", "P(strength)", words=probability_text),
    Field("demand_plf", "95th-pct. shear", 0),
]


def brief(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    v50 = SPEED.show(frames["wind_fits"].query("drives").v50_mph.item(), units, ".1f")
    yield f"The 50-year gust is {v50}. For each case, this is the wall most likely to pass its drift limit."
    worst = worst_walls(frames).rename(columns={"demand": "demand_plf"})
    worst["case_id"] += worst.minimum_pressure.map({True: " *", False: ""})
    yield frame_grid(worst, [Field("case_id", "Case"), Field("years", "Years"), *PLACE, *FIGURES], units)
    yield from cautions(frames["cases"])


def _plans(walls: pd.DataFrame, units: UnitSystem) -> Figure:
    factor = LENGTH.from_us(1.0, units)
    with panels(walls.story.nunique(), across=2, height=2.3) as axes:
        for ax, (story, rows) in zip(axes, walls.groupby("story"), strict=True):
            for wall in rows.itertuples():
                xs, ys = [wall.x1_ft * factor, wall.x2_ft * factor], [wall.y1_ft * factor, wall.y2_ft * factor]
                ax.plot(xs, ys, lw=5, color=COLOURS(SCALE(wall.probability)), solid_capstyle="butt")
                angle = 90 - (90 - math.degrees(math.atan2(ys[1] - ys[0], xs[1] - xs[0]))) % 180
                middle, across = (sum(xs) / 2, sum(ys) / 2), math.radians(angle + 90)
                for label, points in ((wall.wall, 8), (probability_text(wall.probability), -8)):
                    offset = points * math.cos(across), points * math.sin(across)
                    ax.annotate(label, middle, offset, textcoords="offset points", rotation=angle, **WALL_LABEL)
            # Room for the labels, as data: an equal aspect takes margins back.
            ax.update_datalim(ax.dataLim.padded(0.1 * ax.dataLim.size.max()).corners())
            ax.set(title=f"Story {story}", xlabel=f"x ({LENGTH.unit(units)})", ylabel=f"y ({LENGTH.unit(units)})")
            ax.set_aspect("equal", adjustable="datalim")
        bar = axes[0].figure.colorbar(ScalarMappable(SCALE, COLOURS), ax=axes, label="P(drift)")
        bar.set_ticks(DECADES, labels=["0", "1e-5", "1e-4", "0.001", "0.01", "0.1", "1"])
        return finished(axes, "Each wall's probability of passing its drift limit.")


def _demands(walls: pd.DataFrame, histograms: pd.DataFrame, units: UnitSystem) -> Figure:
    factor, busiest = UNIT_SHEAR.from_us(1.0, units), walls.loc[walls.groupby("story").demand_plf.idxmax()]
    with panels(len(busiest), height=1.7) as axes:
        for ax, wall in zip(axes, busiest.itertuples(), strict=True):
            bins = histograms[(histograms.story == wall.story) & (histograms.wall == wall.wall)]
            ax.stairs(100 * bins.share, [0, *(bins.to_plf * factor)], fill=True, color=ACCENT, alpha=0.6)
            ax.axvline(wall.demand_plf * factor, color=INK, ls="--", lw=1)
            ax.set(
                title=f"Story {wall.story}, {wall.wall}",
                xlabel=f"Shear ({UNIT_SHEAR.unit(units)})",
                ylabel="% of trials",
            )
        return finished(axes, "Shear in each story's most loaded wall. The dashed line is the 95th percentile.")


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    keys, failure = ["case_id", "story", "wall"], frames["wall_failure"]
    strength = failure.query("limit_state == 'strength'").set_index(keys).probability.rename("strength")
    walls = failure.query("limit_state == 'drift'").join(strength, on=keys).merge(frames["walls"], on=keys)
    walls = walls.merge(frames["wall_demand"][[*keys, "mean_shear_plf", "p95_shear_plf"]], on=keys)
    walls = walls.rename(columns={"p95_shear_plf": "demand_plf"})
    fields = [*PLACE, Field("braced_ft", "Braced", 1), *FIGURES, Field("mean_shear_plf", "Mean shear", 0)]
    house = frames["house_failure"].set_index(["case_id", "limit_state"]).probability.map(probability_text)
    yield "Intervals cover sampling error. Under random bracing, the braced length shown is the mean."
    for case in frames["cases"].head(DETAILED_CASES).itertuples():
        rows = walls[walls.case_id == case.case_id]
        yield Heading(case.case_id)
        span = case.note if case.minimum_pressure else f"Over {case.years} year{'s' * (case.years > 1)}."
        yield (
            f"{span} Any wall of the house: P(drift) {house[case.case_id, 'drift']}, "
            f"P(strength) {house[case.case_id, 'strength']}."
        )
        yield _plans(rows, units)
        if "shear_histograms" in frames:
            yield _demands(rows, frames["shear_histograms"].query("case_id == @case.case_id"), units)
        yield frame_grid(rows, fields, units, keys=2)
    if len(frames["cases"]) > DETAILED_CASES:
        yield f"Only the first {DETAILED_CASES} cases are drawn. The database holds them all."
