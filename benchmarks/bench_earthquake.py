"""The colonial's collapse analysis against OpenSeesPy: the same springs, time step and search, on one core.

Needs the `bench` and `p695` extras. OpenSeesPy takes many minutes: an argument N takes only every Nth motion.
"""

import sys
import time
from pathlib import Path

import numpy as np

from bracewise.examples import EXAMPLES
from bracewise.flows.job import load_job
from bracewise.reliability.earthquake import risk
from bracewise.reliability.earthquake.model import shaken_house
from bracewise.reliability.earthquake.spec import DAMPING
from bracewise.reliability.seismic import ida
from bracewise.reliability.seismic.records import far_field

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from shaken import OpenSeesHouse

LIMIT = 0.07


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments).collapse, time.process_time() - start


if __name__ == "__main__":
    job, records = load_job(EXAMPLES / "colonial.toml"), far_field()
    house = shaken_house(job.cases[0].plan, "given", job.study.all_layers, job.catalogue, DAMPING, True)
    other, intensity = (
        OpenSeesHouse(house, job.study.all_layers, job.catalogue),
        records.intensity(risk.code_period(house)),
    )
    motions, scale = ida.motions(records, 2)[:: int(sys.argv[1]) if sys.argv[1:] else 1], risk.SEARCH_G / intensity
    ida.trace(house.model, motions[0], scale, LIMIT)  # loads the kernels
    runs = []
    for motion in motions:  # in turn, so that both meet the same load on the machine
        ours = timed(ida.trace, house.model, motion, scale, LIMIT)
        runs.append([*ours, *timed(ida.search, lambda at, m=motion: other.peak_drift(m, at, LIMIT), scale)])
        print(motion.name, np.round(runs[-1], 2), file=sys.stderr)
    (ours, theirs), (fast, slow) = intensity * np.median(runs, axis=0)[::2], np.sum(runs, axis=0)[1::2]
    print(f"{len(motions)} motions: {fast:.2f} s against {slow:.0f} s, {slow / fast:.0f} times.")
    print(f"S_CT {ours:.3f} g against {theirs:.3f} g")
