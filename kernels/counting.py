"""Plain Monte Carlo: draw a house and a wind, solve, and tally. Memory does not grow with the trials."""

from typing import NamedTuple

import numpy as np

from .buffers import by_lane
from .elementary import clamp, to_bits
from .equilibrium import drift_of, first_guess, solve
from .forces import GUST, Forces, Storms, Wind, draw_forces, draw_speeds, load_on, make_storms
from .houses import Sample, Systems, Walls, build_walls, draw_variables, make_sample, springs_of
from .jit import LANES, Floats, Ints, inlined, kernel, unmanaged
from .simd import WIDTH, count, filled, load, store, where

# Shears are binned on the leading bits of the number itself: 128 bins to each doubling, each under 0.8% wide.
SHEAR_LOW, SHEAR_HIGH = 2.0**-10, 2.0**18
BIN_SHIFT = 52 - 7
FIRST_BIN = int(np.float64(SHEAR_LOW).view(np.int64)) >> BIN_SHIFT
BINS = (int(np.float64(SHEAR_HIGH).view(np.int64)) >> BIN_SHIFT) - FIRST_BIN + 1
BIN_EDGES = ((np.arange(BINS + 1) + FIRST_BIN) << BIN_SHIFT).view(np.float64).copy()
BIN_EDGES[0] = 0.0

UNCONVERGED_DRIFT = 1e6  # past every limit state, so that such a trial never counts as safe


class Tally(NamedTuple):
    """Sums over trials, so that two tallies add field by field."""

    failures: Ints  # by row of the results
    shear_sum: Floats
    shear_bins: Ints  # (wall, bin)
    unconverged: Ints  # one number


class Kept(NamedTuple):
    """The first trials, one by one. All but `speed` are (wall, trial)."""

    speed: Floats
    length: Floats
    workmanship: Floats
    drift: Floats
    shear: Floats


@unmanaged
def _respond_to_cases(
    systems: Systems, walls: Walls, forces: Forces, sample: Sample, storms: Storms, drift: Floats, shear: Floats
) -> None:
    """Each wall's largest drift over the load cases, and its shear then."""
    zero = filled(0.0)
    for body in range(len(walls.held)):
        springs, first = springs_of(systems, walls, sample, body), walls.first_of_body[body]
        for lane in range(0, LANES, WIDTH):
            for wall in range(first, first + len(springs.rows)):
                store(drift, wall, lane, zero)
                store(shear, wall, lane, zero)
            for case in range(len(forces.first_of_case) - 1):
                if forces.reaches[body, case]:
                    p = load_on(forces, storms, case, body, lane)
                    u = solve(springs, lane, p, zero, first_guess(springs, lane, p))
                    for wall in range(first, first + len(springs.rows)):
                        size = abs(drift_of(walls.rows, wall, u))
                        size = where(size == size, size, UNCONVERGED_DRIFT)
                        per_foot = clamp(
                            abs(load(sample.force, wall, lane)) / load(sample.length, wall, lane), 0.0, 1e300
                        )
                        larger = size > load(drift, wall, lane)
                        store(drift, wall, lane, where(larger, size, load(drift, wall, lane)))
                        store(shear, wall, lane, where(larger, per_foot, load(shear, wall, lane)))


@unmanaged
def _tally_failures(walls: Walls, sample: Sample, drift: Floats, wanted: Floats, tally: Tally) -> None:
    """`wanted` is 1 in the lanes that hold a trial."""
    failures, last = tally.failures, len(walls.system) - 1
    for lane in range(0, LANES, WIDTH):
        real = load(wanted, 0, lane) > 0.0
        story_drift = story_strength = house_drift = house_strength = lost = none = real & ~real
        for wall in range(last + 1):
            size = load(drift, wall, lane)
            over_drift, over_strength = (
                real & (size > walls.drift_limit[wall]),
                real & (size > load(sample.peak_drift, wall, lane)),
            )
            failures[wall, 0] += count(over_drift)
            failures[wall, 1] += count(over_strength)
            story_drift, story_strength = story_drift | over_drift, story_strength | over_strength
            lost = lost | (size == UNCONVERGED_DRIFT)
            if wall == last or walls.story[wall + 1] != walls.story[wall]:
                failures[last + 1 + walls.story[wall], 0] += count(story_drift)
                failures[last + 1 + walls.story[wall], 1] += count(story_strength)
                house_drift, house_strength = house_drift | story_drift, house_strength | story_strength
                story_drift = story_strength = none
        failures[-1, 0] += count(house_drift)
        failures[-1, 1] += count(house_strength)
        tally.unconverged[0] += count(lost & real)


@inlined
def _bin_of(shear: float) -> int:
    return (to_bits(clamp(shear, SHEAR_LOW, SHEAR_HIGH)) >> BIN_SHIFT) - FIRST_BIN


@kernel
def _add_shears(shears: Floats, bins: Ints) -> None:
    for wall in range(len(shears)):
        for i in range(shears.shape[1]):
            bins[wall, _bin_of(shears[wall, i])] += 1


def bin_shears(shears: Floats) -> Ints:
    """From (wall, trial) to Tally.shear_bins."""
    _add_shears(shears, bins := np.zeros((len(shears), BINS), np.int64))
    return bins


@unmanaged
def _tally_shears(shear: Floats, wanted: Floats, sums: Floats, index: Ints, tally: Tally, n: int) -> None:
    for wall in range(len(shear)):
        total, own, bins = load(sums, wall, 0), shear[wall], tally.shear_bins[wall]
        for lane in range(0, LANES, WIDTH):
            total += load(shear, wall, lane) * load(wanted, 0, lane)
        store(sums, wall, 0, total)
        for i in range(LANES):
            index[i] = _bin_of(own[i])
        for i in range(n):
            bins[np.uint64(index[i])] += 1


class _Room(NamedTuple):
    sample: Sample
    storms: Storms
    drift: Floats
    shear: Floats
    wanted: Floats
    sums: Floats
    bins: Ints


@kernel
def _count(
    systems: Systems,
    walls: Walls,
    forces: Forces,
    wind: Wind,
    first: int,
    trials: int,
    tally: Tally,
    kept: Kept,
    room: _Room,
) -> None:
    size, (sample, storms, drift, shear, wanted, sums, index) = len(walls.system), room
    for start in range(0, trials, LANES):
        n = min(LANES, trials - start)
        for i in range(n, LANES):
            wanted[0, i] = 0.0
        draw_variables(walls, first + start, sample)
        build_walls(systems, walls, sample)
        draw_speeds(wind, first + start, storms.speed)
        draw_forces(forces, first + start, storms)
        _respond_to_cases(systems, walls, forces, sample, storms, drift, shear)
        _tally_failures(walls, sample, drift, wanted, tally)
        _tally_shears(shear, wanted, sums, index, tally, n)
        for i in range(min(n, len(kept.speed) - start)):
            kept.speed[start + i] = storms.speed[GUST, i]
            for wall in range(size):
                kept.length[wall, start + i] = sample.length[wall, i]
                kept.workmanship[wall, start + i] = sample.workmanship[wall, i]
                kept.drift[wall, start + i] = drift[wall, i]
                kept.shear[wall, start + i] = shear[wall, i]


def count_failures(
    systems: Systems, walls: Walls, forces: Forces, wind: Wind, first: int, trials: int, tally: Tally, kept: Kept
) -> None:
    """Add trials `first` onward to `tally`, and put as many as fit in `kept`."""
    size = len(walls.system)
    wanted, sums, index = np.ones((1, LANES)), np.zeros((size, WIDTH)), np.zeros(LANES, np.int64)
    room = _Room(make_sample(walls), make_storms(forces), by_lane(size), by_lane(size), wanted, sums, index)
    _count(systems, walls, forces, wind, first, trials, tally, kept, room)
    tally.shear_sum[:] += sums.cumsum(axis=1)[:, -1]
