"""The two hysteresis models, and the integrator that shakes them."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lsim
from support import SHARED, needs_shared

import bracewise
from bracewise.kernels import dynamics
from bracewise.reliability.seismic.model import spring_of
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.hysteresis import Pinching4, Saws

TRACES = SHARED / "reference/opensees/traces"
PIERS = [name for name, system in built_in().items() if system.hysteresis]


def from_opensees(entry):
    a = entry["opensees_args"]
    if entry["material"] == "SAWS":
        return Saws(**dict(zip(("f0", "fi", "du", "k0", "r1", "r2", "r3", "r4", "alpha", "beta"), a, strict=True)))
    points = np.abs(a[:16]).reshape(2, 4, 2)[..., ::-1].tolist()
    ratios = {"r_disp": a[16:22:3], "r_force": a[17:22:3], "u_force": a[18:22:3]}
    damage = {"gamma_k": a[22:27], "gamma_d": a[27:32], "gamma_f": a[32:37], "gamma_e": a[37], "damage": a[38]}
    return Pinching4(envelope=points[0], negative_envelope=points[1], **ratios, **damage)


@needs_shared
@pytest.mark.parametrize(
    "name", ["saws_wallB", "saws_wallE", "saws_woodlike", "p4_wallE", "p4_asym_energy", "p4_asym_cycle"]
)
def test_cyclic_protocol_matches_opensees(name):
    model = from_opensees(json.loads((TRACES / "parameters.json").read_text())[name])
    drift, theirs = pd.read_csv(TRACES / f"{name}_curee.csv").to_numpy().T.copy()
    ours = dynamics.follow(*spring_of(model), drift)
    assert np.trapezoid(ours, drift) == pytest.approx(np.trapezoid(theirs, drift), rel=0.05)
    turns, reached, checked = np.flatnonzero(np.diff(np.sign(np.diff(drift)))) + 1, {1: 0.25, -1: 0.25, 0: 0}, 0
    for start, end in zip([0, *turns], turns, strict=False):
        way = np.sign(drift[end])
        if way * drift[end] > reached[way] + 1e-9:
            reached[way], checked = way * drift[end], checked + 1
            assert (way * ours[start : end + 1]).max() == pytest.approx((way * theirs[start : end + 1]).max(), rel=0.03)
    assert checked >= 8


@pytest.mark.parametrize("name", PIERS)
def test_a_push_follows_the_backbone(name):
    model = built_in()[name].hysteresis
    drifts, forces = np.array(model.backbone).T.copy()
    assert dynamics.follow(*spring_of(model), drifts)[2:] == pytest.approx(forces[2:], abs=1e-9)  # a zero force rounds
    assert dynamics.follow(*spring_of(model), -drifts)[2:] == pytest.approx(-forces[2:], abs=1e-9)


@pytest.mark.parametrize("name", PIERS)
def test_random_walks_are_continuous_bounded_and_dissipate(name):
    model, rng = built_in()[name].hysteresis, np.random.default_rng(3)
    peak_drift, peak = max(model.backbone, key=lambda point: point[1])
    for _ in range(20):
        turns = np.r_[0, rng.normal(size=40) * np.linspace(0.02, 0.8, 40)] * peak_drift
        drift = np.interp(np.arange(0, 40, 1 / 400), np.arange(41), turns)
        force = dynamics.follow(*spring_of(model), drift)
        assert np.abs(force).max() <= 1.001 * peak
        assert (np.abs(np.diff(force)) <= 2 * model.stiffness * np.abs(np.diff(drift)) + 1e-3 * peak).all()
        assert np.trapezoid(force, drift) > 0


def oscillator(period, damping):
    w, one = 2 * np.pi / period, np.ones(1)
    parameters = np.full((1, dynamics.PARAMETERS), w * w)
    shaken = np.array([[1.0], [0.0]])
    return dynamics.Structure(
        one, shaken, np.ones((1, 1)), np.array([dynamics.LINEAR]), parameters, one, one, 2 * damping * w
    )


@pytest.mark.parametrize("period", [0.2, 1.0])
def test_linear_oscillator_and_spectrum_match_the_exact_solution(period):
    time, w = np.arange(0, 10, 0.005), 2 * np.pi / period
    ground = 100 * np.random.default_rng(1).normal(size=len(time)) * np.sin(time * np.pi / 10)
    exact = np.abs(lsim(([-1], [1, 0.1 * w, w * w]), ground, time)[1]).max()
    outcome, peak, _ = dynamics.shake(oscillator(period, 0.05), np.c_[ground, ground], 0.005, 4, 1.0, 1e9)
    assert (outcome, peak) == (dynamics.SURVIVED, pytest.approx(exact, rel=0.005))
    assert dynamics.spectrum(ground, 0.005, np.array([period]), 0.05)[0] == pytest.approx(exact * w * w, rel=1e-6)


def test_a_step_too_long_to_converge_is_subdivided_or_reported():
    sudden = np.full((50, 2), 1000.0)
    outcome, peak, _ = dynamics.shake(oscillator(0.05, 0.0), sudden, 0.05, 1, 1.0, 1e9)
    assert (outcome, peak) == (dynamics.SURVIVED, pytest.approx(2000 / (2 * np.pi / 0.05) ** 2, rel=0.02))
    assert dynamics.shake(oscillator(1e-6, 0.0), sudden * 1e12, 0.05, 1, 1.0, 1e9)[0] == dynamics.UNCONVERGED


@pytest.mark.parametrize(
    ("change", "message"),
    [({"fi": 9000}, "under `f0`"), ({"r2": 0.1}, "r2"), ({"k0": -1}, "k0"), ({"r4": 0.9}, "passes over the peak")],
)
def test_impossible_parameters_are_refused(change, message):
    saws = built_in()["wood-8d-6in"].saws.model_dump() | change
    with pytest.raises(bracewise.InputError, match=message):
        bracewise.systems({"systems": {"mine": {"pier_length": 8, "saws": saws}}})
