"""A wind climate as a hazard map gives it: speeds at some return periods."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.frames import Array


def inland_growth(years: float) -> float:
    """The speed over the 50-year one, away from hurricane coasts."""
    return 0.36 + 0.1 * math.log(12 * years)


def _on_lines(x: Any, xs: Array, ys: Array) -> Any:
    """Straight between the points, and beyond them on the end slopes."""
    first, last = (ys[1] - ys[0]) / (xs[1] - xs[0]), (ys[-1] - ys[-2]) / (xs[-1] - xs[-2])
    return np.interp(x, xs, ys) + first * np.minimum(x - xs[0], 0) + last * np.maximum(x - xs[-1], 0)


@dataclass(frozen=True)
class MappedWind:
    """Speed is linear in ln T, for the return period T, and is passed in n years with a chance of 1 - exp(-n / T)."""

    levels: Mapping[int, float]

    @property
    def points(self) -> tuple[Array, Array]:
        """Logarithms of return periods, and speeds. A lone level gains a second."""
        levels = dict(self.levels)
        if len(levels) == 1:
            ((years, speed),) = levels.items()
            levels[2 * years] = speed * inland_growth(2 * years) / inland_growth(years)
        return np.log(sorted(levels)), np.array([levels[years] for years in sorted(levels)])

    def return_level(self, years: Any) -> Any:
        return _on_lines(np.log(years), *self.points)

    def exceedance(self, speeds: Any, years: int) -> Any:
        log_period = _on_lines(speeds, *self.points[::-1])
        return -np.expm1(-years * np.exp(np.minimum(-log_period, 50.0)))
