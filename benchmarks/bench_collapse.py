"""A 44-record collapse analysis against OpenSeesPy: the same model, time step and search, on one core.

Needs the `bench` and `p695` extras, and takes about a minute for each archetype.
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from bracewise.common.units import GRAVITY_IN_S2
from bracewise.examples import EXAMPLES
from bracewise.flows.job import load_job
from bracewise.reliability.seismic import ida
from bracewise.reliability.seismic.design import design
from bracewise.reliability.seismic.model import build_model

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from shaken import material

LIMIT = 0.07


def opensees_drift(plan, model, motion, scale):
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for piers, mass in zip(plan.piers, model.structure.mass, strict=True):
        ops.node(piers.story, 0.0, "-mass", float(mass))
        material(piers.story, piers.hysteresis, piers.number)
        ops.element("zeroLength", piers.story, piers.story - 1, piers.story, "-mat", piers.story, "-dir", 1)
    ops.rayleigh(model.structure.damping, 0.0, 0.0, 0.0)
    ops.timeSeries(
        "Path", 1, "-dt", motion.dt, "-values", *motion.ground[:, 0].tolist(), "-factor", scale * GRAVITY_IN_S2
    )
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    stories = [piers.story for piers in plan.piers]
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-5, 10, 5)  # 5 goes on after a miss: its SAWS has jumps that Newton cannot settle
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    steps, peak = ida.steps_a_sample(model, motion), 0.0
    for _ in range(len(motion.ground) * steps):
        failed = ops.analyze(1, motion.dt / steps)
        peak = max(
            peak, *(abs(ops.nodeDisp(s, 1) - ops.nodeDisp(s - 1, 1)) / (12 * plan.story_height) for s in stories)
        )
        if failed or peak > LIMIT:
            return None
    return peak


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def measure(job, name):
    archetype = next(each for each in job.study.archetype if each.name == name)
    plan = design(archetype, job.study.catalogue)
    model, motions = build_model(plan), ida.motions(job.gathered["collapse"], 1)
    intensity = job.gathered["collapse"].intensity(plan.period)
    scale = archetype.hazard.maximum_considered(plan.period) / intensity
    ida.trace(model, motions[0], scale, LIMIT)  # loads the kernels
    # Record by record in turn, so that both meet the same load on the machine.
    runs = np.array(
        [
            [
                *timed(lambda m=m: ida.trace(model, m, scale, LIMIT).collapse),
                *timed(lambda m=m: ida.search(lambda at: opensees_drift(plan, model, m, at), scale).collapse),
            ]
            for m in motions
        ]
    )
    (ours, theirs), (fast, slow) = intensity * np.median(runs[:, ::2], axis=0), runs[:, 1::2].sum(axis=0)
    print(
        f"{name}: {fast:.2f} s against {slow:.1f} s, {slow / fast:.0f} times. S_CT {ours:.2f} g against {theirs:.2f} g"
    )


if __name__ == "__main__":
    ops.logFile(os.devnull, "-noEcho")
    jobs = [load_job(EXAMPLES / f"{name}.toml") for name in ("jalali-2013", "sip-pilot")]
    for archetype_name in sys.argv[1:] or ("B1", "E5", "E5-pinching4"):
        measure(jobs[archetype_name.islower()], archetype_name)
