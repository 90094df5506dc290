"""From a case to the arrays that the kernels take. Kernels work in inches and pounds."""

import hashlib
import math
from itertools import pairwise
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...common.units import IN_PER_FT
from ...kernels.curves import Curves
from ...kernels.forces import Forces, Wind
from ...kernels.houses import Mixture, Systems, Walls
from ...stations.mapped import MappedWind
from ...stations.winds import WindClimate
from ..plan.walls import PlanWall
from ..probability import log_deviation
from ..walls.diaphragms import Body
from ..walls.system import WallSystem
from .asce7 import asce7_load_cases
from .cases import Case
from .myers import myers_forces
from .pressures import Force

WORKMANSHIP = (-0.0699, 0.3738)  # lognormal with mean 1 and variance 0.15 (Myers 2009, section 7.4)


class Model(NamedTuple):
    systems: Systems
    walls: Walls
    forces: Forces


def stream_key(seed: int, *variable: object) -> np.uint64:
    """A variable's draws follow from its name, so that cases share them and differ only by what was changed."""
    return np.frombuffer(hashlib.blake2b(repr((seed, *variable)).encode(), digest_size=8).digest(), "<u8")[0]


def _distribution(system: WallSystem) -> tuple[list[float], list[list[float]]]:
    """Mean and Cholesky factor of the force scale and the rate, or of their logarithms for a polyline."""
    if curve := system.exponential:
        (force_variance, covariance), (_, rate_variance) = curve.covariance
        force = math.sqrt(force_variance)
        shared = covariance / force if force else 0.0
        own = math.sqrt(max(0.0, rate_variance - shared**2))
        return [curve.b1, curve.b2 / IN_PER_FT], [[force, 0.0], [shared / IN_PER_FT, own / IN_PER_FT]]
    force, drift = log_deviation(system.scatter), log_deviation(system.drift_scatter)
    return [-(force**2) / 2, drift**2 / 2], [[force, 0.0], [0.0, drift]]  # the rate is 1 / the drift scale


def system_arrays(systems: dict[str, WallSystem]) -> Systems:
    segments = [
        [(d0, d1 - d0, (f1 - f0) / (d1 - d0)) for (d0, f0), (d1, f1) in pairwise(system.rising_curve)]
        for system in systems.values()
    ]
    means, factors = zip(*map(_distribution, systems.values()), strict=True)
    peaks = [(s.exponential.peak_drift, 0) if s.exponential else (0, s.rising_curve[-1][0]) for s in systems.values()]
    return Systems(
        Curves(np.cumsum([0, *map(len, segments)]), np.array(sum(segments, []), float).reshape(-1, 3)),
        np.array(means),
        np.array(factors),
        np.array([system.exponential is None for system in systems.values()], np.int64),
        np.array(peaks, float),
    )


def story_bodies(case: Case) -> list[tuple[int, Body]]:
    return [(story, body) for story in range(1, case.stories + 1) for body in case.bodies(story)]


def story_walls(case: Case) -> list[tuple[int, PlanWall]]:
    """Each wall of each story, in the kernels' order."""
    return [(story, wall) for story, body in story_bodies(case) for wall in body.walls]


def variable_names(case: Case) -> list[tuple[object, ...]]:
    """The house's random variables, in the kernels' order. Each name starts with its kind."""
    walls = story_walls(case)
    names: list[tuple[object, ...]] = [("system", name, v) for name in case.systems for v in ("force", "rate")]
    names += [("workmanship", story, wall.name) for story, wall in walls]
    return names + [("length", story, wall.name) for story, wall in walls if len(case.braced_lengths(wall)) > 1]


def length_choices(lengths: list[list[float]]) -> tuple[np.ndarray, np.ndarray]:
    """Each wall's equally likely lengths, and the values of a standard normal from which each is chosen."""
    most, quantile = max(map(len, lengths)), NormalDist().inv_cdf
    return (
        np.array([choices + [0.0] * (most - len(choices)) for choices in lengths]),
        np.array([[quantile(i / len(c)) if 0 < i < len(c) else math.inf for i in range(most)] for c in lengths]),
    )


def _wall_arrays(case: Case, seed: int) -> Walls:
    bodies, walls = [body for _, body in story_bodies(case)], story_walls(case)
    variables = {name: index for index, name in enumerate(variable_names(case))}
    return Walls(
        np.concatenate([body.rows for body in bodies]),
        np.array([list(case.systems).index(wall.system) for _, wall in walls]),
        np.array([story - 1 for story, _ in walls]),
        np.array([case.house.drift_limit * wall.height * IN_PER_FT for _, wall in walls]),
        *length_choices([case.braced_lengths(wall) for _, wall in walls]),
        np.array([variables.get(("length", story, wall.name), 0) for story, wall in walls]),
        np.array(WORKMANSHIP),
        np.array([variables["workmanship", story, wall.name] for story, wall in walls]),
        np.array([stream_key(seed, *name) for name in variables]),
        np.cumsum([0, *(len(body.walls) for body in bodies)]),
        1.0 - np.array([body.freedoms for body in bodies]),
    )


def _influence(force: Force, story: int, body: Body, offset: float = 0.0) -> np.ndarray:
    return body.load(force.axis, force.strip[0] + offset, force.strip[1] + offset) * (force.floor >= story)


def _force_arrays(case: Case, seed: int) -> Forces:
    bodies = story_bodies(case)
    sizes: tuple[np.ndarray, ...]
    if case.loads.model == "asce7":  # a load case has nothing random within it, so it acts as one force
        cases = asce7_load_cases(case)
        influence = np.array([[sum(f.size * _influence(f, *body) for f in c.forces) for c in cases] for body in bodies])
        fixed = np.array([[float(c.is_minimum)] for c in cases])
        sizes, first, wander = (
            (1 - fixed, fixed, np.where(fixed, np.inf, -1.0)),
            np.arange(len(cases) + 1),
            0 * influence[..., 2],
        )
        positions = 0
    else:
        forces = myers_forces(case.box, case.stories, case.house.story_height, case.minimum_pressure)
        influence = np.array([[_influence(f.place, *body) for f in forces] for body in bodies])
        # Only the torque wanders: tributary widths ignore where a force acts.
        wander = (
            np.array([[_influence(f.place, *body, f.deviation_ft)[2] for f in forces] for body in bodies])
            - influence[..., 2]
        )
        sizes = tuple(
            np.array([getattr(f, name) for f in forces]) for name in ("lb_per_mph2", "minimum_lb", "minimum_up_to_mph2")
        )
        first, positions = np.array([0, len(forces)]), len(forces)
    reaches = np.add.reduceat(np.abs(influence).sum(axis=2), first[:-1], axis=1) > 0
    keys = np.array([stream_key(seed, "position", j) for j in range(positions)], np.uint64)
    per_speed, minimum, up_to = sizes
    roof_key = np.array([stream_key(seed, "roof")])
    return Forces(first, per_speed, minimum, up_to, influence, wander.copy(), reaches.astype(np.int64), keys, roof_key)


def model_arrays(case: Case, seed: int) -> Model:
    return Model(system_arrays(case.systems), _wall_arrays(case, seed), _force_arrays(case, seed))


def wind_arrays(climate: WindClimate, years: int, coefficient_deviation: float, seed: int) -> Wind:
    keys = np.array([stream_key(seed, name) for name in ("gust", "coefficients")])
    if not isinstance(climate, MappedWind):
        gev = climate.over(years)
        return Wind(gev.location, gev.scale, gev.shape, np.zeros((0, 2)), coefficient_deviation, keys)
    # The logarithm of the worst storm's return period is a Gumbel variate. So is the speed, but for its bends.
    logs, speeds = climate.points
    slopes = np.diff(speeds) / np.diff(logs)
    straight = speeds[0] + slopes[0] * (np.array([math.log(years), *logs[1:-1]]) - logs[0])
    bends = np.column_stack([straight[1:], np.diff(slopes) / slopes[0]])
    return Wind(float(straight[0]), float(slopes[0]), 0.0, bends, coefficient_deviation, keys)


def unshifted(variables: int, seed: int) -> Mixture:
    return Mixture(np.zeros((1, variables)), np.ones(1), np.array([stream_key(seed, "component")]))
