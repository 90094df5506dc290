"""Likelihood fits of the GEV distribution, to annual maxima or to peaks over a threshold (Coles 2001).

Speeds come in standardised by a first guess at location and scale. A positive shape is the heavy tail.
"""

import math
from typing import NamedTuple

import numpy as np

from .elementary import exp, log
from .jit import Floats, Ints, helper, inlined, kernel, unmanaged
from .simd import WIDTH

SHAPE_BOUND = 1.0
GUMBEL_SHAPE = 1e-9  # smaller shapes are computed as this one
SIMPLEX_TOLERANCE = 1e-9
MAX_STEPS = 2000
MAX_RESTARTS = 12
FARTHEST_LEVEL = 1e4  # scales; an interval that reaches this is open


class Records(NamedTuple):
    """One record or many, to be fitted alike."""

    speeds: Floats  # one record after another, each sorted
    starts: Ints  # by record, and one past the last
    thresholds: Floats  # NaN for annual maxima
    years: Floats  # of record behind the peaks
    prior_means: Floats  # of a normal prior on the shape
    prior_precision: float  # one over its variance; 0 for no prior
    free_shape: bool  # false for Gumbel


class Room(NamedTuple):
    """For one record at a time."""

    speeds: Floats
    terms: Floats
    places: Ints
    held: Floats  # the Gumbel variate of a return period, and the speed that it is held at; NaN for a free fit
    vertices: Floats
    values: Floats
    points: Floats


POINT, BEST, CENTRE, TRIAL = range(4)  # of a room's points


def _room_for(records: Records, freedoms: int) -> Room:
    size = int(np.diff(records.starts).max()) + WIDTH
    return Room(
        np.empty(size),
        np.empty(size),
        np.empty(size, np.int64),
        np.full(2, np.nan),
        np.empty((freedoms + 1, freedoms)),
        np.empty(freedoms + 1),
        np.empty((4, freedoms)),
    )


class Search(NamedTuple):
    """One of the records."""

    speeds: Floats  # each once. The last repeats to a multiple of WIDTH, as a loop's odd end takes as long as the rest
    terms: Floats
    places: Ints  # of the record's speeds among those. Most of a resample's are ties
    threshold: float
    years: float
    prior_mean: float
    prior_precision: float
    free_shape: bool
    held: Floats


@helper
def _search(records: Records, index: int, room: Room) -> Search:
    own, last = records.speeds[records.starts[index] : records.starts[index + 1]], -1
    for i in range(own.size):
        last += i == 0 or own[i] != own[i - 1]
        room.speeds[last], room.places[i] = own[i], last
    size = (last // WIDTH + 1) * WIDTH
    for i in range(last, size):
        room.speeds[i] = own[-1]
    return Search(
        room.speeds[:size],
        room.terms,
        room.places[: own.size],
        records.thresholds[index],
        records.years[index],
        records.prior_means[index],
        records.prior_precision,
        records.free_shape,
        room.held,
    )


@inlined
def _reduced(z: float, shape: float) -> float:
    """log(1 + shape z) / shape, with the part of shape z that the sum rounds away put back."""
    whole = 1.0 + shape * z
    return (log(whole) + (shape * z - (whole - 1.0)) / whole) / shape


@inlined
def _nll(search: Search, location: float, scale: float, shape: float) -> float:
    x, terms, peaks, inverse = search.speeds, search.terms, search.threshold == search.threshold, 1.0 / scale
    lowest = search.threshold if peaks else x[0]
    if not (scale > 0.0 and min(shape * (lowest - location), shape * (x[-1] - location)) * inverse > -1.0):
        return np.inf
    each_year = 0.0 if peaks else 1.0
    for i in range(x.size):
        reduced = _reduced((x[i] - location) * inverse, shape)
        terms[i] = (1.0 + shape) * reduced + each_year * exp(-reduced)
    total = search.places.size * math.log(scale)
    for i in range(search.places.size):
        total += terms[np.uint64(search.places[i])]
    if peaks:
        total += search.years * exp(-_reduced((search.threshold - location) * inverse, shape))
    return total if total == total else np.inf


@inlined
def _parameters(search: Search, point: Floats) -> tuple[float, float, float]:
    """The search is unbounded: a logarithm keeps the scale positive, and a sine bounds the shape."""
    shape = SHAPE_BOUND * math.sin(point[-1]) if search.free_shape else 0.0
    shape = shape if abs(shape) > GUMBEL_SHAPE else GUMBEL_SHAPE
    reduced, level = search.held[0], search.held[1]
    if level == level:
        return point[0], (level - point[0]) * shape / math.expm1(shape * reduced), shape
    return point[0], math.exp(point[1]), shape


@unmanaged
def _objective(search: Search, point: Floats) -> float:
    location, scale, shape = _parameters(search, point)
    penalty = 0.5 * search.prior_precision * (shape - search.prior_mean) ** 2
    return _nll(search, location, scale, shape) + penalty


@inlined
def _along(centre: Floats, vertex: Floats, factor: float, out: Floats) -> None:
    for k in range(out.size):
        out[k] = centre[k] + factor * (vertex[k] - centre[k])


@inlined
def _copy(source: Floats, out: Floats) -> None:
    for k in range(out.size):
        out[k] = source[k]


@inlined
def _extremes(values: Floats) -> tuple[int, int]:
    """Where the least and the greatest are. NumPy's own take a second to compile."""
    least = greatest = 0
    for i in range(1, values.size):
        least, greatest = i if values[i] < values[least] else least, i if values[i] > values[greatest] else greatest
    return least, greatest


@unmanaged
def _simplex_search(search: Search, point: Floats, size: float, room: Room) -> float:
    """Nelder and Mead (1965), from `point`, which becomes the best point found. Returns its value."""
    n, vertices, values = point.size, room.vertices, room.values
    centre, trial = room.points[CENTRE], room.points[TRIAL]
    for v in range(n + 1):
        for k in range(n):
            vertices[v, k] = point[k] + (size if k == v else 0.0)
        values[v] = _objective(search, vertices[v])
    for _ in range(MAX_STEPS):
        best, worst = _extremes(values)
        if not values[worst] - values[best] > SIMPLEX_TOLERANCE:
            break
        for k in range(n):
            centre[k] = 0.0
        second_worst = values[best]
        for v in range(n + 1):
            if v != worst:
                second_worst = max(second_worst, values[v])
                for k in range(n):
                    centre[k] += vertices[v, k] / n
        factor = -1.0
        _along(centre, vertices[worst], factor, trial)
        value = _objective(search, trial)
        if value < values[best] or value >= second_worst:
            other = -2.0 if value < values[best] else (-0.5 if value < values[worst] else 0.5)
            _along(centre, vertices[worst], other, trial)
            other_value = _objective(search, trial)
            if other_value < value:
                factor, value = other, other_value
        if value < values[worst]:
            _along(centre, vertices[worst], factor, vertices[worst])
            values[worst] = value
        else:
            for v in range(n + 1):
                _along(vertices[best], vertices[v], 0.5, vertices[v])
                values[v] = _objective(search, vertices[v])
    best = _extremes(values)[0]
    _along(point, vertices[best], 1.0, point)
    return values[best]


@unmanaged
def _minimise(search: Search, point: Floats, room: Room) -> tuple[float, bool]:
    for _ in range(60):  # the Gumbel distribution takes in every value, so move towards it until this one does
        if math.isfinite(_objective(search, point)) or not search.free_shape:
            break
        point[-1] *= 0.7
    value = _objective(search, point)
    for _ in range(MAX_RESTARTS):  # a simplex can collapse early, so only a restart that gains nothing is proof
        last, value = value, _simplex_search(search, point, 0.1, room)
        if last - value < 1e-6:
            return value, True
    return value, False


@inlined
def _start(search: Search, point: Floats, shape: float, bound: float) -> None:
    for k in range(point.size):
        point[k] = 0.0
    if search.free_shape:
        point[-1] = math.asin(min(max(shape / SHAPE_BOUND, -bound), bound))


@kernel
def _fit_gev(records: Records, start_shapes: Floats, room: Room, found: Floats) -> None:
    for i in range(start_shapes.size):
        search, point = _search(records, i, room), room.points[POINT]
        _start(search, point, start_shapes[i], 0.9)
        value, converged = _minimise(search, point, room)
        location, scale, shape = _parameters(search, point)
        if converged and scale > 1e-3:
            found[i, 0], found[i, 1], found[i, 2] = location, scale, shape if search.free_shape else 0.0
            found[i, 3] = value - 0.5 * search.prior_precision * (shape - search.prior_mean) ** 2


def fit_gev(records: Records, start_shapes: Floats) -> Floats:
    """(record, [location, scale, shape, negative log-likelihood without the prior]). NaN where there is no optimum."""
    found = np.full((start_shapes.size, 4), np.nan)
    _fit_gev(records, start_shapes, _room_for(records, 2 + records.free_shape), found)
    return found


@unmanaged
def _profile_limit(search: Search, room: Room, shape: float, highest_nll: float, side: float) -> float:
    shape = shape if abs(shape) > GUMBEL_SHAPE else GUMBEL_SHAPE
    inside, outside = math.expm1(shape * search.held[0]) / shape, np.nan
    point, best, step = room.points[POINT], room.points[BEST], 0.05 * inside
    _start(search, best, shape, 0.98)
    for _ in range(100):
        search.held[1] = level = 0.5 * (inside + outside) if outside == outside else inside + side * step
        _copy(best, point)
        point[0] = min(point[0], level - 0.1)
        if _minimise(search, point, room)[0] < highest_nll:
            inside, step = level, step * 1.6
            _copy(point, best)
        else:
            outside = level
        if inside > FARTHEST_LEVEL:
            return np.inf
        if abs(outside - inside) < 1e-3 * max(1.0, abs(inside)):
            break
    return 0.5 * (inside + outside)


@kernel
def _profile_limits(record: Records, shape: float, reduced: Floats, highest: float, room: Room, out: Floats) -> None:
    search = _search(record, record.years.size - 1, room)  # a literal 0 would have it compiled once more
    for i in range(reduced.size):
        search.held[0] = reduced[i]
        for side in range(2):
            out[i, side] = _profile_limit(search, room, shape, highest, 2.0 * side - 1.0)


def profile_limits(record: Records, shape: float, reduced: Floats, highest_nll: float) -> Floats:
    """(Gumbel variate, [low, high]): the return levels at which the best fit through them is as poor as `highest_nll`.

    The speeds are standardised by the fit itself, and `highest_nll` includes the prior's penalty.
    """
    limits = np.empty((reduced.size, 2))
    _profile_limits(record, shape, reduced, highest_nll, _room_for(record, 1 + record.free_shape), limits)
    return limits
