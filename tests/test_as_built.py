"""A house as built, against hand calculations, and its two ways of simulating against each other."""

import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from built_houses import ROOF, box, case_of, cases_of, nominal, opening, panel, random_house, study, wall
from scipy import integrate, stats

import bracewise
from bracewise.reliability.as_built.yardstick import yardstick_probability
from bracewise.reliability.walls.house import Scatter
from bracewise.reliability.wind import simulation
from bracewise.reliability.wind.engine import engine_of
from bracewise.stations.mapped import MappedWind

OSB, BOARD = "osb-3/8-6d-6in", "gypsum-1/2-7in"
Q = 0.00256 * 0.70 * 0.85  # exposure B, at 1 mph
# On a 24 ft wall 8 ft high these leave pieces of 2, 6 and 8 ft, which count as 1, 6 and 8.
WINDOWS = [opening(2, 3), opening(11, 5)]
STATES = ["drift", "strength", "collapse", "uplift", "destruction"]


def west_of(case, story=1):
    return next(makeup for makeup in case.makeups(story) if makeup.wall.name == "west")


def layers(west, story=1, **house):
    return west_of(case_of(box(west=west, **house)), story).layers


@pytest.mark.parametrize(
    ("methods", "expected"),
    [
        ("CS-WSP CS-G", {OSB: 15, "gypsum": 15}),
        ("WSP BV-WSP", {OSB: 14, "gypsum": 15}),
        ("GB LIB", {BOARD: 28}),
        ("PCP", {"stucco": 14, "gypsum": 15}),
        ("DWB SFB PBS HPS", {OSB: 14 * 1.6 / 2.5, "gypsum": 15}),
        ("CS-SFB", {OSB: 15 * 1.6 / 2.5, "gypsum": 15}),
    ],
)
def test_each_methods_lengths(methods, expected):
    for method in methods.split():
        assert layers({"method": method, "openings": WINDOWS, "hold_downs": True}) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("west", "expected"),
    [
        ({"method": "WSP", "panels": [panel(5, 3), panel(16, 4)]}, {OSB: 0.8 * (2.25 + 4), "gypsum": 12}),
        ({"method": "WSP", "panels": []}, {"gypsum": 12}),
        ({"method": "WSP", "panels": [panel(5, 4), panel(16, 8, "GB")]}, {OSB: 3.2, BOARD: 12.8, "gypsum": 12}),
        ({"panels": [panel(0, 2, "CS-PF")]}, {OSB: 3 + 0.8 * 14, "gypsum": 12}),
        ({"panels": [panel(5, 3, "PFG")]}, {OSB: 4.5 + 0.8 * (1 + 2.25 + 8), "gypsum": 12}),
        ({"method": "WSP", "panels": [panel(0, 2, "PFH"), panel(5, 3, "ABW")]}, {OSB: 8, "gypsum": 12}),
        ({"method": "PFH", "panels": [panel(5, 3), panel(8, 3)]}, {OSB: 8, "gypsum": 12}),
        ({"sheathing": "osb-7/16-8d-4in", "finish": ["plaster"] * 2}, {"osb-7/16-8d-4in": 12, "plaster": 24}),
        ({"finish": []}, {OSB: 12}),
        ({"method": "partition"}, {"gypsum": 2 * 0.5 * 15}),
        ({"openings": None}, {OSB: 19.2, "gypsum": 19.2}),
        ({"openings": None, "braced": 2}, {OSB: 1.6, "gypsum": 1.6}),
    ],
)
def test_panels_portals_and_finishes(west, expected):
    assert layers({"openings": WINDOWS} | west) == pytest.approx(expected)


def test_a_portal_across_the_edge_of_a_block_counts_in_full():
    blocks = [{"from": [0, 0], "to": [40, 12]}, {"from": [0, 12], "to": [40, 24], "stories": 1}]
    for method, expected in (("PFG", 4.5), ("ABW", 4)):
        west, mid = {"method": "WSP", "panels": [panel(11, 3, method)]}, wall("mid", [0, 12], [40, 12])
        makeups = case_of(box(west=west, stories=2, blocks=blocks, extra=[mid])).makeups(1)
        assert sum(m.layers.get(OSB, 0) for m in makeups if "west" in m.wall.name) == pytest.approx(expected)


def test_restraint_and_height_by_story():
    found = [layers({"openings": WINDOWS}, story, stories=3, story_height=[16, 10, 8])[OSB] for story in (1, 2, 3)]
    assert found == pytest.approx([0.5 + 4.5 + 8, 0.9 * (0.8 + 6 + 8), 0.8 * 15])
    curve = engine_of(case_of(box(every={"finish": []}, story_height=10)), 1).walls.iloc[0]
    assert (curve.peak_drift_in, curve.peak_lb) == pytest.approx((1.67 * 10 / 8, 675.675 * 0.8 * 24))


def test_a_bracing_rule_stands_for_the_pieces_of_walls_that_are_not_drawn():
    assert layers({}, bracing=0.1) == pytest.approx({OSB: 1.92, "gypsum": 1.92})
    assert layers({"braced": 10}, bracing=0.1)[OSB] == pytest.approx(8)
    assert layers({"openings": WINDOWS}, bracing=0.1)[OSB] == pytest.approx(12)
    shares = np.array([0.16, 0.3, 0.6, 0.8, 1])
    trials = bracewise.run(study(box(bracing="random")), db=None).trials.query("wall == 'west'")
    drawn = trials.braced_ft.value_counts(normalize=True).sort_index()
    assert drawn.index.tolist() == pytest.approx(24 * shares) and drawn.tolist() == pytest.approx([0.2] * 5, abs=0.05)
    assert layers({}, bracing="random")[OSB] == pytest.approx(0.8 * 24 * shares.mean())


def test_each_assumption_is_a_key():
    assumed = {"restraint": [0.5, 0.6, 0.7], "partition": 0.25, "other_boards": 0.4, "let_in_bracing": 0.3}
    assert [layers({}, n, stories=3, assumed=assumed)[OSB] for n in (1, 2, 3)] == pytest.approx([16.8, 14.4, 12])
    assert layers({"method": "partition"}, assumed=assumed) == pytest.approx({"gypsum": 12})
    assert layers({"method": "SFB"}, assumed=assumed)[OSB] == pytest.approx(4.8)
    assert layers({"method": "LIB"}, assumed=assumed) == pytest.approx({BOARD: 7.2})
    assert (
        nominal(box(roof=ROOF | {"shape": "hip"}, assumed={"hip_zones": "end"}))["uplift"] == nominal(box())["uplift"]
    )


def by_hand(plf, length=24):
    """The speed at which an end wall of the box, under a flexible 12:12 roof, carries this much."""
    return math.sqrt(plf * length / (Q * ((1.17 * 6 + 0.93 * 14) * 4 + (0.8 * 6 + 0.64 * 14) * 12)))


def steep(**every):
    return box(every={"hold_downs": True, **every}, diaphragm="flexible", roof={"pitch": 45, "ridge": "x"})


def test_a_users_layer_gives_the_speeds_worked_by_hand():
    own, house = {"mine": {"curve": [[0.48, 200], [2, 500], [6, 100]]}}, steep(sheathing="mine", finish=[])
    speeds = nominal(house, layers=own)
    assert [speeds["drift"], speeds["collapse"]] == pytest.approx([by_hand(100), by_hand(500)], rel=1e-3)
    assert speeds["strength"] == pytest.approx(by_hand(500), rel=0.01)  # it is read between the pushover's steps
    si = [[25.4 * drift, plf * 0.0145939] for drift, plf in own["mine"]["curve"]]
    Path("mine.toml").write_text(f'units = "si"\n[layers.mine]\ncurve = {si}')
    assert nominal(house, include="mine.toml") == pytest.approx(speeds, rel=1e-5)
    with pytest.raises(bracewise.InputError, match="'mine' is defined twice"):
        case_of(house, layers=own, include="mine.toml")


def test_layers_and_systems_of_one_name_are_kept_apart():
    systems, own = {"gypsum": {"curve": [[1, 300], [3, 0]]}}, {"gypsum": {"curve": [[1, 50], [3, 0]]}}
    both = steep(system="gypsum", finish="gypsum")
    assert nominal(both, systems=systems, layers=own)["collapse"] == pytest.approx(by_hand(350), rel=1e-3)
    assert nominal(steep(system="gypsum", finish=[]), systems=systems)["collapse"] == pytest.approx(
        by_hand(300), rel=1e-3
    )
    assert nominal(box(), systems=systems) == nominal(box())


def in_si(value, key=None):
    if isinstance(value, dict):
        return {name: in_si(each, name) for name, each in value.items()}
    if isinstance(value, list):
        return [in_si(each, key) for each in value]
    lengths = ("from", "to", "at", "width", "height", "length", "story_height", "spacing", "overhang")
    scale = 0.3048 if key in lengths else {"dead": 0.04788026, "strength": 0.004448222}.get(key)
    return value * scale if scale else value


OWN_ROOF = ROOF | {"connection": {"strength": 900, "variation": 0.2}, "spacing": 4, "dead": 20, "overhang": 2}


def test_si_units_give_the_same_house():
    for house in (random_house(3), box(roof=OWN_ROOF)):
        expected = nominal(house, {"elevation": 1000})
        assert nominal(in_si(house), {"elevation": 304.8}, units="si") == pytest.approx(expected, rel=1e-5)
    typed = box(story_height="8 ft", west={"openings": [opening("2'", "36 in", "1500 mm")]})
    assert case_of(typed, units="si").plan.story(1).walls[0].openings[0].span == pytest.approx((2, 5))


@pytest.mark.parametrize(
    ("house", "area", "resistance"),
    [
        (box(), 1.25 * 9 + 0.71 * 3 + 1.77, 12 * 13 + 415 / 2),
        (box(enclosure="partial"), 1.62 * 9 + 1.08 * 3 + 1.77, 12 * 13 + 415 / 2),
        (box(roof=ROOF | {"pitch": 20, "connection": "clip"}), 1.25 * 9 + 0.87 * 3 + 1.77, 12 * 13 + 1212 / 2),
        (box(roof=ROOF | {"shape": "hip", "connection": "strap"}), 0.87 * 9 + 0.55 * 3 + 1.39, 12 * 13 + 1643 / 2),
        (box(roof=ROOF | {"ridge": "y", "overhang": 0}), 1.25 * 15 + 0.71 * 5, 12 * 20 + 415 / 2),
        (box(roof=OWN_ROOF), 1.25 * 9 + 0.71 * 3 + 1.77 * 2, 20 * 14 + 900 / 4),
    ],
)
def test_uplift_by_hand(house, area, resistance):
    speeds = nominal(house)
    assert speeds["uplift"] == pytest.approx(math.sqrt(resistance / area / Q))
    assert speeds["destruction"] == min(speeds["uplift"], speeds["collapse"])


def lognormal(*variations):
    deviation = math.sqrt(sum(math.log1p(v**2) for v in variations))
    return stats.lognorm(deviation, scale=math.exp(-(deviation**2) / 2))


def normal_points(count=40):
    z, weights = np.polynomial.hermite_e.hermegauss(count)
    return z, weights / weights.sum()


def chance_in_50_years(speed):
    """Of the climate { 50 = 90, 700 = 115 }."""
    return -np.expm1(-np.exp(-(speed - 90) / 25 * math.log(14)))


def test_the_chance_of_uplift_against_quadrature():
    z, w = normal_points()
    dead, nails, load = (
        d.median() * np.exp(d.args[0] * z) for d in (lognormal(0.1), lognormal(0.25), lognormal(0.19, 0.16, 0.18))
    )
    held = 156 * dead[:, None, None] + 207.5 * nails[:, None]
    run = bracewise.run(study(box(), climate={"return_levels": {50: 90, 700: 115}}, trials=4000), db=None)
    (verdict,) = run.house_verdicts.itertuples()
    uplift = run.house_failure.set_index("limit_state").probability["uplift"]
    for found, area in ((uplift, 15.15), (verdict.breached_probability, 19.59)):
        expected = np.einsum("ijk,i,j,k", chance_in_50_years(np.sqrt(held / (0.62 * Q * area * load))), w, w, w)
        assert found == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("bias", [0.62, 1])
def test_the_yardstick_against_quadrature(bias):
    load, ratio = lognormal(0.14, 0.16, 0.18), lognormal(0.2, 0.15)
    z, w = normal_points()

    def given_load(factor):
        speeds = 115 * np.sqrt(1.34 * ratio.median() * np.exp(ratio.args[0] * z) / (bias * factor))
        return load.pdf(factor) * (chance_in_50_years(speeds) @ w)

    found = yardstick_probability(MappedWind({50: 90, 700: 115}), 50, Scatter(), bias, load.args[0])
    assert found == pytest.approx(integrate.quad(given_load, 0.1, 8)[0], rel=0.01)


def test_without_scatter_every_house_fails_at_its_nominal_speed():
    house = box(scatter=False, east={"system": "wsp"}, every={"braced": 4})
    loads = {"scatter": False, "bias": 0.8}
    run = bracewise.run(study(house, loads, trials=200, climate={"return_levels": {50: 90, 700: 115}}), db=None)
    speeds = run.failure_speeds.set_index("limit_state")
    assert speeds.median_mph.to_dict() == pytest.approx((speeds.nominal_mph / 0.8**0.5).to_dict(), rel=0.01)
    chances = run.house_failure.set_index("limit_state").probability
    assert chances.to_dict() == pytest.approx(chance_in_50_years(speeds.median_mph).to_dict(), rel=0.02)


@pytest.mark.parametrize(
    ("key", "variation", "state", "plf"), [("force", 0.2, "collapse", 500), ("drift", 0.25, "drift", 100)]
)
def test_the_scatter_of_the_layers_is_lognormal_with_mean_one(key, variation, state, plf):
    house = steep(sheathing="mine", finish=[]) | {
        "scatter": {name: 0 for name in ("force", "drift", "wall") if name != key}
    }
    source = study(
        house, {"scatter": False, "bias": 1}, layers={"mine": {"curve": [[1.2, 500], [6, 100]]}}, trials=4000
    )
    curve = bracewise.run(source, db=None).fragility.query("story.isna() and limit_state == @state")
    factor = (curve.speed_mph / by_hand(plf)) ** 2
    expected = lognormal(variation).cdf(factor) if key == "force" else lognormal(variation).sf(1 / factor)
    assert curve.probability.to_numpy() == pytest.approx(expected, abs=0.04)


def test_each_walls_strength_scatters_apart():
    engine = engine_of(case_of(steep(sheathing="osb-7/16-8d-6in", finish=[]), {"scatter": False, "bias": 1}), 1)
    climate = MappedWind({1: 2000, 10**6: 2001})
    _, kept = engine.count(climate, 50, range(4000), 4000)
    assert (kept.workmanship.mean(), kept.workmanship.std()) == pytest.approx((1, 0.15), abs=0.01)
    assert abs(np.corrcoef(kept.workmanship[:2])[0, 1]) < 0.05


STORMY = {"return_levels": {10: 110, 50: 160, 700: 220}}


@pytest.mark.parametrize("seed", [0, 4, 5])
def test_fragility_agrees_with_counting_in_every_view(seed):
    runs = [
        bracewise.run(study(random_house(seed), {"method": method}, climate=STORMY, trials=3000), db=None)
        for method in ("fragility", "counting")
    ]
    assert [run.cases.unconverged.item() <= 3 for run in runs] == [True, True]
    for view in ("house_failure", "story_failure", "wall_failure"):
        a, b = (run[view] for run in runs)
        assert set(a.limit_state) == set(STATES) and a.probability.max() > 0.2
        error = np.hypot(a.ci_high - a.ci_low, b.ci_high - b.ci_low) / 3.92
        assert (abs(a.probability - b.probability) <= 4 * error).all()


def test_threads_and_a_repeat_change_nothing():
    house = in_si(random_house(0))
    house["blocks"][0]["roof"] = in_si(OWN_ROOF)
    house["walls"][0] |= {"finish": "mine"}
    own = {"layers": {"mine": {"curve": [[10, 2], [40, 3]]}}, "climate": {"return_levels": {50: 40, 700: 51}}}
    source = study(house, {"edition": "7-22", "elevation": 900, "bias": 0.7}, units="si", **own)
    first = bracewise.run(source, threads=1)
    for other in (bracewise.run(source, threads=3, db=None), bracewise.repeat()):
        for view in ("house_verdicts", "wall_failure", "wall_demand", "fragility", "weak_links", "trials"):
            pd.testing.assert_frame_equal(*(r[view].drop(columns="run_id") for r in (first, other)), check_exact=True)


def test_precision_stops_a_run_early_or_says_that_it_did_not():
    run = bracewise.run(study(box(), precision=0.2, trials=80_000), db=None)
    rows = run.house_failure
    assert run.cases.trials.item() < 80_000 and ((rows.ci_high - rows.ci_low) / 2 <= 0.2 * rows.probability).all()
    assert any("did not reach" in line for line in bracewise.run(study(box(), precision=0.001), db=None).warnings)


def test_a_case_survives_pickling():
    (case,), climate = cases_of(random_house(4)), MappedWind(STORMY["return_levels"])
    fresh = pickle.dumps(case)
    expected = simulation.simulate(case, climate, range(300), 1).tally
    for data in (fresh, pickle.dumps(case)):
        np.testing.assert_equal(
            tuple(simulation.simulate(pickle.loads(data), climate, range(300), 1).tally), tuple(expected)
        )
