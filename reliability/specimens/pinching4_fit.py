"""The Pinching4 parameters that best follow measured histories, the same in both directions."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...common.frames import Array
from ..walls.hysteresis import Pinching4
from .envelope import Envelope, mean_envelope
from .misfit import Target, balanced, rounded

# The model holds its last force for ever, which no test shows. So the envelope runs on down to this share of the peak.
RESIDUAL = 0.05
# The fit is over ratios, so that every trial is a possible wall. See `_pinching4`.
LOW = (0.5, 0.3, 0.2, 0.1, 0.55, 0.3, 0.1, -0.5, 0.02, -1.0, 0.0, 0.0, 0.0)
HIGH = (1.5, 2.0, 2.0, 0.7, 0.99, 0.95, 25.0, 0.95, 0.95, 0.95, 2.0, 0.5, 1.0)
MOST_STIFFNESS_LOSS, MOST_DRIFT_GAIN = 0.9, 0.9
LOOPS = ((0.6, 0.2, 0.0, 0.3, 0.1, 0.1), (0.3, 0.1, -0.3, 0.0, 0.2, 0.2), (0.1, 0.5, -0.2, 0.8, 0.05, 0.05))


def _pinching4(x: Array, test: Envelope) -> Pinching4:
    """Its third point is its peak. Strength takes no damage, as the test's envelope has that in it already."""
    peak, at_peak, stiff, first, second, bend, fall, r_disp, r_force, u_force, unloading, steady, growing = x.tolist()
    f3, d3 = peak * test.force.max(), at_peak * test.drift[test.top]
    f2, f1 = second * f3, first * second * f3
    d1 = min(stiff * test.rising_to(first * second), 0.9 * d3 * f1 / f3)
    on_first_line = d1 * f2 / f1
    d2 = on_first_line + (1 - bend) * (d3 * f2 / f3 - on_first_line) / (1 - LOW[5])
    return Pinching4.model_construct(
        envelope=((d1, f1), (d2, f2), (d3, f3), (d3 * (1 + fall), RESIDUAL * f3)),
        r_disp=(r_disp, r_disp),
        r_force=(r_force, r_force),
        u_force=(u_force * r_force,) * 2,
        gamma_k=(unloading, 0.0, 0.5, 0.0, MOST_STIFFNESS_LOSS),
        gamma_d=(steady, growing, 0.0, 1.0, MOST_DRIFT_GAIN),
    )


def fit_pinching4(targets: Sequence[Target]) -> Pinching4:
    test = mean_envelope(target.envelope for target in targets)
    lost = max(1 - test.force[-1] / test.force.max(), 0.01)
    fall = (test.drift[-1] / test.drift[test.top] - 1) / lost
    build = partial(_pinching4, test=test)
    starts = [(1.0, 1.0, 1.0, 0.45, 0.85, 0.7, fall, *loops) for loops in LOOPS]
    found = build(balanced(build, targets, starts, (LOW, HIGH)))
    keys = found.model_dump(include=found.model_fields_set)
    return Pinching4(**{key: np.vectorize(rounded)(values).tolist() for key, values in keys.items()})
