"""The pushover of a house as built, against other solvers of the same springs."""

from functools import cache

import numpy as np
import pytest
from plates import by_opensees, by_root_finding, ours, plates
from support import needs_opensees, study

from bracewise.flows.job import load_job
from bracewise.reliability.wind.engine import engine_of

SEEDS = range(12)
FINISHES = [[], ["gypsum"], ["gypsum", "stucco"], ["wood-siding"], ["plaster", "wood-siding"]]
SHEATHINGS = ["osb-3/8-6d-6in", "osb-7/16-8d-2in", "wsp-15/32-8d-4in"]


@cache
def random_engine(seed):
    """Every other plan is nearly open at one end, and so twists hard."""
    rng = np.random.default_rng(seed)
    width, depth = rng.uniform(20, 70), rng.uniform(16, 40)
    corners = [[0, 0], [width, 0], [width, depth], [0, depth]]
    ends = [(corners[i], corners[(i + 1) % 4]) for i in range(4)]
    ends += [sorted((rng.uniform(0.1, 0.9, (2, 2)) * [width, depth]).tolist()) for _ in range(rng.integers(0, 3))]
    shares = rng.uniform(0.1, 1, len(ends))
    shares[1] *= 0.1 ** (seed % 2)
    walls = [
        {"name": f"w{i}", "from": a, "to": b, "method": "WSP", "braced": float(share * np.hypot(*np.subtract(a, b)))}
        | {"sheathing": SHEATHINGS[rng.integers(3)], "finish": FINISHES[rng.integers(5)]}
        for i, ((a, b), share) in enumerate(zip(ends, shares, strict=True))
    ]
    house = {"walls": walls, "story_height": 9, "roof": {"pitch": "8:12", "ridge": "x"}}
    loads = {"model": "asce7", "exposure": "B", "torsion": seed % 3 == 0}
    return engine_of(load_job(study(house, loads=loads)).cases[0], seed)


def rows(engine, query):
    return engine.places.query(query).index


@pytest.mark.parametrize("seed", SEEDS)
@needs_opensees
def test_collapse_agrees_with_opensees(seed):
    engine = random_engine(seed)
    speeds, z, _ = ours(engine)
    for trial in range(3):
        theirs = [(plate.axis, by_opensees(plate) / plate.shear_per_mph2) for plate in plates(engine, z[:, trial], 1)]
        least = [min(squared for along, squared in theirs if along == axis) for axis in (0, 1)]
        assert speeds[rows(engine, "level == 'link racking'"), trial] ** 2 == pytest.approx(least, rel=0.01)


@pytest.mark.parametrize("seed", SEEDS[1:6])
def test_every_limit_state_agrees_with_small_steps(seed):
    engine = random_engine(seed)
    speeds, z, _ = ours(engine)
    collapse, walls = np.inf, np.full((len(engine.springs), 2), np.inf)
    for plate in plates(engine, z[:, 0], 1):
        loads, drifts = by_root_finding(plate)
        squared = np.maximum.accumulate(loads) / plate.shear_per_mph2
        collapse = min(collapse, squared[-1])
        for wall, (_, _, own_drifts, forces) in enumerate(plate.springs):
            limits = 9 * 12 / 400, own_drifts[forces.argmax()]
            walls[wall] = np.minimum(walls[wall], np.interp(limits, np.maximum.accumulate(drifts[:, wall]), squared))
    (house,) = speeds[rows(engine, "level == 'house' and limit_state == 'collapse'"), 0]
    assert house == pytest.approx(np.sqrt(collapse), rel=0.003)
    by_wall = speeds[rows(engine, "level == 'wall' and limit_state in ('drift', 'strength')"), 0]
    assert by_wall == pytest.approx(np.sqrt(walls.ravel()), rel=0.01)


def test_no_path_is_lost():
    assert [ours(random_engine(seed), 4096)[2] for seed in SEEDS] == [0] * len(SEEDS)
