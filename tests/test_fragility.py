"""Fragility against counting and quadrature, and the tables that rest on it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import EXAMPLES, asce7_study, box_walls, cli, study, wall

import bracewise
from bracewise.reliability.calibration.target import representative_house

LINEAR = {"linear": {"curve": [[100, 100_000]], "scatter": 0.2}}  # 1,000 plf an inch
LOPSIDED = [*box_walls(), wall("inner", [12, 0], [12, 24], "gypsum"), wall("angled", [30, 24], [40, 10], braced=4)]
MANY = [*box_walls(braced=3), *(wall(f"x{x}", [x, 0], [x, 24], braced=0.2 + x / 50) for x in range(2, 30, 2))]


@pytest.mark.parametrize(
    "plan",
    [
        asce7_study(
            {"walls": LOPSIDED, "stories": 2, "bracing": "random"}, {"years": 50, "exposure": "C", "torsion": True}
        ),
        asce7_study({"walls": box_walls(braced=4), "diaphragm": "beam"}, {"years": 50}),
        study({"walls": LOPSIDED, "stories": 2}),
        asce7_study({"walls": MANY}, {"years": 50, "exposure": "C"}),
    ],
)
def test_fragility_agrees_with_counting(plan):
    integrated, counted = (
        bracewise.run(plan | {"loads": plan["loads"] | {"method": method}}, trials=trials, seed=seed, db=None)
        for method, trials, seed in (("fragility", 10_000, 1), ("counting", 200_000, 2))
    )
    for view in ("wall_failure", "story_failure", "house_failure"):
        a, b = integrated[view], counted[view]
        assert (set(a.method), set(b.method)) == ({"fragility"}, {"counting"})
        spread = np.hypot(a.ci_high - a.ci_low, b.ci_high - b.ci_low) / (2 * 1.96)
        assert ((a.probability - b.probability).abs() < 3.5 * spread).all()
    assert integrated.cases.unconverged.sum() == 0 and counted.wall_failure.probability.max() > 0.05


def lognormal_wall(length, scatter):
    """A tributary line with a linear curve: its failure speed is lognormal. Gives its median and deviation."""
    house = {
        "walls": box_walls(60, 60, system="linear", braced=length),
        "roof": {"pitch": 0, "ridge": "x"},
        "diaphragm": "flexible",
    }
    load = 0.00256 * 0.70 * 0.85 * 4.5 * (7.2 * 1.04 + 22.8 * 0.69)
    force, coefficients = np.log1p(0.2**2), np.log1p(np.square([0.19, 0.16, 0.18])).sum() * scatter
    log_median = (np.log(length * 270 / load) - 0.0699 - force / 2 + coefficients / 2) / 2
    return (
        asce7_study(house, {"scatter": scatter}, systems=LINEAR),
        np.exp(log_median),
        np.sqrt(0.3738**2 + force + coefficients) / 2,
    )


def by_quadrature(median, deviation, gev=(70, 8, -0.1), years=1):
    z = np.linspace(-10, 10, 20001)
    location, scale, shape = gev
    exceeded = -np.expm1(years * stats.genextreme(-shape, location, scale).logcdf(median * np.exp(deviation * z)))
    return np.trapezoid(stats.norm.pdf(z) * exceeded, z)


@pytest.mark.parametrize(("length", "scatter"), [(32, False), (57, True)])
def test_one_in_a_million_comes_within_five_percent(length, scatter):
    plan, median, deviation = lognormal_wall(length, scatter)
    exact = by_quadrature(median, deviation)
    assert 2e-7 < exact < 5e-6
    run = bracewise.run(plan, trials=100_000)
    west = run.wall_failure.query("wall == 'west' and limit_state == 'drift'").iloc[0]
    assert west.probability == pytest.approx(exact, rel=0.05)
    assert abs(west.probability - exact) < west.ci_high - west.ci_low
    curve = run.fragility.query("wall == 'west' and limit_state == 'drift' and 1e-5 < probability < 0.9")
    assert curve.probability.to_numpy() == pytest.approx(
        stats.lognorm(deviation, scale=median).cdf(curve.speed_mph), rel=0.05
    )
    elsewhere = bracewise.risk(climate={"location": 85, "scale": 9, "shape": 0}, years=75).query(
        "wall == 'west' and limit_state == 'drift'"
    )
    assert elsewhere.probability.item() == pytest.approx(by_quadrature(median, deviation, (85, 9, 0), 75), rel=0.03)


def test_drivers_and_benefit_match_the_closed_form():
    plan, median, deviation = lognormal_wall(15, True)
    plan["house"][0]["walls"][0]["braced"] = 15
    for other in plan["house"][0]["walls"][1:]:
        other["braced"] = 60
    run = bracewise.run(plan, trials=30_000, db=None)
    shares = run.risk_drivers.query("wall == 'west' and limit_state == 'drift'").iloc[0]
    variances = np.array([0.3738**2, np.log1p(0.04), np.log1p(np.square([0.19, 0.16, 0.18])).sum()])
    ours = shares[["workmanship_share", "wall_curve_share", "coefficients_share"]].astype(float)
    assert (ours / ours.sum()).tolist() == pytest.approx(variances / variances.sum(), abs=0.02)
    assert ours.sum() + shares.wind_share == pytest.approx(1) and 0.05 < shares.wind_share < 0.5
    longer, shorter = (by_quadrature(median * np.sqrt(1 + step / 15), deviation) for step in (0.01, -0.01))
    benefit = run.bracing_benefit.query("limit_state == 'drift'").set_index("wall").risk_cut_per_foot
    assert benefit.idxmax() == "west" and benefit["west"] == pytest.approx(np.log(shorter / longer) / 0.02, rel=0.03)


def test_a_run_stops_at_its_precision_and_threads_change_nothing():
    plan = asce7_study(precision=0.03, trials=10**6)
    one, three = (bracewise.run(plan, threads=threads, db=None) for threads in (1, 3))
    house = one.house_failure
    assert one.cases.trials.item() < 10**5 and ((house.ci_high - house.ci_low) / 2 <= 0.03 * house.probability).all()
    pd.testing.assert_frame_equal(*(run.wall_failure.drop(columns="run_id") for run in (one, three)), check_exact=True)
    assert "did not reach" in bracewise.run(study(precision=0.001), db=None).warnings[0]


def line_probability(above, spacing, length, limit_state, method):
    loads = {"model": "asce7", "exposure": "B", "years": 50, "method": method}
    plan = study(loads=loads) | {"house": [representative_house("wsp", above, spacing, length)]}
    run = bracewise.run(plan, seed=99, trials=400_000 if method == "counting" else 10_000, db=None)
    return run.wall_failure.set_index(["story", "wall", "limit_state"]).loc[1, "line", limit_state]


@pytest.mark.parametrize(
    ("limit_state", "target", "method"), [("drift", 0.05, "counting"), ("strength", 1e-4, "fragility")]
)
def test_target_lengths_meet_the_target_and_half_a_foot_less_does_not(limit_state, target, method):
    options = {"site": True, "probability": target, "limit_state": limit_state, "trials": 100_000}
    table = bracewise.table("target", study=study(), db=None, **options).frame.set_index(
        ["stories_above", "spacing_ft"]
    )
    for cell in ((0, 10), (0, 40), (1, 20), (2, 10)):
        assert line_probability(*cell, table.length_ft[cell], limit_state, method).ci_low <= target
        assert line_probability(*cell, table.length_ft[cell] - 0.5, limit_state, method).ci_high > target


def test_a_full_target_table_and_the_ircs_reliability():
    assert len(cli("table", "target", "--beta", 2, "--trials", 3000, "--format", "csv").stdout.splitlines()) == 1 + 90
    result = bracewise.table("reliability", study=study(), trials=30_000)
    cell = result.frame.set_index(["speed_mph", "stories_above", "spacing_ft"]).loc[120, 1, 30]
    assert cell.probability == pytest.approx(line_probability(1, 30, 11.5, "drift", "counting").probability, rel=0.03)
    assert "background: #" in result.render("html") and "11.5 ft" in result.explain(44)


def test_least_bracing_meets_the_target_with_less_than_even_bracing():
    walls = [*box_walls(), wall("inner", [12, 0], [12, 24])]

    def house_probability(lengths):
        braced = [w | {"braced": float(lengths[w["name"]])} for w in walls]
        run = bracewise.run(
            asce7_study({"walls": braced}, {"years": 50, "method": "counting"}), trials=400_000, seed=5, db=None
        )
        return run.house_failure.query("limit_state == 'drift'").iloc[0]

    plan = asce7_study({"walls": walls}, trials=20_000)
    least = bracewise.table("least", study=plan, probability=0.02, db=None).frame.set_index("wall").length_ft
    assert house_probability(least).ci_low <= 0.02
    assert house_probability(least - 0.5).ci_low > 0.02
    assert house_probability(least * 0 + least.mean()).ci_low > 0.02
    assert (
        bracewise.table("least", study=plan, probability=1e-9, trials=2000, db=None)
        .frame.note.str.contains("misses")
        .all()
    )


def test_the_report_has_the_fragility_section():
    bracewise.run(EXAMPLES / "my-house.toml", trials=3000)
    assert "Where added bracing helps most" in bracewise.report().read_text()
