"""The generalised extreme-value distribution, F(v) = exp(-(1 + shape (v - location) / scale) ^ (-1 / shape))."""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..common.spec import Spec, Speed


def growth(reduced: Any, shape: Any) -> Any:
    """(exp(shape y) - 1) / shape, for the Gumbel reduced variate y: the speed in scales above the location."""
    shape = np.where(np.abs(shape) > 1e-12, shape, 1e-12)
    return np.expm1(shape * reduced) / shape


def yearly_rate(speeds: Any, location: Any, scale: Any, shape: Any) -> Any:
    """Exceedances in a year: minus the logarithm of the distribution function."""
    shape = np.where(np.abs(shape) > 1e-9, shape, 1e-9)
    with np.errstate(divide="ignore"):  # outside the distribution's range
        return np.exp(np.minimum(-np.log1p(np.maximum(shape * (speeds - location) / scale, -1)) / shape, 50.0))


def reduced_variate(return_period: Any) -> Any:
    return -np.log(-np.log1p(-1 / np.asarray(return_period, dtype=float)))


class Gev(Spec):
    """The annual-maximum 3-second gust. A positive shape is the heavy tail (Coles 2001; SciPy's c is minus this)."""

    location: Speed
    scale: Speed
    shape: Annotated[float, Field(strict=True, ge=-1, le=1)]

    def return_level(self, years: Any) -> Any:
        """The speed, in mph, with a 1 / years chance of being exceeded in any year."""
        return self.location + self.scale * growth(reduced_variate(years), self.shape)

    def exceedance(self, speeds: Any, years: int) -> Any:
        return exceedance(speeds, self.location, self.scale, self.shape, years)

    def over(self, years: int) -> "Gev":
        """The largest of `years` years, F ^ years, which is again a GEV."""
        location = self.location + self.scale * float(growth(math.log(years), self.shape))
        return Gev(location=location, scale=self.scale * years**self.shape, shape=self.shape)


def exceedance(speeds: Any, location: Any, scale: Any, shape: Any, years: int) -> Any:
    """1 - F ^ years, keeping its digits far out in the tail."""
    return -np.expm1(-years * yearly_rate(speeds, location, scale, shape))
