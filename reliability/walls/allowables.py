"""Allowable shears from test strengths, after Jalali and others (2013) and Aschheim and Hammer (2016)."""

import math

from ...common.units import IN_PER_FT
from .system import LIGHT_FRAME_PSF, Plaster, RackingTest, WallSystem

WIND_SAFETY_FACTOR = 2.0
DESIGN_LEVEL = 2.5  # test ductilities start from the drift at the peak force over this
DEFAULT_R = 3.5  # it cancels out of the lengths that follow from a test
# Displacement capacity over demand of wood panels, 0.7 x 3 x (11.2 / 2.5) / 5.5, which other walls must match.
WOOD_PANEL_MARGIN = 1.71

# The representative 50 x 25 ft house: the weight at its roof, in lb, and the upper half of its exterior walls.
ROOF_LB, INTERIOR_WALLS_LB, EXTERIOR_WALLS_FT2 = 23490.0, 1746.0, 624.8
FLOOR_LB = 10.0 * 50 * 25  # for stories above: our extension, at the IRC's 10 psf


def house_weight(wall_psf: float, stories_above: int = 0) -> float:
    """The seismic weight, in lb, that a story of the representative house carries."""
    half_story = INTERIOR_WALLS_LB + EXTERIOR_WALLS_FT2 * wall_psf
    return ROOF_LB + half_story + stories_above * (FLOOR_LB + 2 * half_story)


def weight_ratio(system: WallSystem, stories_above: int = 0) -> float:
    return house_weight(system.weight, stories_above) / house_weight(LIGHT_FRAME_PSF, stories_above)


def response_factor(system: WallSystem) -> float:
    return system.r or DEFAULT_R


def adjusted_strength(test: RackingTest) -> float:
    """To 0.01 kip, as Jalali and others tabulate it and Aschheim and Hammer take it up."""
    return max(10.0, round(test.strength * test.material_factor * test.mesh_factor, -1))


def wind_allowable(system: WallSystem) -> float | None:
    if test := system.test:
        return adjusted_strength(test) / test.length / WIND_SAFETY_FACTOR * test.reduction
    return system.wind_allowable


def seismic_safety_factor(r: float, ductility: float) -> float:
    """Aschheim and Hammer (2016), eq. 4."""
    return WOOD_PANEL_MARGIN * r / (0.7 * ductility / DESIGN_LEVEL)


def seismic_allowable(system: WallSystem, stories_above: int = 0) -> float | None:
    """Reduced for the weight that the wall adds to a light-frame house."""
    shear = system.seismic_allowable
    if (test := system.test) and test.ductility:
        baseline = (
            adjusted_strength(test) / test.length / seismic_safety_factor(response_factor(system), test.ductility)
        )
        shear = baseline * test.system_factor * test.reduction
    return None if shear is None else shear / weight_ratio(system, stories_above)


def design_shear(test: RackingTest) -> float:
    """For engineered design, under wind or earthquake (Jalali and others 2013, Table 1)."""
    return adjusted_strength(test) / test.length / (test.safety_factor / test.reduction)


def proposed_shear(test: RackingTest) -> float:
    """In tens of plf, rounded up only from 7."""
    return (round(design_shear(test)) + 3) // 10 * 10.0


def plaster_shear_strength(plaster: Plaster) -> float:
    """ACI 318's Vc + Vs for a squat wall, in plf, scaled by 0.86 to the one wall that failed in shear."""
    concrete = 3 * math.sqrt(0.8 * plaster.cube_strength) * plaster.thickness * IN_PER_FT
    return 0.86 * 0.8 * (concrete + 0.9 * plaster.mesh_strength)
