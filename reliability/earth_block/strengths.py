"""Nominal strengths of masonry in shear (Kennedy 2013, chapter 4), and of anchors (ACI 318-08)."""

import math

import numpy as np

from ...common.units import KN_PER_LB, MM_PER_IN, STRESS

GROUTING_FACTOR = {"partial": 0.2, "full": 0.4}
PROTECTION = 1.1 * 1.25 / 0.9  # a safety factor and the steel's overstrength, over the flexural reduction
EDGE = 75.0  # from an anchor to the edge of its concrete
N_PER_LB = 1000 * KN_PER_LB


def bar_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def masonry_shear(grouting: str, span_ratio: float, area: float, strength: float, axial: float) -> float:
    return max(0.0, GROUTING_FACTOR[grouting] * (0.083 * (4 - 1.75 * span_ratio) * area * strength**0.5 + 0.25 * axial))


def steel_shear(diameter: float, spacing: float, strength: float, depth: float) -> float:
    return 0.5 * bar_area(diameter) / spacing * strength * depth


def shear_cap(span_ratio: float, area: float, strength: float) -> float:
    return float(np.interp(span_ratio, (0.25, 1.0), (0.5, 0.33)) * area * strength**0.5)


def anchor_steel(diameter: float, strength: float) -> float:
    return bar_area(diameter) * min(1.9 * strength, 860.0)


def _root_psi(concrete: float) -> float:
    return math.sqrt(STRESS.to_us(concrete, "si"))


def shear_breakout(diameter: float, embedment: float, concrete: float) -> float:
    """Of one anchor, pushed towards the edge."""
    bearing = min(embedment / diameter, 8.0) ** 0.2
    return N_PER_LB * 7 * bearing * math.sqrt(diameter / MM_PER_IN) * _root_psi(concrete) * (EDGE / MM_PER_IN) ** 1.5


def tension_breakout(embedment: float, concrete: float) -> float:
    """Of one anchor beside one edge."""
    near = min(1.0, EDGE / (1.5 * embedment))
    return N_PER_LB * 24 * _root_psi(concrete) * (embedment / MM_PER_IN) ** 1.5 * (1 + near) / 2 * (0.7 + 0.3 * near)


def hook_length(diameter: float, strength: float, concrete: float) -> float:
    return max(0.7 * 0.02 * STRESS.to_us(strength, "si") / _root_psi(concrete) * diameter, 8 * diameter, 152.4)
