"""The kernels against the C library, SciPy's distributions and an independent solver."""

import json
import os
import platform
import re
import subprocess
import sys

import numba
import numpy as np
import pytest
from scipy import optimize, stats
from support import asce7_study, study

import bracewise
from bracewise.kernels import draws, elementary, simd
from bracewise.kernels.equilibrium import Springs, first_guess, solve
from bracewise.kernels.jit import LANES
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.diaphragms import SINGULAR
from bracewise.reliability.wind.arrays import stream_key, system_arrays


@numba.njit
def ours(x, angle):
    return elementary.expm1_and_exp(x), elementary.log(abs(x)), elementary.sine(angle)


def test_elementary_functions_match_the_c_library():
    rng = np.random.default_rng(1)
    for x in np.concatenate([rng.uniform(-200, 200, 500), 10.0 ** rng.uniform(-15, 0, 500) * rng.choice([-1, 1], 500)]):
        assert ours(x, 0.0)[0] == pytest.approx((np.expm1(x), np.exp(x)), rel=3e-15, abs=0)
        assert ours(x, 0.0)[1] == pytest.approx(np.log(abs(x)), rel=3e-15, abs=0)
    for x in rng.uniform(-np.pi / 2, np.pi / 2, 500):
        assert ours(1.0, x)[2] == pytest.approx(np.sin(x), rel=3e-15, abs=0)


def test_normals_are_normal_and_independent():
    a, b = np.empty((2, 1_000_000))
    draws.fill_normal(stream_key(1, "a"), 0, a)
    draws.fill_normal(stream_key(1, "b"), 0, b)
    assert stats.kstest(a, "norm").pvalue > 0.01
    assert stats.binomtest(int((a > 3.5).sum()), a.size, stats.norm.sf(3.5)).pvalue > 0.01
    for x, y in ((a, b), (a[1:], a[:-1]), (a**2, b**2), (a[1:] ** 2, a[:-1] ** 2)):
        assert abs(np.corrcoef(x, y)[0, 1]) < 0.004


@pytest.mark.parametrize("shape", [-0.33, 0.0, 0.2])
def test_gusts_follow_the_gev(shape):
    speeds = np.empty(200_000)
    draws.fill_gev(stream_key(1, "gust"), 0, 60.0, 8.0, shape, speeds)
    assert stats.kstest(speeds, stats.genextreme(-shape, 60, 8).cdf).pvalue > 0.01


@numba.njit
def solved(springs, loads):
    displacement = np.zeros((3, LANES))
    for lane in range(0, LANES, simd.WIDTH):
        p = simd.load(loads, 0, lane), simd.load(loads, 1, lane), simd.load(loads, 2, lane)
        for freedom, u in enumerate(solve(springs, lane, p, simd.filled(0.0), first_guess(springs, lane, p))):
            simd.store(displacement, freedom, lane, u)
    return displacement


def test_the_solver_is_compiled_to_vector_instructions():
    random_story(0)
    assembly = solved.inspect_asm(solved.signatures[0])
    assert not re.search(r"call.*\bexp", assembly)
    if platform.machine() == "x86_64":
        packed, scalar = (len(re.findall(rf"(?:mul|fn?madd\d+){kind}d\b", assembly)) for kind in "ps")
        assert packed > 10 * scalar


def test_results_hold_on_a_processor_without_wide_vectors():
    plans = [study({"bracing": "random"}), asce7_study(trials=2000)]
    script = (
        f"import bracewise; print([bracewise.run(p, db=None).wall_failure.probability.tolist() for p in {plans!r}])"
    )
    plainest = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    output = subprocess.run(
        [sys.executable, "-c", script], env=plainest, capture_output=True, text=True, check=True
    ).stdout
    for plan, theirs in zip(plans, json.loads(output), strict=True):
        assert bracewise.run(plan, db=None).wall_failure.probability.tolist() == pytest.approx(theirs, rel=1e-3)


def wall_forces(drift, system, strength, rate):
    x = np.abs(drift) * rate
    gypsum = np.interp(x, [0, 0.533, 1.5], [0, 100, 350]) + 1e-4 * x * 100 / 0.533
    return np.sign(drift) * strength * np.where(system == 0, -np.expm1(-x) + 1e-4 * x, gypsum)


def random_story(seed):
    """Walls at any angle, under loads from far below their capacity to far above it."""
    rng = np.random.default_rng(seed)
    count = rng.integers(3, 13)
    angle, (x, y) = rng.uniform(0, np.pi, count), rng.uniform(-1, 1, (2, count))
    rows = np.column_stack([np.cos(angle), np.sin(angle), x * np.sin(angle) - y * np.cos(angle)])
    if np.linalg.matrix_rank(rows, tol=SINGULAR) < 3:  # a study would refuse this plan
        return random_story(seed + 10**6)
    system = rng.integers(0, 2, count)
    strength = np.where(system == 0, 1000.0, 1.0)[:, None] * rng.lognormal(2, 0.7, (count, LANES))
    rate = np.where(system == 0, 3.3, 1.0)[:, None] * rng.lognormal(0, 0.3, (count, LANES))
    load = rng.normal(size=(3, LANES)) * 10 ** rng.uniform(1, 5.5, LANES)
    curves = system_arrays({name: built_in()[name] for name in ("wsp", "gypsum")}).curves
    springs = Springs(curves, rows, system, strength, rate, np.zeros_like(rate), np.zeros(3))
    return springs, load, solved(springs, load)


def test_every_trial_of_random_plans_ends_in_equilibrium():
    for seed in range(2000):
        (_, rows, system, strength, rate, _, _), load, displacement = random_story(seed)
        resisted = rows.T @ wall_forces(rows @ displacement, system[:, None], strength, rate)
        assert (np.linalg.norm(resisted - load, axis=0) < 2e-7 * np.linalg.norm(load, axis=0) + 2e-6).all(), seed


def by_nested_root_finding(rows, walls, load, fixed=()):
    """Slow but sure: with the later freedoms in balance, the force on this one rises with it, so bracket its root."""
    if len(fixed) == 3:
        return np.array(fixed)

    def unbalance(value):
        u = by_nested_root_finding(rows, walls, load, (*fixed, value))
        return (rows.T @ wall_forces(rows @ u, *walls) - load)[len(fixed)]

    reach = 1.0
    while unbalance(-reach) > 0 or unbalance(reach) < 0:
        reach *= 100
    return by_nested_root_finding(rows, walls, load, (*fixed, optimize.brentq(unbalance, -reach, reach, xtol=1e-9)))


def test_drifts_match_an_independent_solver_under_and_over_capacity():
    overloaded = 0
    for seed in range(20):
        (_, rows, system, strength, rate, _, _), load, displacement = random_story(seed)
        drift = rows @ by_nested_root_finding(rows, (system, strength[:, 0], rate[:, 0]), load[:, 0])
        overloaded += np.abs(drift).max() > 100
        assert rows @ displacement[:, 0] == pytest.approx(drift, abs=1e-4 * np.abs(drift).max())
    assert 3 <= overloaded <= 15


def test_a_story_without_a_solution_is_marked():
    curves = system_arrays({"wsp": built_in()["wsp"]}).curves
    springs = Springs(curves, np.eye(3), np.zeros(3, np.int64), *np.ones((3, 3, LANES)), np.zeros(3))
    load = np.full((3, LANES), 0.5)
    load[0, 7] = np.nan
    assert np.flatnonzero(np.isnan(solved(springs, load)).any(axis=0)).tolist() == [7]


def test_a_kernel_compiled_ahead_is_loaded_and_not_compiled_again():
    script = """
import numpy as np
from bracewise.kernels.ahead import compile_ahead
from bracewise.kernels.binning import _bin_speeds as kernel, speed_bins
arguments = np.ones((1, 1)), np.ones((1, 1), np.int64)
print(compile_ahead(kernel, *arguments), speed_bins(np.full((1, 1), 1e9), 1).item())
print(sum(kernel.stats.cache_hits.values()), compile_ahead(kernel, *arguments))"""
    environment = os.environ | {"BRACEWISE_CACHE": "cache"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["True", "895", "1", "False"]
