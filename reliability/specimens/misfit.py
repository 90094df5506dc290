"""How far a hysteresis is from a test: on each reading, and on what a collapse margin depends on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from scipy.optimize import least_squares

from ...common.frames import Array
from ...kernels.dynamics import follow
from ..seismic.model import spring_of
from ..walls.hysteresis import Pinching4, Saws
from .envelope import Envelope, envelopes, mean_envelope, turning_points
from .readings import Trace

Hysteresis = Saws | Pinching4
MOST_POINTS, ENVELOPE_POINTS = 6000, 40
TOLERANCE = 0.1
CLOSE = 0.03  # a force error at which the readings place the peak better than the envelope's few points do
JUDGED = {
    "peak_error": "the peak",
    "peak_drift_error": "the drift at the peak",
    "energy_error": "the energy",
    "softening_error": "the strength left at the end",
}
# Beside the readings and the envelope, each of which counts as its root mean square. The drift is the least certain.
WEIGHTS = {"peak_error": 1.0, "peak_drift_error": 0.5, "energy_error": 1.0, "softening_error": 0.7}


def modelled(hysteresis: Hysteresis, drift: Array) -> Array:
    return follow(*spring_of(hysteresis), drift)


def thinned(trace: Trace) -> Trace:
    regular = np.arange(0, len(trace.drift), -(-len(trace.drift) // MOST_POINTS))
    kept = np.union1d(regular, turning_points(trace.drift))
    return Trace(trace.name, trace.drift[kept], trace.force[kept])


def backbone(hysteresis: Hysteresis) -> Envelope:
    return Envelope(*np.array([(0.0, 0.0), *hysteresis.backbone]).T)


class Target(NamedTuple):
    """A test, thinned, and the mean envelope of all its readings."""

    trace: Trace
    envelope: Envelope
    energy: float

    @classmethod
    def of(cls, whole: Trace) -> Self:
        trace = thinned(whole)
        return cls(trace, mean_envelope(envelopes(whole).values()), float(np.trapezoid(trace.force, trace.drift)))

    def _judged(self, curve: Envelope, fitted: Array) -> dict[str, float]:
        test, peak = self.envelope, self.envelope.force.max()
        return {
            "peak_error": curve.force.max() / peak - 1,
            "peak_drift_error": curve.drift[curve.top] / test.drift[test.top] - 1,
            "energy_error": float(np.trapezoid(fitted, self.trace.drift)) / self.energy - 1,
            "softening_error": (np.interp(test.drift[-1], *curve) - test.force[-1]) / peak,
        }

    def errors(self, hysteresis: Hysteresis) -> dict[str, float]:
        fitted, force = modelled(hysteresis, self.trace.drift), self.trace.force
        curve, (drifts, _) = backbone(hysteresis), self.envelope
        errors = self._judged(curve, fitted)
        errors["force_error"] = float(np.sqrt(np.mean((fitted - force) ** 2)) / np.abs(force).max())
        if errors["force_error"] <= CLOSE:  # its peak may lie between two cycles, where the test could not show it
            seen = drifts[np.interp(drifts, *curve).argmax()] / drifts[self.envelope.top] - 1
            errors["peak_drift_error"] = min(errors["peak_drift_error"], seen, key=abs)
        return errors | {"misfit": float(np.linalg.norm(self._gaps(curve, fitted)))}

    def _gaps(self, curve: Envelope, fitted: Array) -> Array:
        # Closer near the origin, where the stiffness shows.
        drifts = self.envelope.drift[-1] * np.linspace(0, 1, ENVELOPE_POINTS + 1)[1:] ** 2
        both = (fitted - self.trace.force, np.interp(drifts, *curve) - np.interp(drifts, *self.envelope))
        return np.concatenate([gaps / (self.envelope.force.max() * len(gaps) ** 0.5) for gaps in both])

    def residuals(self, hysteresis: Hysteresis) -> Array:
        fitted, curve = modelled(hysteresis, self.trace.drift), backbone(hysteresis)
        judged = [WEIGHTS[name] * error for name, error in self._judged(curve, fitted).items()]
        return np.append(self._gaps(curve, fitted), judged)


def misses(errors: Mapping[str, float]) -> list[str]:
    return [name for name in JUDGED if abs(errors[name]) > TOLERANCE]


def balanced(
    build: Callable[[Array], Hysteresis],
    targets: Sequence[Target],
    starts: Iterable[Sequence[float] | Array],
    bounds: tuple[Sequence[float], Sequence[float]],
) -> Array:
    """The ratios that `build` turns into the hysteresis of least misfit."""

    def residuals(x: Array) -> Array:
        hysteresis = build(x)
        return np.concatenate([target.residuals(hysteresis) for target in targets])

    low, high = np.array(bounds)
    # Searched between 1 and 2, so that a ratio near zero takes as wide a trial step as any other.
    fits = [
        least_squares(
            lambda u: residuals(low + (u - 1) * (high - low)),
            1 + np.clip((np.array(x) - low) / (high - low), 0.002, 0.998),
            bounds=(1, 2),
            diff_step=5e-4,
            ftol=1e-3,
            max_nfev=40,
        )
        for x in starts
    ]
    return low + (min(fits, key=lambda fit: fit.cost).x - 1) * (high - low)


def rounded(value: float | np.floating) -> float:
    return float(f"{value:.5g}")
