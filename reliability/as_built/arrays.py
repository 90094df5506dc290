"""From a house as built to the arrays that its kernel takes."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...common.frames import Array
from ...common.units import IN_PER_FT
from ...kernels.as_built import Limits, Parts, Pushes, Roofs
from ...kernels.houses import Systems
from ...kernels.pushover import NEVER, Polylines
from ..plan.plan import PlanBlock
from ..probability import log_deviation
from ..walls.diaphragms import Body
from ..walls.house import Assumed, Scatter
from ..walls.system import WallSystem
from ..wind.arrays import length_choices, stream_key, system_arrays
from ..wind.asce7 import LoadCase, mean_pressure
from ..wind.cases import Case
from .curves import Part, mean_curve, peak_index, wall_parts
from .makeup import WallMakeup
from .uplift import resistances, uplift_area

FIRST_RUNG = 0.3  # of the push at which a wall would first reach a limit
LAST_RUNG = 3.0  # times the drift at which the last curve goes flat


class Spring(NamedTuple):
    """A wall of one story that resists."""

    makeup: WallMakeup
    parts: list[Part]
    drift_limit: float

    @property
    def key(self) -> tuple[int, str]:
        return self.makeup.wall.story, self.makeup.wall.name

    @property
    def curve(self) -> tuple[Array, Array]:
        return mean_curve(self.parts, fmean(self.makeup.braced))


class Push(NamedTuple):
    story: int
    axis: int
    body: Body
    load: Array
    is_minimum: bool


def springs_of(case: Case, stories: Sequence[int] | None = None) -> list[Spring]:
    return [
        Spring(makeup, wall_parts(makeup, case.layers, case.systems), case.house.drift_limit * story.height * IN_PER_FT)
        for story in case.plan.stories
        if stories is None or story.number in stories
        for makeup in case.makeups(story.number)
    ]


def variable_names(case: Case, springs: Sequence[Spring]) -> list[tuple[object, ...]]:
    """In the kernel's order: the curves', the roofs', each wall's own, and the random lengths."""
    names: list[tuple[object, ...]] = [("system", n, v) for n in (None, *case.systems) for v in ("force", "rate")]
    names += [("roof", "dead"), ("roof", "connection"), *(("workmanship", *spring.key) for spring in springs)]
    return names + [("length", *spring.key) for spring in springs if len(spring.makeup.braced) > 1]


def _scatter(case: Case) -> Scatter:
    assert case.house.scatter
    return case.house.scatter


def systems_arrays(case: Case) -> Systems:
    """The layers scatter as one more system would, the first."""
    scatter = _scatter(case)
    layers = WallSystem(curve=((1.0, 1.0),), scatter=scatter.force, drift_scatter=scatter.drift)
    arrays = system_arrays({"": layers, **case.systems})
    if scatter.is_off:
        return arrays._replace(mean=arrays.mean * (1 - arrays.lognormal[:, None]), cholesky=0 * arrays.cholesky)
    return arrays


def parts_arrays(case: Case, springs: Sequence[Spring], seed: int, at_mean: bool = False) -> Parts:
    variables = {name: index for index, name in enumerate(variable_names(case, springs))}
    owners = [(spring, part) for spring in springs for part in spring.parts]
    lengths = [[fmean(s.makeup.braced)] if at_mean else s.makeup.braced for s, _ in owners]
    deviation = log_deviation(_scatter(case).wall)
    return Parts(
        np.array([[None, *case.systems].index(part.system) for _, part in owners]),
        *length_choices(lengths),
        np.array([variables.get(("length", *spring.key), 0) for spring, _ in owners]),
        np.array([-(deviation**2) / 2, deviation]),
        np.array([variables["workmanship", *spring.key] for spring, _ in owners]),
        np.array([stream_key(seed, *name) for name in variables]),
    )


def starts(sizes: Iterator[int]) -> np.ndarray:
    """Where each group begins in a flat array, and where the last ends."""
    return np.cumsum([0, *sizes])


def curve_arrays(springs: Sequence[Spring]) -> Polylines:
    lines = [part.lines for spring in springs for part in spring.parts]
    return Polylines(
        starts(len(spring.parts) for spring in springs),
        starts(len(own) - 1 for own in lines),
        np.array([own[0, 2] for own in lines]),
        np.concatenate([own[1:] for own in lines]),
    )


def _peak_candidates(spring: Spring) -> list[tuple[int, float]]:
    if spring.makeup.wall.is_partition:
        return []
    if len(spring.parts) > 1:  # they scatter apart, so any corner may be the top
        return [(index, drift) for index, part in enumerate(spring.parts) for drift in part.drifts[1:]]
    (part,) = spring.parts
    return [] if part.mean_rate != 1 else [(0, part.drifts[peak_index(part.forces)])]


def _latest_peak(case: Case, spring: Spring) -> float:
    """An exponential curve never peaks, and states a drift in its place."""
    curve = case.systems[spring.makeup.wall.system].exponential if spring.makeup.system_length else None
    return curve.peak_drift if curve else NEVER


def limit_arrays(case: Case, springs: Sequence[Spring], curves: Polylines) -> Limits:
    candidates = [_peak_candidates(spring) for spring in springs]
    return Limits(
        np.array([spring.drift_limit for spring in springs]),
        np.array([_latest_peak(case, spring) for spring in springs]),
        starts(map(len, candidates)),
        np.array(
            [first + part for first, own in zip(curves.first_part, candidates, strict=False) for part, _ in own], int
        ),
        np.array([drift for own in candidates for _, drift in own], float),
    )


def pushes_of(case: Case, load_cases: Sequence[LoadCase], stories: Sequence[int] | None = None) -> list[Push]:
    """Of load cases that push a floor the same way, only the largest counts."""
    largest: dict[tuple[object, ...], Push] = {}
    for story in stories or range(1, case.stories + 1):
        for number, body in enumerate(case.bodies(story)):
            for forces, is_minimum in load_cases:
                acting = np.array([(*force.strip, force.size) for force in forces if force.floor >= story])
                load = body.total_load(forces[0].axis, *acting.T)
                if (size := np.linalg.norm(load)) > 1e-9:
                    key = (story, number, is_minimum, *np.round(load / size, 9))
                    if key not in largest or size > np.linalg.norm(largest[key].load):
                        largest[key] = Push(story, forces[0].axis, body, load, is_minimum)
    return list(largest.values())


def _turned_rows(push: Push) -> Array:
    """With the load on the first freedom, and sideways movement the second."""
    first, sideways = push.load / np.linalg.norm(push.load), np.eye(3)[1 - push.axis]
    return push.body.rows @ np.column_stack([first, sideways, np.cross(first, sideways)])


def _ladder(rows: Array, shares: Array, springs: Sequence[Spring]) -> list[float]:
    curves = [spring.curve for spring in springs]
    limits = np.array([min(s.drift_limit, d[peak_index(f)] / 2) for s, (d, f) in zip(springs, curves, strict=True)])
    secants = [np.interp(drift, *curve) / drift for drift, curve in zip(FIRST_RUNG * limits, curves, strict=True)]
    stiffness = rows.T @ (rows * (shares * secants)[:, None])
    free = np.linalg.lstsq(stiffness[1:, 1:], -stiffness[1:, 0], rcond=1e-10)[0]
    first = FIRST_RUNG / (np.abs(rows @ [1.0, *free]) / limits).max()
    return [first, LAST_RUNG * max(drifts[-1] for drifts, _ in curves), *free]


def push_arrays(pushes: Sequence[Push], springs: Sequence[Spring]) -> Pushes:
    index = {spring.key: number for number, spring in enumerate(springs)}
    walls, rows, ladders = [], [], []
    for push in pushes:
        walls.append([index[push.story, wall.name] for wall in push.body.walls])
        turned, shares = _turned_rows(push), np.array(push.body.shares or [1.0] * len(walls[-1]))
        rows.append(np.column_stack([turned, shares]))
        ladders.append(_ladder(turned, shares, [springs[wall] for wall in walls[-1]]))
    loads = [np.linalg.norm(push.load) * np.eye(2)[int(push.is_minimum)] for push in pushes]
    return Pushes(
        starts(map(len, walls)), np.concatenate(walls), np.concatenate(rows), np.array(ladders), np.array(loads)
    )


def roof_arrays(case: Case, roofs: Sequence[tuple[PlanBlock, bool]], first_variable: int) -> Roofs:
    """Each roof is a block's, whole or breached."""
    scatter, medians, deviations = _scatter(case), [], []
    for block, breached in roofs:
        assert block.roof
        uplift = mean_pressure(case) * uplift_area(block, breached, case.house.assumed or Assumed())
        own = [log_deviation(v) for v in (scatter.dead, 0.0 if scatter.is_off else block.roof.connection.variation)]
        medians.append([mean * math.exp(-(s**2) / 2) / uplift for mean, s in zip(resistances(block), own, strict=True)])
        deviations.append(own)
    return Roofs(np.array(medians), np.array(deviations), first_variable)
