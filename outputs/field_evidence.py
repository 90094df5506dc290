"""A house's fragility beside what storms have done to others: its Hazus class, and the EF scale."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..common.frames import Frames
from ..common.units import SPEED, UnitSystem
from ..reliability.as_built.hazus import SUBURBAN_M, HazusClass, main_block, nearest_class
from ..reliability.published import published
from .blocks import ACCENT, INK, MUTED, Block, Figure, finished, panels
from .verdict import of_case

CURVES = {
    "destruction": {"label": "Ours: destruction", "color": INK, "lw": 2.2},
    "uplift": {"label": "Ours: roof lifts", "color": ACCENT, "lw": 1.3, "ls": "--"},
    "collapse": {"label": "Ours: racking, if the roof holds", "color": ACCENT, "lw": 1.3, "ls": ":"},
}
HAZUS_COLOUR = "#e08a1e"
FROM_MPH, LEAST_TO_MPH, MOST_TO_MPH = 60, 280, 400
BAR_PITCH = 0.1
FAR_UNDER = 0.85  # of our median
SOURCES = (
    "Hazus 5.1 is FEMA's hurricane model, as fitted by the NHERI SimCenter. Its classes here have 8d deck nails, and "
    "no garage door or shutters. Its destruction includes the loss of half the roof's sheathing, and follows windows "
    "broken by debris. The Enhanced Fujita (EF) scale's ranges are experts' estimates of the gust at an ordinary "
    "house (Texas Tech University 2006). Its walls fall after the roof has gone, and so long before ours rack."
)


def _choice(hazus: HazusClass, block: Any, several: bool, exposure: str) -> str:
    stories = "one story" if hazus.stories == 1 else "two or more stories"
    like = f"like '{block.block}', the main block" if several else "like this house"
    nearest = f" (of Hazus's two connections, the nearer in strength to {block.connection})"
    terrain = "suburban" if hazus.roughness_m == SUBURBAN_M else "open"
    return (
        f"The nearest Hazus class is {hazus.name}: a wood house of {stories} with a {hazus.shape} roof, {like}, held "
        f"by {hazus.connection}s{nearest * (hazus.connection != block.connection)}. Its terrain is {terrain} "
        f"(roughness {hazus.roughness_m:g} m), the nearest to exposure {exposure}."
    )


def _lesson(hazus: HazusClass, ours: float, units: UnitSystem) -> str:
    text = f"It has half of such houses destroyed by {SPEED.show(hazus.median_mph, units, '.0f')}"
    if np.isnan(ours):
        return f"{text}."
    text += f", against our {SPEED.show(ours, units, '.0f')}."
    if hazus.median_mph < FAR_UNDER * ours:
        return f"{text} So other things fail first: expect to lose sheathing, doors and windows well before this frame."
    if ours < FAR_UNDER * hazus.median_mph:
        return f"{text} So this house is weaker than its class."
    return f"{text} The two are close."


def _plot(frames: Frames, case: Any, hazus: HazusClass, units: UnitSystem) -> Figure:
    factor, curves = SPEED.from_us(1.0, units), of_case(frames, "fragility", case)
    curves = curves[curves.story.isna()].sort_values("speed_mph")
    top = np.clip(
        1.2 * np.nanmax([0, *of_case(frames, "failure_speeds", case).median_mph.astype(float)]),
        LEAST_TO_MPH,
        MOST_TO_MPH,
    )
    speeds, degrees = np.linspace(FROM_MPH, top, 200), published("ef_scale_houses")
    with panels(1, height=3.5) as (ax,):
        for state, style in CURVES.items():
            if len(own := curves[curves.limit_state == state]):
                ax.plot(speeds * factor, np.interp(speeds, own.speed_mph, own.probability, left=0), **style)
        ax.plot(
            speeds * factor,
            hazus.destroyed(speeds),
            "o-",
            color=HAZUS_COLOUR,
            ms=3.5,
            markevery=5,
            label="Hazus: destruction",
        )
        for place, row in enumerate(degrees.itertuples(), 1):
            y = -BAR_PITCH * place
            ax.plot([row.lower_mph * factor, row.upper_mph * factor], [y, y], color=MUTED, lw=5, solid_capstyle="butt")
            ax.plot(row.expected_mph * factor, y, "|", color=INK)
            ax.annotate(
                f"EF: {row.damage}", (row.upper_mph * factor, y), (4, 0), textcoords="offset points", va="center"
            )
        for level in (0, 0.5):
            ax.axhline(level, color=MUTED, lw=0.4, zorder=0)
        ax.set(xlim=(FROM_MPH * factor, top * factor), ylim=(-BAR_PITCH * (len(degrees) + 0.7), 1.03))
        ax.set(xlabel=f"Gust ({SPEED.unit(units)})", ylabel="Share of houses failed", yticks=np.linspace(0, 1, 5))
        ax.figure.legend(loc="outside upper center", ncols=2)
        return finished(
            [ax], "Fragility, whatever the climate. The bars are the EF scale's ranges, marked at the expected gust."
        )


def beside_the_field(frames: Frames, case: Any, units: UnitSystem) -> Iterator[Block]:
    blocks = of_case(frames, "blocks", case)
    hazus, ours = nearest_class(blocks, case.exposure), float(case.median_mph or np.nan)
    yield f"{_choice(hazus, main_block(blocks), len(blocks) > 1, case.exposure)} {_lesson(hazus, ours, units)}"
    if case.method == "fragility":
        yield _plot(frames, case, hazus, units)
