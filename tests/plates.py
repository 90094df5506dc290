"""Sampled houses as plain springs on a rigid plate, and two other solvers that push them over."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from bracewise.kernels.as_built import push_houses
from bracewise.kernels.jit import LANES
from bracewise.reliability.wind.arrays import unshifted


class Plate(NamedTuple):
    """In lb and inches, with positions from the point where the load acts."""

    axis: int
    shear_per_mph2: float
    springs: list  # (position, direction, drifts, forces)


def ours(engine, trials=LANES):
    """The failure speeds by row and trial, the variables, and how many paths were lost."""
    mixture = unshifted(len(engine.variables), engine.seed)
    squared, z, _, _, lost = push_houses(engine.model, mixture, 0, np.full((1, trials), 1e10), False)
    return np.sqrt(squared), z, lost


def plates(engine, z, story):
    """One sampled house's story, under each load case."""
    scatter, normals = engine.case.house.scatter, dict(zip(engine.variables, z, strict=True))

    def factor(variation, normal):
        return np.exp(np.sqrt(np.log1p(variation**2)) * normal) / np.sqrt(1 + variation**2)

    force = factor(scatter.force, normals["system", None, "force"])
    drift = factor(scatter.drift, -normals["system", None, "rate"])
    for load_case in engine.load_cases:
        acting = [each for each in load_case.forces if each.floor >= story]
        shear, axis = sum(each.size for each in acting), acting[0].axis
        origin = np.full(2, sum(each.size * sum(each.strip) / 2 for each in acting) / shear)
        springs = []
        for spring in (spring for spring in engine.springs if spring.key[0] == story):
            wall, (drifts, forces) = spring.makeup.wall, spring.curve
            own = force * factor(scatter.wall, normals["workmanship", *spring.key])
            springs.append((12 * (wall.midpoint - origin), wall.direction, drift * drifts, own * forces))
        yield Plate(axis, shear, springs)


def by_root_finding(plate, steps=400):
    """The path in small steps, each from the last, as (loads, drifts by wall)."""
    rows = np.array([[*way, (at[0] * way[1] - at[1] * way[0]) / 300] for at, way, *_ in plate.springs])
    rows = rows[:, [plate.axis, 1 - plate.axis, 2]]

    def forces(push, free):
        drifts = rows @ [push, *free]
        return rows.T @ [np.sign(d) * np.interp(abs(d), *s[2:]) for d, s in zip(drifts, plate.springs, strict=True)]

    loads, drifts, free, last = [], [], np.zeros(2), 1.0
    for push in np.geomspace(0.01, 40, steps):
        free = free * push / last
        found = optimize.root(lambda u, push=push: forces(push, u)[1:], free)
        if np.abs(found.fun).max() > 1e-3:  # it snaps, so let it creep downhill to rest
            for _ in range(3000):
                free = free - 0.3 * push * forces(push, free)[1:] / (50 * max(loads))
            found = optimize.root(lambda u, push=push: forces(push, u)[1:], free)
        free, last = found.x, push
        loads.append(forces(push, free)[0])
        drifts.append(np.abs(rows @ [push, *free]))
        if loads[-1] < 0.6 * max(loads):
            break
    return np.array(loads), np.array(drifts)


def by_opensees(plate, step=0.005, until=0.7):
    """The highest load of a displacement-controlled pushover."""
    import openseespy.opensees as ops

    ops.wipe()
    ops.logFile("/dev/null", "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    for tag, (at, way, drifts, forces) in enumerate(plate.springs, 1):
        drifts, forces = [*drifts[1:], 1e3], [*forces[1:], forces[-1] + 1]
        both_ways = [[*(-v for v in values[::-1]), 0.0, *values] for values in (drifts, forces)]
        ops.uniaxialMaterial("ElasticMultiLinear", tag, 0.0, "-strain", *both_ways[0], "-stress", *both_ways[1])
        ops.node(1000 + tag, *at)
        ops.node(2000 + tag, *at)
        ops.fix(1000 + tag, 1, 1, 1)
        ops.rigidLink("beam", 1, 2000 + tag)
        ops.element(
            "zeroLength",
            tag,
            1000 + tag,
            2000 + tag,
            "-mat",
            tag,
            "-dir",
            1,
            "-orient",
            *way,
            0.0,
            -way[1],
            way[0],
            0.0,
        )
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, *np.eye(3)[plate.axis])
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-8, 30)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", 1, plate.axis + 1, step)
    ops.analysis("Static")
    highest = 0.0
    for _ in range(int(40 / step)):
        if ops.analyze(1) != 0 or ops.getLoadFactor(1) < until * highest:
            break
        highest = max(highest, ops.getLoadFactor(1))
    return highest
