"""Unit conversions. Inside the package plans are in ft, drift in inches, force in lb and speed in mph."""

import math
import re
from typing import Literal, NamedTuple

from .errors import QUOTED_NAME

UnitSystem = Literal["us", "si"]

M_PER_FT = 0.3048
MM_PER_IN = 25.4
IN_PER_FT = 12.0
KN_PER_LB = 4.4482216152605e-3
MS_PER_MPH = 0.44704

GRAVITY_IN_S2 = 9806.65 / MM_PER_IN

G_PER_UNIT = {
    "g": 1.0,
    "m/s2": 1 / 9.80665,
    "cm/s2": 1 / 980.665,
    "gal": 1 / 980.665,
    "mm/s2": 1 / 9806.65,
    "in/s2": 1 / GRAVITY_IN_S2,
    "ft/s2": IN_PER_FT / GRAVITY_IN_S2,
    "%g": 0.01,
}
# How many mph one of each speed unit is.
SPEED_UNITS = {
    "mph": 1.0,
    "m/s": 1 / MS_PER_MPH,
    "km/h": 1 / 3.6 / MS_PER_MPH,
    "knots": 1.852 / 3.6 / MS_PER_MPH,
    "0.1m/s": 0.1 / MS_PER_MPH,
}


def rounded_up(value: float, decimals: int) -> float:
    return math.ceil(value * 10**decimals - 1e-7) / 10**decimals  # a float's last bits are no length


def rounded_down(value: float, decimals: int) -> float:
    return -rounded_up(-value, decimals)


class Quantity(NamedTuple):
    us: str
    si: str
    si_per_us: float

    def unit(self, units: UnitSystem) -> str:
        return self.si if units == "si" else self.us

    def to_us(self, value: float, units: UnitSystem) -> float:
        return value / self.si_per_us if units == "si" else value

    def from_us(self, value: float, units: UnitSystem) -> float:
        return value * self.si_per_us if units == "si" else value

    def show(self, value: float, units: UnitSystem, spec: str = "g") -> str:
        return f"{self.from_us(value, units):{spec}} {self.unit(units)}"

    def at_least(self, value: float, units: UnitSystem, decimals: int) -> float:
        """A required value, converted and never rounded down."""
        return rounded_up(self.from_us(value, units), decimals)


LENGTH = Quantity("ft", "m", M_PER_FT)
DRIFT = Quantity("in", "mm", MM_PER_IN)
FORCE = Quantity("lb", "kN", KN_PER_LB)
SPEED = Quantity("mph", "m/s", MS_PER_MPH)
UNIT_SHEAR = Quantity("plf", "kN/m", KN_PER_LB / M_PER_FT)
STIFFNESS = Quantity("lb/in", "kN/mm", KN_PER_LB / MM_PER_IN)
STRESS = Quantity("psi", "MPa", KN_PER_LB * 1000 / MM_PER_IN**2)
PRESSURE = Quantity("psf", "kPa", KN_PER_LB / M_PER_FT**2)

# A column's name ends in its unit.
BY_SUFFIX = {quantity.us: quantity for quantity in (LENGTH, DRIFT, FORCE, SPEED, UNIT_SHEAR, PRESSURE)}
BY_SUFFIX["pli"] = STIFFNESS
# "in" is mostly no unit.
_US_VALUE = re.compile(
    QUOTED_NAME + r"|(?<![\w.,/])([-+]?\d+(?:,\d{3})*(?:\.\d+)?) (mph|ft|lb|psf|in(?= apart))\b(?! [(\[][-+]?\d)"
)


def with_si(text: str, units: UnitSystem) -> str:
    """Findings and the code's rules are worded in US units. For an SI reader, each value gains its own beside it."""

    def both(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        typed, quantity = found[1].replace(",", ""), BY_SUFFIX[found[2]]
        decimals = max(len(typed.partition(".")[2]), int(abs(float(typed)) < 10))
        spec = "+" * typed.startswith("+") + (f"z.{decimals}f" if quantity is SPEED else ".3g")
        return f"{found[0]} [{quantity.show(float(typed), 'si', spec)}]"

    return _US_VALUE.sub(both, text) if units == "si" else text


def step_words(step: float, quantity: Quantity, units: UnitSystem) -> str:
    """A step that is round in US units, and so is not in SI."""
    us = quantity.show(step, "us")
    return f"{quantity.show(step, units)} ({us})" if units == "si" else us


def quantity_of(column: str) -> Quantity | None:
    return BY_SUFFIX.get(column.rpartition("_")[2])
