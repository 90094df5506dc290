"""A house as arrays, and the drawing of its random walls. A "wall" here is one wall on one story."""

from typing import Any, NamedTuple

from .buffers import by_lane
from .curves import Curves
from .draws import fill_normal, uniform
from .elementary import clamp, exp
from .equilibrium import Springs
from .jit import LANES, Floats, Ints, Keys, unmanaged
from .simd import WIDTH, filled, load, store, where

SMALLEST_SHARE_OF_MEAN = 0.01  # keeps a normal curve parameter positive, far out in its tail


class Systems(NamedTuple):
    """A system's force scale and rate are jointly normal, or their logarithms are."""

    curves: Curves
    mean: Floats  # (system, [force scale, rate])
    cholesky: Floats  # (system, 2, 2)
    lognormal: Ints
    peak: Floats  # (system, [fixed drift, drift at a rate of 1]): the peak drift is the sum of the two


class Walls(NamedTuple):
    """Their variables are standard normals: two for each system, each wall's workmanship, then the random lengths."""

    rows: Floats  # (wall, 3)
    system: Ints
    story: Ints  # from 0
    drift_limit: Floats
    lengths: Floats  # (wall, choice): braced lengths ...
    length_from: Floats  # ... each chosen from this value of the wall's variable up
    length_variable: Ints
    workmanship: Floats  # mean and deviation of the logarithm
    workmanship_variable: Ints
    keys: Keys  # by variable
    first_of_body: Ints  # walls are sorted by the rigid body that they hold
    held: Floats  # (body, 3)


class Mixture(NamedTuple):
    """Where to draw the variables from: unit normals about these centres, each with its chance."""

    centres: Floats  # (component, variable)
    chances: Floats
    key: Keys


Drawn = Any  # Walls, or whatever has their fields from `system` to `keys`


class Sample(NamedTuple):
    """The walls of LANES houses, each array (wall, lane) but for `variables`."""

    variables: Floats
    workmanship: Floats
    length: Floats
    strength: Floats
    rate: Floats
    peak_drift: Floats
    force: Floats


def make_sample(walls: Drawn) -> Sample:
    return Sample(by_lane(len(walls.keys)), *(by_lane(len(walls.system)) for _ in Sample._fields[1:]))


@unmanaged
def draw_variables(walls: Drawn, first: int, sample: Sample) -> None:
    for variable in range(len(walls.keys)):
        fill_normal(walls.keys[variable], first, sample.variables[variable])


@unmanaged
def shift_variables(mixture: Mixture, first: int, z: Floats, weights: Floats) -> None:
    """Move each trial to its component's centre, and weigh it by its true density over the mixture's."""
    for i in range(LANES):
        component, left = 0, uniform(mixture.key[0], first + i) - mixture.chances[0]
        while left > 0.0 and component < len(mixture.chances) - 1:
            component += 1
            left -= mixture.chances[component]
        for variable in range(len(z)):
            z[variable, i] += mixture.centres[component, variable]
    for lane in range(0, LANES, WIDTH):
        density = filled(0.0)
        for component in range(len(mixture.chances)):
            exponent = filled(0.0)
            for variable in range(len(z)):
                centre = mixture.centres[component, variable]
                exponent += centre * (load(z, variable, lane) - 0.5 * centre)
            density += mixture.chances[component] * exp(exponent)
        store(weights, 0, lane, 1.0 / density)


@unmanaged
def build_walls(systems: Systems, walls: Drawn, sample: Sample) -> None:
    """Turn the variables into each wall's curve."""
    z = sample.variables
    for system in range(len(systems.mean)):
        force_mean, rate_mean, c = systems.mean[system, 0], systems.mean[system, 1], systems.cholesky
        for lane in range(0, LANES, WIDTH):
            z0, z1 = load(z, 2 * system, lane), load(z, 2 * system + 1, lane)
            force, rate = force_mean + c[system, 0, 0] * z0, rate_mean + c[system, 1, 0] * z0 + c[system, 1, 1] * z1
            if systems.lognormal[system]:
                force, rate = exp(force), exp(rate)
            else:
                force = clamp(force, SMALLEST_SHARE_OF_MEAN * force_mean, 1e300)
                rate = clamp(rate, SMALLEST_SHARE_OF_MEAN * rate_mean, 1e300)
            peak_drift = systems.peak[system, 0] + systems.peak[system, 1] / rate
            for wall in range(len(walls.system)):
                if walls.system[wall] != system:
                    continue
                deviate = load(z, walls.workmanship_variable[wall], lane)
                workmanship = exp(walls.workmanship[0] + walls.workmanship[1] * deviate)
                length, opening = filled(walls.lengths[wall, 0]), load(z, walls.length_variable[wall], lane)
                for choice in range(1, walls.lengths.shape[1]):
                    length = where(opening > walls.length_from[wall, choice], walls.lengths[wall, choice], length)
                store(sample.workmanship, wall, lane, workmanship)
                store(sample.length, wall, lane, length)
                store(sample.strength, wall, lane, workmanship * length * force)
                store(sample.rate, wall, lane, rate)
                store(sample.peak_drift, wall, lane, peak_drift)


@unmanaged
def springs_of(systems: Systems, walls: Walls, sample: Sample, body: int) -> Springs:
    a, b = walls.first_of_body[body], walls.first_of_body[body + 1]
    return Springs(
        systems.curves,
        walls.rows[a:b],
        walls.system[a:b],
        sample.strength[a:b],
        sample.rate[a:b],
        sample.force[a:b],
        walls.held[body],
    )
