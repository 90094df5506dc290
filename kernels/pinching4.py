"""The Pinching4 hysteresis of Lowes, Mitra and Altoontash (2003), with damage by energy or by cycles.

Each reversal lays a path of three lines to the envelope on the other side: unloading, slip, and reloading. Damage to
the unloading stiffness, the reloading drift and the strength is taken up at reversals.
"""

from .jit import Floats, inlined, unmanaged

# The parameters of each direction, as sizes: four drifts, four forces, and three ratios.
DRIFTS, FORCES, R_DISP, R_FORCE, U_FORCE, PER_DIRECTION = 0, 4, 8, 9, 10, 11
# Then five for each damage index, the energy that the wall can dissipate, and whether damage is by cycles.
GAMMA_K, GAMMA_D, GAMMA_F, CAPACITY, BY_CYCLES = 22, 27, 32, 37, 38
PARAMETERS = 39

DRIFT, FORCE, WAY, ENERGY, CYCLES, TURNS, STIFFNESS_LOSS = 0, 1, 2, 3, 4, 5, 20
# Two of each by direction, and then the path's four (drift, force) points.
REACHED, STRENGTH_LOSS, COUNTED, PATH = 6, 8, 10, 12
STATE_SIZE = 21


@inlined
def _envelope(p: Floats, side: int, drift: float) -> float:
    """Undamaged. It is level past the last point, unless it was still rising."""
    at, start, low = side * PER_DIRECTION, 0.0, 0.0
    for point in range(4):
        end, high = p[at + DRIFTS + point], p[at + FORCES + point]
        if drift <= end or (point == 3 and high > low):
            return low + (high - low) * (drift - start) / (end - start)
        start, low = end, high
    return low


@inlined
def _stiffness(p: Floats, side: int) -> float:
    return p[side * PER_DIRECTION + FORCES] / p[side * PER_DIRECTION + DRIFTS]


@inlined
def _reached(p: Floats, state: Floats, side: int) -> float:
    return max(state[REACHED + side], p[side * PER_DIRECTION + DRIFTS])


@inlined
def _power(base: float, exponent: float) -> float:
    """The usual exponents are whole, and a general power costs as much as the rest of a step."""
    return 1.0 if exponent == 0.0 else base if exponent == 1.0 else base * base if exponent == 2.0 else base**exponent


@inlined
def _damage(p: Floats, gamma: int, by_drift: float, by_use: float) -> float:
    if by_use >= 1.0 and not p[BY_CYCLES]:
        return p[gamma + 4]
    if p[gamma + 4] == 0.0:
        return 0.0
    use = p[gamma + 1] * _power(by_use, p[gamma + 3]) if by_use > 0.0 else 0.0
    return min(p[gamma] * _power(by_drift, p[gamma + 2]) + use, p[gamma + 4])


@inlined
def _lay_path(p: Floats, state: Floats, side: int, d0: float, f0: float, target: float) -> None:
    """From (d0, f0) to the damaged envelope at `target`, all measured in the direction of travel."""
    at, strength, stiff = side * PER_DIRECTION, 1.0 - state[STRENGTH_LOSS + side], 1.0 - state[STIFFNESS_LOSS]
    d3, f3 = target, strength * _envelope(p, side, target)
    reloading, unloading = stiff * _stiffness(p, side), stiff * _stiffness(p, 1 - side if d0 < 0.0 else side)
    past_peak = _reached(p, state, side) > p[at + DRIFTS + 2]
    f1 = p[at + U_FORCE] * strength * p[at + FORCES + (3 if past_peak else 2)]
    f2 = p[at + R_FORCE] * f3
    if p[at + R_FORCE] <= p[at + U_FORCE]:  # the slip would fall, so it ends at no less than the residual strength
        f2 = (1.0 + 1e-6) * max(p[at + U_FORCE] * f3 if past_peak else f1, strength * p[at + FORCES + 3])
    d1, d2 = d0 + (f1 - f0) / unloading, min(p[at + R_DISP] * d3, d3 - (f3 - f2) / reloading)
    straight = d0 >= 0.0 or d2 < d0
    if d1 < d0:  # unloaded already
        d1, f1 = (d0 + d2) / 2, (f0 + f2) / 2
    elif (f2 - f1) / (d2 - d1) > max(reloading, unloading):
        straight = True
    elif d2 < d1 or f2 < f1:  # unloading and reloading overlap, so one gives way
        if d1 > 0.0:
            d1, f1 = (d0 + d2) / 2, (f0 + f2) / 2
        elif d2 < 0.0:
            d2, f2 = (d1 + d3) / 2, (f1 + f3) / 2
        else:
            middle, slope = (f1 + f2) / 2, (f3 - f2) / (d3 - d2)
            f1, f2 = middle - abs(middle) / 100, middle + abs(middle) / 100
            d1, d2 = d0 + (f1 - f0) / unloading, d3 - (f3 - f2) / slope
    if straight or not (d0 <= d1 <= d2 <= d3 and f0 <= f1 <= f2 <= f3):
        d1, f1, d2, f2 = d0, f0, d0, f0
    for point, value in enumerate((d0, f0, d1, f1, d2, f2, d3, f3)):
        state[PATH + point] = value


@unmanaged
def _reverse(p: Floats, state: Floats, side: int, way: float) -> None:
    ultimate = max(p[DRIFTS + 3], p[PER_DIRECTION + DRIFTS + 3])
    # An excursion's drift counts towards damage once it is over, and so from the reversal after this one.
    positive, negative = max(state[COUNTED], p[DRIFTS]), max(state[COUNTED + 1], p[PER_DIRECTION + DRIFTS])
    state[COUNTED], state[COUNTED + 1] = state[REACHED], state[REACHED + 1]
    stored = 0.5 * state[FORCE] ** 2 / ((1.0 - state[STIFFNESS_LOSS]) * _stiffness(p, 0 if state[DRIFT] > 0.0 else 1))
    by_drift = min(1.0, max(positive, negative) / ultimate)
    by_use = state[CYCLES] if p[BY_CYCLES] else (state[ENERGY] - stored) / p[CAPACITY]
    # Unloading is never softer than the secant to either peak.
    secant = max(
        (1.0 - state[STRENGTH_LOSS]) * _envelope(p, 0, positive) / positive / _stiffness(p, 0),
        (1.0 - state[STRENGTH_LOSS + 1]) * _envelope(p, 1, negative) / negative / _stiffness(p, 1),
    )
    state[STIFFNESS_LOSS] = min(_damage(p, GAMMA_K, by_drift, by_use), max(0.0, 1.0 - secant))
    state[STRENGTH_LOSS + side] = _damage(p, GAMMA_F, by_drift, by_use)
    target = _reached(p, state, side) * (1.0 + _damage(p, GAMMA_D, by_drift, by_use))
    _lay_path(p, state, side, way * state[DRIFT], way * state[FORCE], target)


@inlined
def pinching4_force(p: Floats, last: Floats, state: Floats, drift: float) -> float:
    """Move from the state `last` to `drift`. `state` is an earlier state or trial, and leaves as the new state."""
    if state[TURNS] != last[TURNS]:  # the damage and the path change only at reversals
        for k in range(STRENGTH_LOSS, STATE_SIZE):
            state[k] = last[k]
    for k in range(STRENGTH_LOSS):
        state[k] = last[k]
    change = drift - last[DRIFT]
    if change == 0.0:
        return last[FORCE]
    way, side = (1.0, 0) if change > 0.0 else (-1.0, 1)
    if last[WAY] == -way:
        state[TURNS] += 1.0
        _reverse(p, state, side, way)
    ahead = way * drift
    if ahead >= state[PATH + 6]:
        size = (1.0 - state[STRENGTH_LOSS + side]) * _envelope(p, side, ahead)
        state[REACHED + side] = max(state[REACHED + side], ahead)
    else:
        at = PATH + (0 if ahead < state[PATH + 2] else 2 if ahead < state[PATH + 4] else 4)
        size = state[at + 1] + (ahead - state[at]) * ((state[at + 3] - state[at + 1]) / (state[at + 2] - state[at]))
    state[ENERGY] += 0.5 * (way * size + last[FORCE]) * change
    if p[BY_CYCLES]:
        state[CYCLES] += abs(change) / (4.0 * max(_reached(p, state, 0), _reached(p, state, 1)))
    state[DRIFT], state[FORCE], state[WAY] = drift, way * size, way
    return way * size
