"""The quadruplex and the test walls of Kennedy (2013)."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...common.spec import read_toml, validated
from ...examples import EXAMPLES
from ..earth_block import strengths
from ..earth_block.design import check_house
from ..earth_block.section import Section, Steel, lumped_plasticity
from ..earth_block.spec import EarthBlock
from ..walls.house import House
from .comparison import Comparison, compare

beside = partial(compare, "Kennedy (2013), earth blocks")
HOUSE_LABELS = {
    "weight_kn": "weight (kN)",
    "cs": "Cs",
    "base_shear_kn": "base shear (kN)",
    "overturning_knm": "overturning (kN m)",
}


def _house() -> Iterator[Comparison]:
    study = read_toml(EXAMPLES / "quadruplex.toml")
    frames = check_house(EarthBlock(**study["earth_block"][0]), [validated(House, study["house"][0], "", "si")])
    house, wall = frames["earth_block_houses"].iloc[0], frames["earth_block_walls"].set_index("wall").loc["2"]
    check = frames["earth_block_checks"].query("wall == '2'").set_index("check_name")
    for column, printed in (
        ("weight_kn", 428.79),
        ("cs", 0.48),
        ("base_shear_kn", 205.82),
        ("overturning_knm", 535.13),
    ):
        yield beside(f"quadruplex: {HOUSE_LABELS[column]}", house[column], printed, 0.005)
    passing = frames["earth_block_walls"].passes.sum()
    why = "Under a flexible diaphragm ten short walls take far more load here than she gives them, and fail."
    yield beside("quadruplex: walls that pass", passing, 26, 0, why)
    yield beside("wall 2: anchor steel (kN)", check.capacity["anchor shear"], 69.166, 0.001)
    yield beside("wall 2: hook length (mm)", check.demand["hook length"], 152.4, 0.05)
    for item, computed, printed, reason in (
        (
            "stiffness (kN/mm)",
            wall.stiffness_kn_mm,
            13.71,
            "She adds the flexural and shear springs. They act in series.",
        ),
        ("force, rigid (kN)", wall.plate_kn, 2.77, "Her stiffnesses are in parallel, and count pilasters as length."),
        (
            "force, flexible (kN)",
            wall.flexible_kn,
            5.21,
            "She takes three wall lines, and multiplies the diaphragm's unit shear by each wall's length, which leaves "
            "load uncarried. We take every line, and share all of its load by stiffness.",
        ),
        (
            "overturning (kN)",
            wall.overturning_kn,
            3.73,
            "Her wall 8 is 13.65 m long with its pilasters. Ours is 11.85 m.",
        ),
        (
            "shear breakout (kN)",
            check.capacity["shear breakout"],
            24.87,
            "ACI 318 caps the bearing length at 8 diameters.",
        ),
        (
            "tension breakout (kN)",
            check.capacity["tension breakout"],
            240.77,
            "She counts all three bars. We count the end one.",
        ),
        (
            "out-of-plane moment (kN m)",
            check.demand["out-of-plane bending"],
            2.19,
            "She puts a strip's force at the top of a cantilever. "
            "We span the whole wall between its footing and anchors.",
        ),
    ):
        yield beside(f"wall 2: {item}", computed, printed, 0.005, reason)


def _shear() -> Iterator[Comparison]:
    """On her inputs: 6,096.63 kN mm, and 2,981.52 N of tension."""
    area, span = 1200 * 150 - 3 * strengths.bar_area(10), 2200 / 1125 / strengths.PROTECTION
    yield beside("wall 2: steel shear (N)", strengths.steel_shear(10, 600, 206, 1125), 15168, 0.5)
    yield beside("wall 2: masonry shear (N)", strengths.masonry_shear("partial", span, area, 3, -2981.52), 8947.65, 0.5)
    yield beside("wall 2: cap on shear (N)", strengths.shear_cap(span, area, 3), 102749, 0.5)


def _test_walls() -> Iterator[Comparison]:
    unknown = "Her bar positions are not given, and a plain fibre section does not reach her figure."
    for name, length, bars, moment, curvatures, printed in (
        ("test wall 3", 1800, 4, 85.86, (1.735e-6, 5.595e-6, 1.175), (2.33, 3.77)),
        ("test wall 4", 900, 2, 24.86, (3.469e-6, 30.88e-6, 1.077), (3.31, 6.43)),
    ):
        section = Section.of([(0, length, 150)], np.linspace(75, length - 75, bars).tolist(), 10, 3, Steel(378, 482.6))
        yield beside(
            f"{name}: moment (kN m)", section.ultimate()[1] / 1e6, moment, 0.03 * moment, unknown if bars == 2 else None
        )
        factors = lumped_plasticity(*curvatures, 1800, length)
        yield beside(f"{name}: R, on her curvatures", factors.r, printed[0], 0.01)
        yield beside(f"{name}: Cd, on her curvatures", factors.cd, printed[1], 0.01)


def comparisons() -> Iterator[Comparison]:
    yield from (*_house(), *_shear(), *_test_walls())
