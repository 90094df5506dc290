"""Wind pressure coefficients for low-rise buildings, and the forces that load models make from them."""

import math
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from ...stations.standardise import gust_profile
from ..walls.roof import Roof

Exposure = Literal["B", "C", "D"]
Edition = Literal["7-16", "7-22"]

DIRECTIONALITY = 0.85  # Kd, ASCE 7-16 Table 26.6-1
INTERNAL_GCPI = 0.18  # enclosed buildings, Table 26.13-1
ALLOWABLE_STRESS_FACTOR = 0.6  # on loads from an ultimate speed, section 2.4.1
LEAST_HEIGHT_FT = {"B": 30.0, "C": 15.0, "D": 15.0}  # for the envelope procedure, Table 26.10-1
TERRAIN_7_22 = {"B": (7.5, 3280.0), "C": (9.8, 2460.0), "D": (11.5, 1935.0)}  # alpha and zg in ft, Table 26.11-1
MINIMUM_WALL_PSF, MINIMUM_ROOF_PSF = 16.0, 8.0  # section 28.3.4; 28.3.6 in 7-22

# External coefficients GCpf, wind across the ridge: ASCE 7-05 Figure 6-10, as listed by Myers (2009, appendix D).
ZONES = ("1", "2", "3", "4", "1E", "2E", "3E", "4E")
TWO_DECIMAL_GCPF = {
    5: (0.40, -0.69, -0.37, -0.29, 0.61, -1.07, -0.53, -0.43),
    10: (0.44, -0.69, -0.41, -0.34, 0.67, -1.07, -0.58, -0.50),
    15: (0.49, -0.69, -0.44, -0.38, 0.74, -1.07, -0.64, -0.57),
    20: (0.53, -0.69, -0.48, -0.43, 0.80, -1.07, -0.69, -0.64),
    25: (0.55, -0.24, -0.46, -0.40, 0.75, -0.40, -0.61, -0.56),
    30: (0.56, 0.21, -0.43, -0.37, 0.69, 0.27, -0.53, -0.48),
}
# The rows that the standard itself prints, between which it interpolates.
GCPF = {angle: TWO_DECIMAL_GCPF[min(angle, 30)] for angle in (5, 20, 30, 45)}
GCPF[90] = (0.56, 0.56, -0.37, -0.37, 0.69, 0.69, -0.48, -0.48)
ALONG_RIDGE_ROOF = {"2": -0.69, "3": -0.37, "2E": -1.07, "3E": -0.53}
# In the torsional cases, on the half away from the end zone: a quarter in 7-16, and these nets in 7-22 (Figure 28.3-2).
TORSION_SHARE = 0.25
TORSION_ACROSS_7_22 = {5: (0.17, -0.08), 20: (0.24, -0.05), 30: (0.23, 0.16), 45: (0.23, 0.16), 90: (0.23, 0.23)}
TORSION_ALONG_7_22 = 0.17


def exposure_coefficient(exposure: Exposure, mean_roof_height: float, edition: Edition = "7-16") -> float:
    """Kz, to the two decimals of Table 26.10-1."""
    height = max(mean_roof_height, LEAST_HEIGHT_FT[exposure])
    if edition == "7-16" or (exposure == "B" and mean_roof_height < height):  # 7-22 keeps that 0.70
        return round(2.01 * gust_profile(exposure, height) ** 2, 2)
    exponent, gradient_height = TERRAIN_7_22[exposure]
    return round(2.41 * (height / gradient_height) ** (2 / exponent), 2)


def elevation_factor(ground_ft: float) -> float:
    """Ke, for thinner air above sea level (section 26.9)."""
    return math.exp(-0.0000362 * ground_ft)


def velocity_pressure(speed: float, exposure: Exposure, mean_roof_height: float, edition: Edition = "7-16") -> float:
    """0.00256 Kz Kd V^2, in psf from mph, on flat ground at sea level (eq. 26.10-1; 7-22 applies Kd a step later)."""
    return 0.00256 * exposure_coefficient(exposure, mean_roof_height, edition) * DIRECTIONALITY * speed**2


@cache
def external_coefficients(roof_angle: float) -> tuple[float, ...]:
    """GCpf for each of ZONES."""
    return tuple(float(np.interp(roof_angle, list(GCPF), zone)) for zone in zip(*GCPF.values(), strict=True))


class Net(NamedTuple):
    """Windward less leeward, on the vertical projection: zones A to D. Internal pressure cancels."""

    wall_end: float
    roof_end: float
    wall: float
    roof: float

    @classmethod
    def of(cls, gcpf: tuple[float, ...]) -> "Net":
        c = dict(zip(ZONES, gcpf, strict=True))
        return cls(c["1E"] - c["4E"], c["2E"] - c["3E"], c["1"] - c["4"], c["2"] - c["3"])

    def without_relief(self) -> "Net":
        """Roof suction may not lessen the load."""
        return Net(*(max(0.0, value) for value in self))


def end_zone_width(least_dimension: float, height: float) -> float:
    """2a, in ft (ASCE 7-16 Figure 28.3-1)."""
    return 2 * max(min(0.1 * least_dimension, 0.4 * height), 0.04 * least_dimension, 3.0)


ALONG_RIDGE = Net(0.61 + 0.43, 0.61 + 0.43, 0.40 + 0.29, 0.40 + 0.29)  # zones 5E - 6E and 5 - 6; the gable is wall


def _meets_a_gable(roof: Roof, axis: int) -> bool:
    return roof.shape == "gable" and axis == roof.ridge_axis


class Zones(NamedTuple):
    """How one load case spreads its pressure across the face that the wind meets."""

    q: float
    two_a: float
    from_high: bool = False  # which end has the end zone
    torsion: Edition | None = None
    is_minimum: bool = False

    def end_width(self, roof: Roof, axis: int) -> float:
        return self.two_a / 2 if _meets_a_gable(roof, axis) else self.two_a

    def edges(self, low: float, high: float) -> list[float]:
        """Wherever a pressure may change."""
        return [edge for width in (self.two_a / 2, self.two_a) for edge in (low + width, high - width)]

    def pressures(self, roof: Roof, axis: int, low: float, high: float, point: float) -> tuple[float, float]:
        """On wall and on roof, at a point of a face that runs from `low` to `high`."""
        gable, distance = _meets_a_gable(roof, axis), high - point if self.from_high else point - low
        if self.is_minimum:
            return MINIMUM_WALL_PSF, MINIMUM_WALL_PSF if gable else MINIMUM_ROOF_PSF
        eased = self.torsion if distance > (high - low) / 2 else None
        if eased == "7-22":
            across = (
                np.interp(roof.pitch, list(TORSION_ACROSS_7_22), nets)
                for nets in zip(*TORSION_ACROSS_7_22.values(), strict=True)
            )
            on_wall, on_roof = (TORSION_ALONG_7_22,) * 2 if gable else (max(0.0, float(net)) for net in across)
            return self.q * on_wall, self.q * on_roof
        net = ALONG_RIDGE if gable else Net.of(external_coefficients(roof.pitch)).without_relief()
        factor, at_end = self.q * (TORSION_SHARE if eased else 1.0), distance < self.end_width(roof, axis)
        return (factor * net.wall_end, factor * net.roof_end) if at_end else (factor * net.wall, factor * net.roof)


class Force(NamedTuple):
    """A force on one floor, spread evenly across a strip of the plan."""

    floor: int  # at the top of this story
    axis: int
    strip: tuple[float, float]
    size: float = 1.0
