"""For each sampled house, the wind speed at which each wall first reaches each limit state.

A load that eases as the body moves (see `solve`) traces the whole load-drift path by one number, its `reach`: the
displacement at which the load would be nil. A ladder of reaches brackets every crossing, and false position then
closes in on each.
"""

from typing import NamedTuple

import numpy as np

from .binning import bin_of
from .buffers import by_lane, whole_lanes
from .elementary import clamp
from .equilibrium import Springs, Triple, chosen, dot, drift_of, moved, solve
from .forces import EFFECTIVE_SQUARED, Forces, Storms, draw_forces, load_on, make_storms
from .houses import (
    Mixture,
    Sample,
    Systems,
    Walls,
    build_walls,
    draw_variables,
    make_sample,
    shift_variables,
    springs_of,
)
from .jit import LANES, Floats, Ints, inlined, kernel, unmanaged
from .simd import WIDTH, Mask, Vec, count, filled, load, some, store, where
from .speeds import BINS, TOP_SPEED

FULL_LOAD_SQUARED = 2 * TOP_SPEED**2
FIRST_REACH_IN, FAR_REACH_IN, MAX_RUNGS, REFINEMENTS = 0.2, 8.0, 40, 30
FEW_WALLS = 12  # on one body
CLOSE_ENOUGH = 1e-3  # in drift or in load, after which the last of the way is interpolated

# A point of the path is (reach, share of the full load, displacement). Each event has these rows:
BEST, LIMIT, FIRST_CASE = 0, 1, 2  # the least share of the full load known to reach the event, and its drift
BELOW, ABOVE, FOUND, CASE_ROWS = 0, 5, 10, 11  # then these for each load case
Point = tuple[Vec, Vec, Triple]


@inlined
def _read(brackets: Floats, row: int, at: int) -> Point:
    u = load(brackets, row + 2, at), load(brackets, row + 3, at), load(brackets, row + 4, at)
    return load(brackets, row, at), load(brackets, row + 1, at), u


@inlined
def _put(brackets: Floats, row: int, at: int, mask: Mask, value: Vec) -> None:
    store(brackets, row, at, where(mask, value, load(brackets, row, at)))


@inlined
def _put_point(brackets: Floats, row: int, at: int, mask: Mask, point: Point) -> None:
    for offset, value in enumerate((point[0], point[1], point[2][0], point[2][1], point[2][2])):
        _put(brackets, row + offset, at, mask, value)


@inlined
def _either(mask: Mask, a: Point, b: Point) -> Point:
    return where(mask, a[0], b[0]), where(mask, a[1], b[1]), chosen(mask, a[2], b[2])


@inlined
def _between(a: Point, b: Point, part: Vec) -> Point:
    rise = b[2][0] - a[2][0], b[2][1] - a[2][1], b[2][2] - a[2][2]
    return a[0] + part * (b[0] - a[0]), a[1] + part * (b[1] - a[1]), moved(a[2], part, rise)


@inlined
def _on_path(springs: Springs, lane: int, p: Triple, guess: Point) -> Point:
    easing = 1.0 / ((abs(p[0]) + abs(p[1]) + abs(p[2]) + 1e-30) * guess[0])  # any norm serves
    u = solve(springs, lane, p, easing, guess[2])
    return guess[0], 1.0 - easing * dot(p, u), u


@inlined
def _excess(springs: Springs, event: int, point: Point, brackets: Floats) -> Vec:
    """How far the drift is past the limit, from -1 to 1. Each wall has two events: its drift limit, and its peak."""
    drift, limit = abs(drift_of(springs.rows, event // 2, point[2])), load(brackets, LIMIT, event * WIDTH)
    return (drift - limit) / (drift + limit)


@unmanaged
def _bracket(springs: Springs, lane: int, p: Triple, own: int, brackets: Floats) -> int:
    """Climb one load case's ladder, bracketing each event that may come earlier than under the cases before.

    A path that is lost fails everything where it was last seen. Returns how many were.
    """
    zero = filled(0.0)
    last = guess = (zero, zero, (zero, zero, zero))
    reach, lost = FIRST_REACH_IN, zero > 0.0
    for event in range(2 * len(springs.rows)):
        store(brackets, own + FOUND, event * WIDTH, zero)
    for _ in range(MAX_RUNGS):
        point = _on_path(springs, lane, p, (filled(reach), guess[1], guess[2]))
        missing, waiting = ~(point[1] == point[1]), zero > 0.0
        for event in range(2 * len(springs.rows)):
            at = event * WIDTH
            best = load(brackets, BEST, at)
            open_ = (load(brackets, own + FOUND, at) == 0.0) & (last[1] < best)
            crossed = open_ & (_excess(springs, event, point, brackets) > 0.0)
            if some(crossed | (open_ & missing)):
                _put_point(brackets, own + BELOW, at, crossed, last)
                _put_point(brackets, own + ABOVE, at, crossed, point)
                _put(brackets, own + FOUND, at, crossed, filled(1.0))
                _put(brackets, BEST, at, crossed & (point[1] < best), point[1])
                _put(brackets, BEST, at, open_ & missing, last[1])
                lost = lost | (open_ & missing)
            waiting = waiting | (open_ & ~crossed & (point[1] < best))
        if not some(waiting):
            break
        growth = 2.0 if reach < FAR_REACH_IN else 8.0
        guess = _between(last, point, (growth * reach - last[0]) / (reach - last[0]))
        guess = _either(missing, last, guess)
        last, reach = point, growth * reach
    return int(count(lost))


@unmanaged
def _narrow_others(springs: Springs, own: int, first: int, point: Point, wanted: Mask, brackets: Floats) -> None:
    """A point of the path serves every bracket that it falls in. Otherwise the cost grows as the walls squared."""
    for event in range(first, 2 * len(springs.rows)):
        at = event * WIDTH
        inside = wanted & (load(brackets, own + BELOW, at) < point[0]) & (point[0] < load(brackets, own + ABOVE, at))
        if some(inside):
            past = _excess(springs, event, point, brackets) > 0.0
            _put_point(brackets, own + BELOW, at, inside & ~past, point)
            _put_point(brackets, own + ABOVE, at, inside & past, point)


@unmanaged
def _close_in(springs: Springs, lane: int, full_load: Triple, own: int, event: int, brackets: Floats) -> None:
    """Lower the event's best share of the full load to this case's, found by the Illinois method."""
    at, zero = event * WIDTH, filled(0.0)
    best = load(brackets, BEST, at)
    found = (load(brackets, own + FOUND, at) > 0.0) & (load(brackets, own + BELOW + 1, at) < best)
    if not some(found):
        return
    idle = (filled(1.0), zero, (zero, zero, zero))  # what the other lanes solve meanwhile, at no cost
    p = chosen(found, full_load, idle[2])
    below, above = (
        _either(found, _read(brackets, own + BELOW, at), idle),
        _either(found, _read(brackets, own + ABOVE, at), idle),
    )
    under, over = -_excess(springs, event, below, brackets), _excess(springs, event, above, brackets)
    under_weight = over_weight = filled(1.0)
    for _ in range(REFINEMENTS):
        wide = (above[1] - below[1] > CLOSE_ENOUGH * above[1]) & (under > CLOSE_ENOUGH) & (over > CLOSE_ENOUGH)
        if not some(found & wide & (below[1] < best)):
            break
        part = clamp(under * under_weight / (under * under_weight + over * over_weight), 1e-6, 1.0)
        point = _on_path(springs, lane, p, _between(below, above, part))
        excess = _excess(springs, event, point, brackets)
        past, short = excess > 0.0, excess <= 0.0
        if len(springs.rows) > FEW_WALLS:
            _narrow_others(springs, own, event + 1, point, found & (past | short), brackets)
        above, below = _either(past, point, above), _either(short, point, below)
        under, over = where(short, -excess, under), where(past, excess, over)
        under_weight, over_weight = where(past, 0.6 * under_weight, 1.0), where(past, 1.0, 0.6 * over_weight)
    share = below[1] + (above[1] - below[1]) * under / (under + over)
    _put(brackets, BEST, at, found & (share < best), share)


@unmanaged
def _capacities(
    systems: Systems, walls: Walls, forces: Forces, sample: Sample, storms: Storms, brackets: Floats, out: Floats
) -> int:
    """Fill `out` (event, lane) with the squared speeds. Returns how many paths were lost."""
    lost = 0
    for body in range(len(walls.held)):
        springs, first = springs_of(systems, walls, sample, body), walls.first_of_body[body]
        events = range(2 * len(springs.rows))
        for lane in range(0, LANES, WIDTH):
            for event in events:
                wall = first + event // 2
                limit = load(sample.peak_drift, wall, lane) if event % 2 else filled(walls.drift_limit[wall])
                store(brackets, LIMIT, event * WIDTH, limit)
                store(brackets, BEST, event * WIDTH, TOP_SPEED**2 / FULL_LOAD_SQUARED)
            for closing in (False, True):  # every case is bracketed first, which spares most of them closing in
                for case in range(len(forces.first_of_case) - 1):
                    p, own = load_on(forces, storms, case, body, lane), FIRST_CASE + case * CASE_ROWS
                    if forces.reaches[body, case] and not closing:
                        lost += _bracket(springs, lane, p, own, brackets)
                    elif forces.reaches[body, case]:
                        for event in events:
                            _close_in(springs, lane, p, own, event, brackets)
            for event in events:
                store(out, 2 * first + event, lane, load(brackets, BEST, event * WIDTH) * FULL_LOAD_SQUARED)
    return lost


class _Room(NamedTuple):
    sample: Sample
    storms: Storms
    lane_weights: Floats
    squared: Floats
    brackets: Floats
    bins: Ints
    z: Floats
    weights: Floats


@kernel
def _find_speeds(systems: Systems, walls: Walls, forces: Forces, mixture: Mixture, first: int, room: _Room) -> int:
    sample, storms, lane_weights, squared, brackets, bins, z, weights = room
    size, trials, lost = len(walls.system), len(weights), 0
    for start in range(0, trials, LANES):
        draw_variables(walls, first + start, sample)
        shift_variables(mixture, first + start, sample.variables, lane_weights)
        build_walls(systems, walls, sample)
        draw_forces(forces, first + start, storms)
        lost += _capacities(systems, walls, forces, sample, storms, brackets, squared)
        for i in range(LANES):
            weights[start + i] = lane_weights[0, i]
            for variable in range(len(z)):
                z[variable, start + i] = sample.variables[variable, i]
        for row in range(2 * size):
            story, house = 2 * (size + walls.story[row // 2]) + row % 2, len(bins) - 2 + row % 2
            for i in range(LANES):
                index = bin_of(squared[row, i])
                bins[row, start + i] = index
                bins[story, start + i] = min(bins[story, start + i], index)
                bins[house, start + i] = min(bins[house, start + i], index)
    return lost


def failure_speeds(
    systems: Systems, walls: Walls, forces: Forces, mixture: Mixture, first: int, trials: int
) -> tuple[Ints, Floats, Floats, int]:
    """For trials `first` onward: the speeds' bins, the variables, the weights, and how many paths were lost.

    The bins are (each wall, then each story, then the house; each with drift, then strength) by trial.
    """
    size, stories, padded, storms = len(walls.system), walls.story.max() + 1, whole_lanes(trials), make_storms(forces)
    storms.speed[EFFECTIVE_SQUARED] = FULL_LOAD_SQUARED
    brackets = np.zeros((FIRST_CASE + CASE_ROWS * (len(forces.first_of_case) - 1), 2 * size * WIDTH))
    bins = np.full((2 * (size + stories + 1), padded), BINS - 1)
    z, weights = np.empty((len(walls.keys), padded)), np.empty(padded)
    room = _Room(make_sample(walls), storms, by_lane(1), by_lane(2 * size), brackets, bins, z, weights)
    return bins, z, weights, _find_speeds(systems, walls, forces, mixture, first, room)
