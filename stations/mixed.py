"""A climate of independent kinds of storm: the product of their distributions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..common.frames import Array
from .gev import Gev, growth, reduced_variate, yearly_rate
from .mapped import MappedWind

STORM_TYPES, COMBINED = ("thunder", "other"), "combined"
MATCHED_PERIODS = (10, 50, 700)
DRAWN_AT = np.linspace(-3.0, 21.0, 61)  # logarithms of return periods, between which trials draw on straight lines

Parameters = Sequence[Any]  # location, scale and shape: numbers, or arrays that broadcast


def _bisect(too_low: Callable[[Array], Any], low: Any, high: Any) -> Any:
    for _ in range(60):
        middle = (low + high) / 2
        under = too_low(middle)
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return (low + high) / 2


def total_rate(speeds: Any, parts: Sequence[Parameters]) -> Any:
    return sum(yearly_rate(speeds, *part) for part in parts)


def combined_speed(reduced: Any, parts: Sequence[Parameters]) -> Any:
    """The speed at a Gumbel variate. No kind alone passes it more often, and one passes it at least its share."""
    low, high = (
        np.max([location + scale * growth(y, shape) for location, scale, shape in parts], axis=0)
        for y in (reduced, reduced + np.log(len(parts)))
    )
    return _bisect(lambda speed: total_rate(speed, parts) > np.exp(-reduced), low, high)


def nearest_gev(parts: Sequence[Parameters]) -> tuple[Any, Any, Any]:
    """The location, scale and shape of the GEV that has the combination's speeds at MATCHED_PERIODS."""
    y = reduced_variate(MATCHED_PERIODS)
    short, middle, long = (combined_speed(each, parts) for each in y)

    def too_straight(shape: Array) -> Any:
        a, b, c = (growth(each, shape) for each in y)
        return (c - b) * (middle - short) < (long - middle) * (b - a)

    shape = _bisect(too_straight, np.full_like(short, -1.0), np.full_like(short, 1.0))
    scale = (long - middle) / (growth(y[2], shape) - growth(y[1], shape))
    return middle - scale * growth(y[1], shape), scale, shape


@dataclass(frozen=True)
class MixedWind(MappedWind):
    """Levels and chances are exact. Trials are drawn as from a map, whose points are close and have no end in reach."""

    parts: tuple[Parameters, ...]

    @classmethod
    def of(cls, kinds: Sequence[Gev]) -> "MixedWind":
        parts = tuple((gev.location, gev.scale, gev.shape) for gev in kinds)
        return cls({round(np.exp(DRAWN_AT[-1])): float(combined_speed(DRAWN_AT[-1], parts))}, parts)

    @cached_property
    def points(self) -> tuple[Array, Array]:
        return DRAWN_AT, combined_speed(DRAWN_AT, self.parts)

    def return_level(self, years: Any) -> Any:
        return combined_speed(reduced_variate(years), self.parts)

    def exceedance(self, speeds: Any, years: int) -> Any:
        return -np.expm1(-years * total_rate(speeds, self.parts))
