"""A seismic hazard curve, and the risk that it gives a fragility."""

from dataclasses import dataclass

import numpy as np

from ...common.frames import Array
from ..seismic.lateral_forces import FA, SS_COLUMNS

MCE_RATE = -np.log(1 - 0.02) / 50  # 2% in 50 years
SPREAD = np.linspace(-8.0, 8.0, 1601)


def _on_log_lines(x: Array | float, xs: Array, ys: Array) -> Array:
    """Straight in logarithms between the points, and beyond them on the end slopes. `xs` rise."""
    u, us, vs = np.log(x), np.log(xs), np.log(ys)
    first, last = (vs[1] - vs[0]) / (us[1] - us[0]), (vs[-1] - vs[-2]) / (us[-1] - us[-2])
    return np.exp(np.interp(u, us, vs) + first * np.minimum(u - us[0], 0) + last * np.maximum(u - us[-1], 0))


def _amplified(site_class: str) -> tuple[Array, Array]:
    """Short-period accelerations on rock, and on this ground, which never fall as those rise."""
    rock = np.geomspace(1e-4, 100, 400)
    return rock, np.maximum.accumulate(rock * np.interp(rock, SS_COLUMNS, FA[site_class])) * (1 + 1e-6 * np.arange(400))


@dataclass(frozen=True)
class HazardCurve:
    period: float
    accelerations: Array  # spectral, in g, rising
    rates: Array  # of exceeding each in a year, falling

    def rate(self, acceleration: Array | float) -> Array:
        return _on_log_lines(acceleration, self.accelerations, self.rates)

    def acceleration(self, rate: Array | float) -> Array:
        return _on_log_lines(rate, self.rates[::-1], self.accelerations[::-1])

    def on_ground(self, given: str, wanted: str) -> "HazardCurve":
        """By ASCE 7-10's Fa, which depends on the shaking and so is applied point by point."""
        if given == wanted:
            return self
        rock = _on_log_lines(self.accelerations, *_amplified(given)[::-1])
        return HazardCurve(self.period, _on_log_lines(rock, *_amplified(wanted)), self.rates)

    def failure_rate(self, median: float, dispersion: float) -> float:
        """Of something whose capacity is lognormal: the mean rate at which that capacity is exceeded."""
        density = np.exp(-(SPREAD**2) / 2)
        return float((density * self.rate(median * np.exp(dispersion * SPREAD))).sum() / density.sum())


def at_period(curves: list[HazardCurve], period: float) -> HazardCurve:
    """Between two curves, at equal rates. Outside them, the nearest, with its own period."""
    below = [curve for curve in curves if curve.period <= period]
    above = [curve for curve in curves if curve.period > period]
    if not (below and above) or below[-1].period == period:
        return below[-1] if below else above[0]
    a, b = below[-1], above[0]
    share = np.log(period / a.period) / np.log(b.period / a.period)
    return HazardCurve(period, a.accelerations ** (1 - share) * b.acceleration(a.rates) ** share, a.rates)
