"""For each sampled house as built, the squared speed at which each thing fails.

The events are each wall's drift limit and peak, each floor's collapse under each load case, and each roof's uplift.
A row of the results is the first of some events.
"""

from typing import NamedTuple

import numpy as np

from .ahead import compile_ahead
from .buffers import by_lane
from .elementary import exp
from .houses import Mixture, Sample, Systems, build_walls, draw_variables, make_sample, shift_variables
from .jit import LANES, Floats, Ints, Keys, kernel, unmanaged
from .pushover import NEVER, Floor, Polylines, drift_at, push_over, resist
from .simd import WIDTH, count, filled, load, store, where

DRIFT, SHEAR, LENGTH, FACTOR = range(4)  # what is kept of each wall


class Parts(NamedTuple):
    """What is random about the parts of the walls. The fields are those of `houses.Walls`."""

    system: Ints
    lengths: Floats
    length_from: Floats
    length_variable: Ints
    workmanship: Floats
    workmanship_variable: Ints
    keys: Keys


class Limits(NamedTuple):
    """By wall. Its peak is at the candidate where it carries most."""

    drift: Floats
    latest_peak: Floats
    first_candidate: Ints
    candidate_part: Ints
    candidate_drift: Floats  # at that part's rate of 1


class Pushes(NamedTuple):
    """Each floor under each load case."""

    first_member: Ints
    walls: Ints  # by member
    rows: Floats  # by member
    ladders: Floats
    loads: Floats  # (push, [for each mph squared, whatever the wind])


class Roofs(NamedTuple):
    """What holds each roof down, over its uplift at 1 mph: two lognormal terms, which share two variables."""

    medians: Floats  # (roof, term)
    deviations: Floats
    first_variable: int


class Rows(NamedTuple):
    first_event: Ints
    events: Ints


class AsBuilt(NamedTuple):
    systems: Systems
    parts: Parts
    curves: Polylines
    limits: Limits
    pushes: Pushes
    roofs: Roofs
    rows: Rows


@unmanaged
def _find_peaks(curves: Polylines, limits: Limits, sample: Sample, peaks: Floats) -> None:
    for wall in range(len(peaks)):
        first, last = limits.first_candidate[wall], limits.first_candidate[wall + 1]
        for lane in range(0, LANES, WIDTH):
            peak, most = filled(NEVER), filled(0.0)
            for candidate in range(first, last):
                drift = limits.candidate_drift[candidate] / load(sample.rate, limits.candidate_part[candidate], lane)
                force = resist(curves, sample, wall, lane, drift)[0] if last - first > 1 else filled(1.0)
                peak, most = where(force > most, drift, peak), where(force > most, force, most)
            store(peaks, wall, lane, where(peak < limits.latest_peak[wall], peak, limits.latest_peak[wall]))


@unmanaged
def _rack(
    house: AsBuilt, sample: Sample, peaks: Floats, squared: Floats, work: Floats, events: Floats, kept: Floats
) -> int:
    """Lower the walls' and the floors' events, and raise `kept`, if it has room, to each wall's largest drift."""
    pushes, lost, place = house.pushes, 0, kept.shape[1] > 0
    for push in range(len(pushes.loads)):
        a, b = pushes.first_member[push], pushes.first_member[push + 1]
        floor = Floor(house.curves, sample, pushes.walls[a:b], pushes.rows[a:b], pushes.ladders[push])
        limits, loads = work[0], work[1]
        for lane in range(0, LANES, WIDTH):
            speed = load(squared, 0, lane)
            applied = pushes.loads[push, 0] * speed + pushes.loads[push, 1]
            for member in range(b - a):
                store(limits, 2 * member, 0, house.limits.drift[floor.walls[member]])
                store(limits, 2 * member + 1, 0, load(peaks, floor.walls[member], lane))
            collapse, point, missing = push_over(floor, lane, applied, limits, loads, place)
            scale, lost = speed / applied, lost + count(missing)
            store(events, 2 * len(peaks) + push, lane, where(collapse < NEVER, scale * collapse, NEVER))
            for row in range(2 * (b - a)):
                event, carried = 2 * floor.walls[row // 2] + row % 2, load(loads, row, 0)
                sooner = (carried < applied) & (scale * carried < load(events, event, lane))
                store(events, event, lane, where(sooner, scale * carried, load(events, event, lane)))
            for member in range((b - a) * place):
                wall, drift = floor.walls[member], drift_at(floor.rows, member, point)
                store(
                    kept[DRIFT],
                    wall,
                    lane,
                    where(drift > load(kept[DRIFT], wall, lane), drift, load(kept[DRIFT], wall, lane)),
                )
    return lost


@unmanaged
def _keep(curves: Polylines, sample: Sample, kept: Floats) -> None:
    for wall in range(kept.shape[1]):
        for lane in range(0, LANES, WIDTH):
            length = load(sample.length, curves.first_part[wall], lane)
            force = resist(curves, sample, wall, lane, load(kept[DRIFT], wall, lane))[0]
            store(kept[SHEAR], wall, lane, force / length)
            store(kept[LENGTH], wall, lane, length)
            store(kept[FACTOR], wall, lane, load(sample.workmanship, curves.first_part[wall], lane))


@unmanaged
def _lift(roofs: Roofs, z: Floats, events: Floats) -> None:
    for roof in range(len(roofs.medians)):
        for lane in range(0, LANES, WIDTH):
            held = filled(0.0)
            for term in range(2):
                deviate = load(z, roofs.first_variable + term, lane)
                held += roofs.medians[roof, term] * exp(roofs.deviations[roof, term] * deviate)
            store(events, len(events) - len(roofs.medians) + roof, lane, held)


@unmanaged
def _first_events(rows: Rows, events: Floats, out: Floats, start: int) -> None:
    for row in range(len(out)):
        for lane in range(0, LANES, WIDTH):
            first = filled(NEVER)
            for index in range(rows.first_event[row], rows.first_event[row + 1]):
                event = load(events, rows.events[index], lane)
                first = where(event < first, event, first)
            store(out, row, start + lane, first)


@unmanaged
def _copy(block: Floats, out: Floats, start: int) -> None:
    for row in range(len(block)):
        for lane in range(0, LANES, WIDTH):
            store(out, row, start + lane, load(block, row, lane))


@unmanaged
def _fill(block: Floats, value: float) -> None:
    for row in range(len(block)):
        for lane in range(0, LANES, WIDTH):
            store(block, row, lane, value)


class _Room(NamedTuple):
    """For LANES trials, and then for all of them."""

    sample: Sample
    peaks: Floats
    own: Floats
    weight: Floats
    events: Floats
    work: Floats
    kept: Floats
    speeds: Floats
    z: Floats
    weights: Floats
    all_kept: Floats


def _room_for(house: AsBuilt, trials: int, keep: bool) -> _Room:
    walls = len(house.limits.drift)
    return _Room(
        make_sample(house.parts),
        by_lane(walls),
        by_lane(1),
        by_lane(1),
        by_lane(2 * walls + len(house.pushes.loads) + len(house.roofs.medians)),
        np.zeros((2, 2 * walls, WIDTH)),
        np.zeros((4, walls * keep, LANES)),
        np.empty((len(house.rows.first_event) - 1, trials)),
        np.empty((len(house.parts.keys), trials)),
        np.empty((1, trials)),
        np.empty((4, walls * keep, trials)),
    )


@kernel
def _push_houses(house: AsBuilt, mixture: Mixture, first: int, squared: Floats, room: _Room) -> int:
    (sample, peaks, own, weight, events, work, kept, speeds, z, weights, all_kept), lost = room, 0
    for start in range(0, squared.shape[1], LANES):
        draw_variables(house.parts, first + start, sample)
        shift_variables(mixture, first + start, sample.variables, weight)
        build_walls(house.systems, house.parts, sample)
        _find_peaks(house.curves, house.limits, sample, peaks)
        for lane in range(0, LANES, WIDTH):
            store(own, 0, lane, load(squared, 0, start + lane))
        _fill(events, NEVER)
        _fill(kept[DRIFT], 0.0)
        lost += _rack(house, sample, peaks, own, work, events, kept)
        _lift(house.roofs, sample.variables, events)
        _first_events(house.rows, events, speeds, start)
        _keep(house.curves, sample, kept)
        _copy(sample.variables, z, start)
        _copy(weight, weights, start)
        for field in range(4):
            _copy(kept[field], all_kept[field], start)
    return lost


def push_houses(
    house: AsBuilt, mixture: Mixture, first: int, squared: Floats, keep: bool
) -> tuple[Floats, Floats, Floats, Floats, int]:
    """Trials `first` onward, each loaded up to its own squared speed; `squared` is (1, a multiple of LANES).

    Returns the squared speeds (row, trial), which past a trial's own mean only that it held; the variables; the
    weights; if `keep`, what is kept of each wall at its trial's speed; and how many paths were lost.
    """
    room = _room_for(house, squared.shape[1], keep)
    lost = _push_houses(house, mixture, first, squared, room)
    return room.speeds, room.z, room.weights[0], room.all_kept, lost


def compile_pushover_ahead(house: AsBuilt, mixture: Mixture) -> bool:
    return compile_ahead(_push_houses, house, mixture, 0, by_lane(1), _room_for(house, LANES, False))
