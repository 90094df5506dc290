"""Pushing one rigid floor over walls that soften, for a Vec of houses at once.

The floor's freedoms are turned so that the load does work on the first alone. That one is stepped up a ladder, and
the other two settle where the energy is least. The curves are polylines, so the path is one too, and the tangents
at two rungs meet near its corner between them.
"""

from typing import NamedTuple

import numpy as np

from .elementary import clamp
from .houses import Sample
from .jit import Floats, Ints, inlined, unmanaged
from .simd import Mask, Vec, every, filled, load, some, store, where

GROWTH = 1.25  # from rung to rung
SETTLED = 1e-3  # the last correction, over the push
MOST_CORRECTIONS, MOST_RUNGS, MOST_REFINEMENTS = 80, 80, 14
GIVEN_UP = 0.7  # of the highest load so far, under which the floor is taken not to recover
PEAK_WITHIN = 6e-4
MAY_STIFFEN_TO = 0.05  # of the secant: a nearly level path rises again where a wall stops falling
NEVER = 1e300

# The push, the load, its slope, the two free displacements, and their slopes.
Point = tuple[Vec, Vec, Vec, Vec, Vec, Vec, Vec]


class Polylines(NamedTuple):
    """A wall is a sum of parts. A part's shape is straight from nil to its first corner, and from each on."""

    first_part: Ints  # by wall, and one past the last
    first_corner: Ints  # by part, likewise
    first_slopes: Floats  # by part
    corners: Floats  # (corner, [drift, the intercept and the slope past it])


class Floor(NamedTuple):
    """One floor under one load case."""

    curves: Polylines
    sample: Sample  # by part
    walls: Ints
    rows: Floats  # (wall, [drift for each of three freedoms, the share of the wall that acts here])
    ladder: Floats  # the first push, the last, and the two free displacements' first slopes


@inlined
def span(starts: Ints, index: int) -> range:
    """Unsigned, so that no lookup by it need allow for counting from the end."""
    return range(np.uint64(starts[np.uint64(index)]), np.uint64(starts[np.uint64(index + 1)]))


@inlined
def resist(curves: Polylines, sample: Sample, wall: int, lane: int, drift: Vec) -> tuple[Vec, Vec]:
    """A wall's force and tangent stiffness at a drift that is not negative."""
    force = tangent = filled(0.0)
    for part in span(curves.first_part, wall):
        rate, strength = load(sample.rate, part, lane), load(sample.strength, part, lane)
        x, intercept, slope = rate * drift, filled(0.0), filled(curves.first_slopes[part])
        for corner in span(curves.first_corner, part):
            past = x >= curves.corners[corner, 0]
            intercept = where(past, curves.corners[corner, 1], intercept)
            slope = where(past, curves.corners[corner, 2], slope)
        force, tangent = force + strength * (intercept + slope * x), tangent + strength * rate * slope
    return force, tangent


@inlined
def larger(a: Vec, b: Vec) -> Vec:
    return where(a > b, a, b)


@inlined
def _either(mask: Mask, a: Point, b: Point) -> Point:
    return (
        where(mask, a[0], b[0]),
        where(mask, a[1], b[1]),
        where(mask, a[2], b[2]),
        where(mask, a[3], b[3]),
        where(mask, a[4], b[4]),
        where(mask, a[5], b[5]),
        where(mask, a[6], b[6]),
    )


@inlined
def drift_at(rows: Floats, wall: int, point: Point) -> Vec:
    return abs(rows[wall, 0] * point[0] + rows[wall, 1] * point[3] + rows[wall, 2] * point[4])


@inlined
def _onward(point: Point, push: Vec) -> Point:
    """Along its tangent."""
    step = push - point[0]
    return (
        push,
        point[1] + step * point[2],
        point[2],
        point[3] + step * point[5],
        point[4] + step * point[6],
        point[5],
        point[6],
    )


@unmanaged
def _settle(floor: Floor, lane: int, guess: Point, wanted: Mask) -> Point:
    """The floor in balance at the guess's push, by Newton's method. The load is NaN where none was found.

    A negative pivot is taken by its size, so that every step runs downhill, and a step that overshoots is halved.
    """
    push, u1, u2, rows, zero = guess[0], guess[3], guess[4], floor.rows, filled(0.0)
    d1 = d2 = descent = zero
    corrections, radius, per_push = 0, 0.25 * (push + abs(u1) + abs(u2)), 1.0 / push
    while True:
        f0 = f1 = f2 = k00 = k01 = k02 = k11 = k12 = k22 = zero
        for wall in range(len(rows)):
            g0, g1, g2 = rows[wall, 0], rows[wall, 1], rows[wall, 2]
            drift = g0 * push + g1 * u1 + g2 * u2
            force, tangent = resist(floor.curves, floor.sample, floor.walls[wall], lane, abs(drift))
            force, tangent = rows[wall, 3] * where(drift < 0.0, -force, force), rows[wall, 3] * tangent
            t0, t1 = tangent * g0, tangent * g1
            f0, f1, f2 = f0 + g0 * force, f1 + g1 * force, f2 + g2 * force
            k00, k01, k02 = k00 + t0 * g0, k01 + t0 * g1, k02 + t0 * g2
            k11, k12, k22 = k11 + t1 * g1, k12 + t1 * g2, k22 + tangent * (g2 * g2)
        least = (1e-4 * abs(f0) + 1e-9) * per_push
        inverse1 = 1.0 / larger(abs(k11), least)
        ratio = k12 * inverse1
        inverse2 = 1.0 / larger(abs(k22 - ratio * k12), least)
        n2 = (ratio * f1 - f2) * inverse2
        n1 = -f1 * inverse1 - ratio * n2
        size = abs(n1) + abs(n2)
        settled, corrections = size <= SETTLED * push, corrections + 1
        if every(settled | ~wanted) or corrections == MOST_CORRECTIONS:
            s2 = (ratio * k01 - k02) * inverse2
            s1 = -k01 * inverse1 - ratio * s2
            carried = where(settled, f0 + k01 * n1 + k02 * n2, zero / zero)
            return (
                push,
                carried,
                k00 + k01 * s1 + k02 * s2,
                u1 + n1,
                u2 + n2,
                clamp(s1, -5.0, 5.0),
                clamp(s2, -5.0, 5.0),
            )
        uphill = f1 * d1 + f2 * d2
        back = ~settled & (uphill > 0.5 * descent)
        reach = where(settled, 0.0, clamp(radius / size, 0.0, 1.0))
        e1, e2 = where(back, 0.5 * d1, reach * n1), where(back, 0.5 * d2, reach * n2)
        u1, u2 = where(back, u1 - e1, u1 + e1), where(back, u2 - e2, u2 + e2)
        d1, d2, descent = e1, e2, where(back, 0.5 * descent, -(f1 * e1 + f2 * e2))
        radius = clamp(where(back, 0.5 * (abs(e1) + abs(e2)), 1.5 * radius), 0.0, 0.25 * (push + abs(u1) + abs(u2)))


@inlined
def _corner(a: Point, b: Point, sharpness: float) -> Point:
    """Where the tangents at two points meet, or between there and the chord. Without such a place, the midpoint."""
    width = b[0] - a[0]
    share = (b[1] - a[1] - b[2] * width) / ((a[2] - b[2]) * width)
    meets = (share > 0.0) & (share < 1.0)
    share, weight = where(meets, share, 0.5), where(meets, sharpness, 0.0)
    tangent = _onward(a, a[0] + share * width)
    return (
        tangent[0],
        weight * tangent[1] + (1.0 - weight) * (a[1] + share * (b[1] - a[1])),
        a[2],
        weight * tangent[3] + (1.0 - weight) * (a[3] + share * (b[3] - a[3])),
        weight * tangent[4] + (1.0 - weight) * (a[4] + share * (b[4] - a[4])),
        a[5],
        a[6],
    )


@inlined
def _through(x: Vec, x0: Vec, x1: Vec, x2: Vec, y0: Vec, y1: Vec, y2: Vec) -> Vec:
    """On the two lines through three points."""
    first = x <= x1
    start, run = where(first, x0, x1), where(first, x1 - x0, x2 - x1)
    return where(first, y0, y1) + clamp((x - start) / run, 0.0, 1.0) * where(first, y1 - y0, y2 - y1)


@unmanaged
def _summit(floor: Floor, lane: int, rising: Point, past: Point, wanted: Mask) -> Point:
    """The highest point between one where the load rises and one past the top."""
    best = _either(past[1] > rising[1], past, rising)
    side = 1.0
    for _ in range(MOST_REFINEMENTS):
        # The floor may snap, so the tangent past the top only suggests where to look: on each side of the corner.
        width, slope = past[0] - rising[0], larger(rising[2], MAY_STIFFEN_TO * rising[1] / rising[0])
        wanted = wanted & (rising[1] + slope * width > best[1] * (1.0 + PEAK_WITHIN))
        if not some(wanted):
            break
        aside = clamp(0.45 * PEAK_WITHIN * best[1] / slope, 0.0, 0.1 * width)
        push = clamp(_corner(rising, past, 1.0)[0] + side * aside, rising[0] + 0.02 * width, past[0] - 0.02 * width)
        side = -side
        point = _settle(floor, lane, _onward(rising, push), wanted)
        climbs = (point[2] > 0.0) & (point[1] >= rising[1])
        wanted = wanted & (point[1] == point[1])
        best = _either(wanted & (point[1] > best[1]), point, best)
        rising, past = _either(wanted & climbs, point, rising), _either(wanted & ~climbs, point, past)
    return best


@unmanaged
def push_over(
    floor: Floor, lane: int, applied: Vec, limits: Floats, loads: Floats, place: bool
) -> tuple[Vec, Point, Mask]:
    """Push until the load reaches `applied`, or the floor gives way.

    Each wall has two rows of `limits`, and gets in `loads` the load at which its drift first passes each. Returns the
    collapse load, or NEVER where `applied` is carried; if `place`, the point there or at collapse; and where the path
    was lost, which counts as collapse.
    """
    zero, rows, ladder = filled(0.0), floor.rows, floor.ladder
    going, lost = zero == 0.0, zero > 0.0
    last = (zero, zero, zero, zero, zero, zero + ladder[2], zero + ladder[3])
    top = rising = past = under = last
    highest, promise, push, target = zero, zero, ladder[0], zero
    for row in range(2 * len(rows)):
        store(loads, row, 0, NEVER)
    for _ in range(MOST_RUNGS):
        now = _settle(floor, lane, _onward(last, filled(push)), going)
        lost, going = lost | (going & ~(now[1] == now[1])), going & (now[1] == now[1])
        # Many small corners make a curve, which lies between its chord and its tangents.
        corner, sharp = _corner(last, now, 0.75), _corner(last, now, 1.0)
        climbing = going & (larger(corner[1], now[1]) >= highest)  # what passes in a dip waits for the load's return
        for row in range(2 * len(rows)):
            limit, drift = load(limits, row, 0), drift_at(rows, row // 2, now)
            passed = climbing & (drift > limit)
            if some(passed):
                bend = sharp if row % 2 else corner  # a wall's peak is one large corner
                before, between = drift_at(rows, row // 2, last), drift_at(rows, row // 2, bend)
                carried = _through(limit, before, between, drift, last[1], bend[1], now[1])
                carried = larger(larger(carried, highest), where(limit > between, bend[1], zero))
                store(loads, row, 0, where(passed, carried, load(loads, row, 0)))
                store(limits, row, 0, where(passed, NEVER, limit))
        turned = going & (last[2] > 0.0) & ((now[2] <= 0.0) | (now[1] < last[1]))
        if some(turned):
            hope = larger(sharp[1], larger(last[1], now[1]))
            turned = turned & (hope > promise)
            rising, past, promise = (
                _either(turned, last, rising),
                _either(turned, now, past),
                where(turned, hope, promise),
            )
        reached = going & (now[1] >= applied)
        if place and some(reached):
            target = where(reached, _through(applied, last[1], corner[1], now[1], last[0], corner[0], now[0]), target)
            under = _either(reached, _either(last[0] > 0.0, last, _onward(now, 0.5 * now[0])), under)
        top = _either(going & (now[1] > top[1]), now, top)
        highest = larger(highest, larger(corner[1], now[1]))
        going = going & ~reached & (now[1] > GIVEN_UP * top[1])
        if not some(going) or push > ladder[1]:
            break
        last, push = now, GROWTH * push
    peaked = (top[1] < applied) & (promise > 0.0)
    if some(peaked):
        summit = _summit(floor, lane, rising, past, peaked)
        top = _either(peaked & (summit[1] > top[1]), summit, top)
    collapse, placed = where(top[1] < applied, top[1], NEVER), target > 0.0
    if place and some(placed):
        point = _settle(floor, lane, _onward(under, where(placed, target, 1.0)), placed)
        rest = clamp((applied - point[1]) / point[2], -0.5 * target, 0.5 * target)
        top = _either(placed & (point[1] == point[1]), _onward(point, target + where(point[2] > 0.0, rest, 0.0)), top)
    return collapse, top, lost
