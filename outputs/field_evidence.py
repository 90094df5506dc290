"""A house's fragility beside what storms have done to others: its Hazus class, and the EF scale."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..common.frames import Frames
from ..common.units import SPEED, UnitSystem
from ..reliability.as_built.hazus import SUBURBAN_M, HazusClass, main_block, nearest_class
from ..reliability.published import published
from .blocks import ACCENT, INK, MUTED, Block, Figure
from .charts import Axis, Chart, figure
from .verdict import of_case

CURVES = {
    "destruction": (INK, 2.2, "-", "Ours: destruction"),
    "uplift": (ACCENT, 1.3, "--", "Ours: roof lifts"),
    "collapse": (ACCENT, 1.3, ":", "Ours: racking, if the roof holds"),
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
    chart = Chart(
        x=Axis(f"Gust ({SPEED.unit(units)})", (FROM_MPH * factor, top * factor)),
        y=Axis("Share of houses failed", (-BAR_PITCH * (len(degrees) + 0.7), 1.03), (0, 0.25, 0.5, 0.75, 1)),
    )
    for level in (0, 0.5):
        chart.rule(y=level, colour=MUTED, width=0.4)
    for state, style in CURVES.items():
        if len(own := curves[curves.limit_state == state]):
            chart.line(speeds * factor, np.interp(speeds, own.speed_mph, own.probability, left=0), *style)
    chart.line(speeds * factor, hazus.destroyed(speeds), HAZUS_COLOUR, label="Hazus: destruction")
    chart.dots(speeds[::5] * factor, hazus.destroyed(speeds[::5]), HAZUS_COLOUR, 3.5)  # to tell it in a grey print
    for place, row in enumerate(degrees.itertuples(), 1):
        y = -BAR_PITCH * place
        chart.line([row.lower_mph * factor, row.upper_mph * factor], [y, y], MUTED, 5)
        chart.dots(row.expected_mph * factor, y, INK)
        chart.note(f"EF: {row.damage}", row.upper_mph * factor, y, (4, 0), "start")
    caption = "Fragility, whatever the climate. The bars are the EF scale's ranges, marked at the expected gust."
    return figure([chart], caption, height=3.3)


def beside_the_field(frames: Frames, case: Any, units: UnitSystem) -> Iterator[Block]:
    blocks = of_case(frames, "blocks", case)
    hazus, ours = nearest_class(blocks, case.exposure), float(case.median_mph or np.nan)
    yield f"{_choice(hazus, main_block(blocks), len(blocks) > 1, case.exposure)} {_lesson(hazus, ours, units)}"
    if case.method == "fragility":
        yield _plot(frames, case, hazus, units)
