"""The yardstick of a verdict: one bare wall with hold-downs, engineered exactly to the standard on the same site."""

import math

import numpy as np

from ...common import normal
from ...common.frames import Array
from ...stations.winds import WindClimate
from ..probability import log_deviation
from ..walls.house import Scatter
from ..walls.layers import built_in_layers
from ..wind import hazard
from ..wind.pressures import ALLOWABLE_STRESS_FACTOR

LAYER = "osb-7/16-8d-6in"
NOMINAL_WIND_PLF, SAFETY_FACTOR = 670.0, 2.0  # SDPWS Table 4.3A, and allowable stress design
DESIGN_YEARS = 700  # ASCE 7, risk category II


def overstrength() -> float:
    """Its mean peak, over the load of the design wind."""
    return built_in_layers()[LAYER].peak[1] / (NOMINAL_WIND_PLF / SAFETY_FACTOR / ALLOWABLE_STRESS_FACTOR)


def failure_curve(climate: WindClimate, scatter: Scatter, bias: float, load_deviation: float, speeds: Array) -> Array:
    """Its chance of failing at or below each speed. A product of lognormals is one."""
    strength = math.hypot(log_deviation(scatter.force), log_deviation(scatter.wall))
    log_median = math.log(climate.return_level(DESIGN_YEARS) ** 2 * overstrength() / bias)
    log_median += (load_deviation**2 - strength**2) / 2
    return normal.cdf((2 * np.log(speeds) - log_median) / max(math.hypot(strength, load_deviation), 1e-9))


def yardstick_probability(
    climate: WindClimate, years: int, scatter: Scatter, bias: float, load_deviation: float
) -> float:
    return hazard.chance_of_failing(failure_curve(climate, scatter, bias, load_deviation, hazard.EDGES), climate, years)
