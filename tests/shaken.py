"""A house's springs and weights as an OpenSeesPy model: nodes in plan, rigid links, and its own Pinching4."""

import os
from collections import Counter

import numpy as np
import openseespy.opensees as ops

from bracewise.common.units import GRAVITY_IN_S2
from bracewise.reliability.earthquake.model import makeups_of, materials_of
from bracewise.reliability.earthquake.weights import lumped
from bracewise.reliability.seismic import ida


def material(tag, h, n):
    if hasattr(h, "k0"):
        ops.uniaxialMaterial("SAWS", tag, n * h.f0, n * h.fi, h.du, n * h.k0, h.r1, h.r2, h.r3, h.r4, h.alpha, h.beta)
        return
    points = [value for drift, force in h.envelope for value in (n * force, drift)]
    pinching = [h.r_disp[0], h.r_force[0], h.u_force[0]]
    damage = [*map(float, (*h.gamma_k, *h.gamma_d, *h.gamma_f, h.gamma_e)), h.damage]
    ops.uniaxialMaterial("Pinching4", tag, *points, *(-value for value in points), *pinching, *pinching, *damage)


def followed(hysteresis, drifts):
    ops.wipe()
    material(1, hysteresis, 1.0)
    ops.testUniaxialMaterial(1)
    return np.array([ops.setStrain(drift) or ops.getStress() for drift in drifts.tolist()])


class OpenSeesHouse:
    def __init__(self, shaken, layers, catalogue):
        ops.logFile(os.devnull, "-noEcho")
        self.shaken, self.numbers, self.places = shaken, Counter(), {}
        for makeup in makeups_of(shaken.plan, "given", catalogue):
            wall = makeup.wall
            offset = round(wall.midpoint[0] * wall.direction[1] - wall.midpoint[1] * wall.direction[0], 6)
            for name, hysteresis, number in materials_of(makeup, layers, catalogue):
                key = (name, wall.story, *wall.direction, offset)
                self.numbers[key] += number
                self.places[key] = wall, hysteresis

    def _between_floors(self, story, point, direction, tags, freedoms):
        self.last += 2
        for node, floor in ((self.last - 1, story - 1), (self.last, story)):
            ops.node(node, *(12 * float(at) for at in point))
            ops.rigidLink("beam", floor, node) if floor else ops.fix(node, 1, 1, 1)
        orient = (*direction, 0.0, -direction[1], direction[0], 0.0)
        ops.element(
            "zeroLength", self.last, self.last - 1, self.last, "-mat", *tags, "-dir", *freedoms, "-orient", *orient
        )
        return self.last

    def build(self):
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        self.last, self.heights, weights = 10, {}, self.shaken.weights
        for story in self.shaken.plan.stories:
            floor = lumped([w for w in weights if w.floor == story.number])
            mass = floor.lb / GRAVITY_IN_S2
            ops.node(story.number, *(12 * floor.centre).tolist(), "-mass", mass, mass, mass * (12 * floor.radius) ** 2)
        for story in self.shaken.plan.stories:
            above, tag = lumped([w for w in weights if w.floor >= story.number]), 1000 * story.number
            ops.uniaxialMaterial("Elastic", tag, -above.lb / (12 * story.height))
            ops.uniaxialMaterial("Elastic", tag + 1, -above.lb / (12 * story.height) * (12 * above.radius) ** 2)
            self._between_floors(story.number, above.centre, (1.0, 0.0), (tag, tag, tag + 1), (1, 2, 3))
        for tag, (key, (wall, h)) in enumerate(self.places.items(), 1):
            material(tag, h, self.numbers[key])
            element = self._between_floors(wall.story, wall.midpoint, tuple(map(float, wall.direction)), (tag,), (1,))
            self.heights[element] = 12 * wall.height
        ops.constraints("Transformation")
        ops.numberer("Plain")
        ops.system("FullGeneral")

    def first_period(self):
        self.build()
        return 2 * np.pi / np.sqrt(ops.eigen("-fullGenLapack", 1)[0])

    def peak_drift(self, motion, scale, limit, every=4, refine=1):
        """None for a collapse. The drifts are read after `every` few steps, to spare it Python's overhead."""
        self.build()
        ops.rayleigh(self.shaken.model.structure.damping, 0.0, 0.0, 0.0)
        for axis, ground in enumerate(motion.ground.T, 1):
            ops.timeSeries(
                "Path", axis, "-dt", motion.dt, "-values", *ground.tolist(), "-factor", scale * GRAVITY_IN_S2
            )
            ops.pattern("UniformExcitation", axis, axis, "-accel", axis)
        ops.test("NormDispIncr", 1e-5, 10, 5)  # 5 goes on after a miss
        ops.algorithm("Newton")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        steps, peak = refine * ida.steps_a_sample(self.shaken.model, motion), 0.0
        for _ in range(len(motion.ground) * steps // every):
            failed = ops.analyze(every, motion.dt / steps)
            peak = max(peak, *(abs(ops.basicDeformation(tag)[0]) / height for tag, height in self.heights.items()))
            if failed or peak > limit:
                return None
        return peak
