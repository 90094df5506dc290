"""Wind forces as arrays, and the load that they put on each rigid body."""

from typing import NamedTuple

import numpy as np

from .buffers import by_lane
from .draws import fill_gev, fill_normal, uniform
from .elementary import exp
from .equilibrium import Triple
from .jit import LANES, Floats, Ints, Keys, inlined, kernel, unmanaged
from .simd import filled, load

GUST, EFFECTIVE_SQUARED = 0, 1  # the rows of Storms.speed


class Forces(NamedTuple):
    """Horizontal forces, sorted by load case. Each trial draws one of the equally likely roofs."""

    first_of_case: Ints
    per_speed_squared: Floats  # (force, roof)
    minimum: Floats  # (force, roof): the force that applies instead ...
    minimum_up_to: Floats  # ... while the squared speed is no more than this
    influence: Floats  # (body, force, 3): load on the body from a unit force
    wander: Floats  # (body, force): more torque for each standard deviation that the force is out of place
    reaches: Ints  # (body, case): whether the case loads the body at all
    position_keys: Keys  # none where positions are fixed
    roof_key: Keys


class Wind(NamedTuple):
    location: float
    scale: float
    shape: float
    bends: Floats  # (bend, [speed, gain]): past each speed of the GEV, the gust gains this share of the excess
    coefficient_deviation: float  # of the logarithm of a factor, with mean 1, on the pressure
    keys: Keys  # of the gust and of that factor


class Storms(NamedTuple):
    """The wind of LANES trials."""

    speed: Floats
    roof: Ints
    force: Floats  # (force, lane)
    misplacement: Floats  # (force, lane), standard normal


def make_storms(forces: Forces) -> Storms:
    count = len(forces.minimum)
    return Storms(by_lane(2), np.zeros(LANES, np.int64), by_lane(count), by_lane(count))


@kernel
def draw_speeds(wind: Wind, first: int, speeds: Floats) -> None:
    gust, squared, deviation = speeds[GUST], speeds[EFFECTIVE_SQUARED], wind.coefficient_deviation
    fill_gev(wind.keys[0], first, wind.location, wind.scale, wind.shape, gust)
    for i in range(len(gust) if len(wind.bends) else 0):
        straight = gust[i]
        for bend in range(len(wind.bends)):
            gust[i] += wind.bends[bend, 1] * max(0.0, straight - wind.bends[bend, 0])
    if deviation > 0.0:
        fill_normal(wind.keys[1], first, squared)
        for i in range(len(gust)):
            squared[i] = gust[i] * gust[i] * exp(deviation * (squared[i] - 0.5 * deviation))
    else:
        for i in range(len(gust)):
            squared[i] = gust[i] * gust[i]


def gusts(wind: Wind, first: int, trials: int) -> Floats:
    """The rows of Storms.speed, for an even number of trials."""
    speeds = np.empty((2, trials))
    draw_speeds(wind, first, speeds)
    return speeds


@unmanaged
def draw_forces(forces: Forces, first: int, storms: Storms) -> None:
    """Each force at the speeds in `storms`."""
    roofs, key, speeds = forces.minimum.shape[1], forces.roof_key[0], storms.speed[EFFECTIVE_SQUARED]
    for i in range(LANES):
        storms.roof[i] = min(int(uniform(key, first + i) * roofs), roofs - 1)
    for j in range(len(forces.position_keys)):
        fill_normal(forces.position_keys[j], first, storms.misplacement[j])
    for j in range(len(forces.minimum)):
        for i in range(LANES):
            roof, squared = np.uint64(storms.roof[i]), speeds[i]
            from_wind, minimum = squared * forces.per_speed_squared[j, roof], forces.minimum[j, roof]
            storms.force[j, i] = minimum if squared <= forces.minimum_up_to[j, roof] else from_wind


@inlined
def load_on(forces: Forces, storms: Storms, case: int, body: int, lane: int) -> Triple:
    p0 = p1 = p2 = filled(0.0)
    for j in range(forces.first_of_case[case], forces.first_of_case[case + 1]):
        force = load(storms.force, j, lane)
        p0 += force * forces.influence[body, j, 0]
        p1 += force * forces.influence[body, j, 1]
        p2 += force * (forces.influence[body, j, 2] + forces.wander[body, j] * load(storms.misplacement, j, lane))
    return p0, p1, p2
