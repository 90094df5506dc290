"""A house's own axes: those that most of its wall length follows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..walls.wall import Straight

SQUARE_DEGREES = 2.0  # a wall this near an axis is on it


class Axes(NamedTuple):
    degrees: float  # from the drawing's x to the house's, anticlockwise

    def to_drawing(self, point: Sequence[float]) -> tuple[float, float]:
        cos, sin = math.cos(math.radians(self.degrees)), math.sin(math.radians(self.degrees))
        return cos * point[0] - sin * point[1], sin * point[0] + cos * point[1]

    def to_house(self, point: Sequence[float]) -> tuple[float, float]:
        return Axes(-self.degrees).to_drawing(point)


def _within_45(degrees: np.ndarray) -> np.ndarray:
    return degrees - 90 * np.ceil(degrees / 90 - 0.5 - 1e-7)


def house_axes(walls: Sequence[Straight]) -> Axes:
    """The median by length of the largest family of square walls, so that one crooked wall moves nothing."""
    angles = _within_45(np.array([math.degrees(math.atan2(wall.direction[1], wall.direction[0])) for wall in walls]))
    lengths = np.array([wall.length for wall in walls])
    apart = _within_45(angles[None] - angles[:, None])
    following = (np.abs(apart) <= SQUARE_DEGREES) @ lengths
    lead = min(np.flatnonzero(following > following.max() * (1 - 1e-6)), key=lambda wall: abs(angles[wall]))
    family = [wall for wall in np.argsort(apart[lead]) if abs(apart[lead, wall]) <= SQUARE_DEGREES]
    share = np.cumsum(lengths[family]) / lengths[family].sum()
    middle = [family[index] for index in np.searchsorted(share, (0.5 - 1e-6, 0.5 + 1e-6))]
    degrees = float(_within_45(angles[lead] + apart[lead, middle].mean()))
    return Axes(degrees if abs(degrees) > 1e-9 else 0.0)


def axis_of(direction: tuple[float, float]) -> int | None:
    return next((a for a in (0, 1) if abs(direction[1 - a]) <= math.sin(math.radians(SQUARE_DEGREES)) + 1e-9), None)
