"""Seismic design factors by the two conventional routes of Jalali and others (2013), sections 5 and 6."""

import math
from typing import NamedTuple

from ..walls.allowables import design_shear
from ..walls.system import RackingTest

STRENGTH_OVER_ALLOWABLE = 1 / 0.7
YIELD_SHARE = 0.8
WOOD_DUCTILITY = 11.2  # the mean design-level ductility of their Table 6
MOST_DUCTILITY = 22.6  # the largest there. Allowable shears rise with ductility, so they stop at it.
LEAST_DUCTILITY = 6.0  # they scale no wall of less than 6.3
LEAST_DRIFT_CAPACITY = 0.02  # of the height: the story drift that ASCE 7, Table 12.12-1, allows most structures


class Factors(NamedTuple):
    route: str
    r: float
    overstrength_factor: float
    deflection_factor: float


WOOD_PANELS = (Factors("scaled, bearing wall", 6.5, 3.0, 4.0), Factors("scaled, building frame", 7.0, 3.0, 4.5))


def yield_over_allowable(test: RackingTest) -> float:
    """For the wall as tested: without the cuts for weaker materials and for few tests."""
    return YIELD_SHARE * test.safety_factor


def short_period_reduction(ductility: float) -> float:
    return math.sqrt(2 * ductility - 1)


def by_uang(test: RackingTest, ductility: float, allowable: float | None = None) -> list[Factors]:
    """Uang (1991). `allowable` is a published shear in plf, where that was rounded."""
    reserve = yield_over_allowable(test) / STRENGTH_OVER_ALLOWABLE
    overstrength = test.strength / test.length / (allowable or design_shear(test)) / STRENGTH_OVER_ALLOWABLE
    return [
        Factors(f"Uang, {period} period", reserve * reduction, overstrength, reserve * ductility)
        for period, reduction in (("long", ductility), ("short", short_period_reduction(ductility)))
    ]


def by_scaling(design_ductility: float) -> list[Factors]:
    ratio = design_ductility / WOOD_DUCTILITY
    return [wood._replace(r=wood.r * ratio, deflection_factor=wood.deflection_factor * ratio) for wood in WOOD_PANELS]


def unlike_wood(drift_capacity: float, design_ductility: float) -> str | None:
    """Why R cannot be scaled from wood panels. Ductility alone would pass a stiff wall that breaks at a small drift."""
    reasons = []
    if drift_capacity < LEAST_DRIFT_CAPACITY:
        reasons.append(
            f"its drift capacity is {drift_capacity:.2%} of its height, under the {LEAST_DRIFT_CAPACITY:.0%} "
            "that wood walls reach"
        )
    if design_ductility < LEAST_DUCTILITY:
        reasons.append(f"its design ductility is {design_ductility:.2f}, under {LEAST_DUCTILITY:g}")
    return ", and ".join(reasons) or None


def ductility_for(r: float) -> float:
    """That from which a bearing wall's R would be scaled."""
    return max(1.0, WOOD_DUCTILITY * r / WOOD_PANELS[0].r)


def proposed_r(design_ductility: float) -> float:
    """A bearing wall's, rounded down to a half, and no more than that of wood panels."""
    return min(WOOD_PANELS[0].r, max(1.0, math.floor(2 * by_scaling(design_ductility)[0].r) / 2))
