"""Houses as built in earthquakes: weights, springs, hazard curves and risk."""

import json
import math
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from built_houses import box, case_of, moved, study
from hypothesis import given
from hypothesis import strategies as st
from support import EXAMPLES, SHARED, at2, cli, needs_opensees, needs_shared, shaking

import bracewise
from bracewise.common.units import GRAVITY_IN_S2
from bracewise.flows.job import load_job
from bracewise.kernels.dynamics import follow, shake
from bracewise.reliability.earthquake.curve import HazardCurve, at_period
from bracewise.reliability.earthquake.hazard_files import read_hazard
from bracewise.reliability.earthquake.model import layer_hysteresis, shaken_house
from bracewise.reliability.earthquake.spec import EarthquakeSpec
from bracewise.reliability.earthquake.weights import floor_weights, lumped
from bracewise.reliability.seismic import ida
from bracewise.reliability.seismic.model import spring_of
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.layers import built_in_layers

GS = np.geomspace(0.01, 5, 12)
K0, K = 4e-4, 2.5
CSV = "sa_g,annual_rate\n" + "".join(f"{g:.10g},{K0 * g**-K:.10g}\n" for g in GS)


@pytest.fixture
def section():
    Path("motions").mkdir()
    for seed in range(6):
        Path(f"motions/{seed}.AT2").write_text(at2(shaking(seed), f"Quake, {seed // 2}, {90 * (seed % 2)}"))
    Path("hazard.csv").write_text(CSV)
    return {"records": "motions", "hazard": "hazard.csv", "hazard_period": 0.2, "site_class": "B"}


def shaken(house, p_delta=True):
    return shaken_house(case_of(house).plan, "given", built_in_layers(), built_in(), 0.01, p_delta)


def read(text, name="h.csv", **keys):
    Path(name).write_text(text, encoding="utf-8")
    return read_hazard(EarthquakeSpec(hazard=name, **keys))


@given(st.floats(1.5, 4.5), st.floats(0.05, 8), st.floats(0.2, 0.9))
def test_the_risk_integral_is_the_closed_form_of_a_power_law(k, median, dispersion):
    closed = K0 * median**-k * math.exp((k * dispersion) ** 2 / 2)
    assert HazardCurve(0.2, GS, K0 * GS**-k).failure_rate(median, dispersion) == pytest.approx(closed, rel=1e-4)


def test_ground_follows_the_standards_fa_and_periods_are_interpolated():
    rock = HazardCurve(0.2, np.array([0.25, 0.5, 1.0, 1.5]), np.array([1e-2, 3e-3, 1e-3, 3e-4]))
    soil = rock.on_ground("B", "D")
    assert soil.accelerations / rock.accelerations == pytest.approx([1.6, 1.4, 1.1, 1.0], rel=0.01)
    assert soil.on_ground("D", "B").accelerations == pytest.approx(rock.accelerations, rel=0.01)
    between = at_period([rock, HazardCurve(0.8, rock.accelerations / 4, rock.rates)], 0.4)
    assert between.accelerations == pytest.approx(rock.accelerations / 2)


def test_weights_by_hand():
    plan = case_of(box(40, 24, stories=2, story_height=9)).plan
    weights, walls = floor_weights(plan, {}), 15 * 9 * 128
    floors = [lumped([w for w in weights if w.floor == floor]) for floor in (1, 2)]
    assert [floor.lb for floor in floors] == pytest.approx([10 * 960 + walls, 15 * 960 + walls / 2])
    assert floors[0].centre == pytest.approx([20, 12])


def test_turning_or_moving_a_house_keeps_its_periods_and_p_delta_lengthens_them():
    house = box(40, 24, stories=2, west={"method": "GB"})
    periods = shaken(house).model.periods
    assert shaken(moved(house, 30, True, (100, -7))).model.periods == pytest.approx(periods, rel=1e-6)
    assert (shaken(house, p_delta=False).model.periods < periods).all()


@needs_opensees
@pytest.mark.parametrize("name", built_in_layers())
def test_each_layer_cycles_as_it_does_in_opensees(name):
    from shaken import followed

    time, hysteresis = np.linspace(0, 60, 3000), layer_hysteresis(name, built_in_layers(), 8)
    drift = 2.5 * np.sin(time / 60 * np.pi) ** 2 * (np.sin(time) + 0.5 * np.sin(2.7 * time + 1))
    ours, theirs = follow(*spring_of(hysteresis), drift), followed(hysteresis, drift)
    assert np.trapezoid(ours, drift) == pytest.approx(np.trapezoid(theirs, drift), rel=0.02)


@needs_opensees
def test_the_colonial_moves_as_it_does_in_opensees():
    from shaken import OpenSeesHouse

    job = load_job(EXAMPLES / "colonial.toml")
    house = shaken_house(job.cases[0].plan, "given", built_in_layers(), job.catalogue, 0.01, True)
    other = OpenSeesHouse(house, built_in_layers(), job.catalogue)
    assert other.first_period() == pytest.approx(house.model.periods[0], rel=1e-9)
    motion = ida.Motion("simulated", 0.01, np.column_stack([shaking(1), shaking(2)]))
    steps = 4 * ida.steps_a_sample(house.model, motion)
    ours = ida.trace(house.model, motion, 1.0, 0.07)
    assert shake(house.model.structure, motion.ground, 0.01, steps, 1.0 * GRAVITY_IN_S2, 0.07)[1] == pytest.approx(
        other.peak_drift(motion, 1.0, 0.07, refine=4), rel=0.05
    )
    assert other.peak_drift(motion, 0.95 * ours.collapse, 0.07) and not other.peak_drift(
        motion, 1.05 * ours.collapse, 0.07
    )


def test_a_house_in_wind_and_earthquake(section):
    run = bracewise.run(
        study(box(stories=2), {"years": [1, 50]}, earthquake=section, trials=500, table=[{"kind": "check"}])
    )
    assert any("Give it `sdc`" in warning for warning in run.warnings)
    rows, (margin,) = run.earthquake_risk.set_index("years"), run.earthquake_margins.itertuples()
    assert set(rows.case_id) == set(run.cases.case_id) and margin.weak_story == 1
    rate = K0 * (margin.s_ct_g * 1.2 * margin.ssf) ** -K * math.exp((K * margin.beta_total) ** 2 / 2)
    assert rows.probability[50] == pytest.approx(1 - math.exp(-50 * rate), rel=1e-3)
    assert rows.beta[1] == pytest.approx(-NormalDist().inv_cdf(rows.probability[1]))
    assert (rows.cracking_probability > rows.probability).all()
    winds = run.house_verdicts.set_index("case_id").probability[rows.case_id[50]]
    assert f"{'Earthquake' if rows.probability[50] > winds else 'Wind'} governs" in run.summary()
    assert cli("report").returncode == 0
    assert "roof and ceiling" in next(Path().glob("*.html")).read_text(encoding="utf-8")
    assert bracewise.sql("SELECT count(*) AS n FROM earthquake_risk").n[0] == 2
    assert cli("repeat", run.run_id).returncode == 0
    Path("hazard.csv").write_text(CSV + "9,1e-9\n")
    assert "hazard.csv has changed" in cli("repeat", run.run_id).stderr


def test_a_repeat_misses_a_pair_of_records_that_has_gone(section):
    run = bracewise.run({"house": [box()], "earthquake": section})
    for path in sorted(Path("motions").iterdir())[:2]:
        path.unlink()
    with pytest.raises(bracewise.InputError, match="has gone since run"):
        bracewise.repeat(run.run_id)


def test_mapped_values_alone_and_no_wind(section):
    site = {"records": section["records"], "ss": 1.5, "s1": 0.6}
    strong, weak = (
        bracewise.run(
            {"house": [box(stories=2, every={"method": m})], "earthquake": site}, db=None
        ).earthquake_risk.iloc[0]
        for m in ("CS-WSP", "GB")
    )
    assert 0 < strong.mce_probability < weak.mce_probability < 1
    assert strong.isna().probability and strong.years == 50 and "hazard" in strong.note


def test_hazard_tables_in_other_forms():
    plain = read(CSV).curves[0]
    rows = "".join(f"{1 / rate:.9g};{g * 9.80665:.9g}\n" for g, rate in zip(GS, plain.rates, strict=True))
    other = read("\ufeffSite 4\nReturn period (years);Sa(0,3 s) (m/s2)\n" + rows.replace(".", ",")).curves[0]
    assert other.period == 0.3 and other.rate(0.7) == pytest.approx(plain.rate(0.7), rel=1e-3)


def test_a_hazard_in_percent_is_not_a_hundred_times_the_hazard():
    (curve,) = read("sa_g,annual probability (%)\n0.2,0.5\n0.5,0.05\n1,0.005\n").curves
    assert curve.rates == pytest.approx(-np.log1p(-np.array([5e-3, 5e-4, 5e-5])))


def test_a_tables_own_period_stands_against_hazard_period():
    text = CSV.replace("sa_g", "Sa(1.0 s) (g)")
    file = read(text, hazard_period=0.2)
    assert file.curves[0].period == 1.0 and "`hazard_period` is not used" in file.warnings[0]
    assert not read(text, hazard_period=1.0).warnings


def test_a_rating_that_is_left_out_stays_good():
    ratings = EarthquakeSpec(ss=1.5, s1=0.6, ratings={"tests": "superior"}).ratings
    assert dict(ratings) == {"design": "good", "tests": "superior", "model": "good"}


def test_a_usgs_response_says_its_ground():
    curves = [
        {"imt": {"value": imt}, "data": [{"component": "Total", "values": {"xs": list(GS), "ys": list(K0 * GS**-K)}}]}
        for imt in ("PGA", "SA0P2", "SA5P0")
    ]
    text = json.dumps({"request": {"vs30": 260}, "response": {"hazardCurves": curves}})
    file = read(text, "h.json")
    assert (file.site_class, [curve.period for curve in file.curves]) == ("D", [0.2])
    with pytest.raises(bracewise.InputError, match="not a whole USGS"):
        read(text[:-40], "h.json")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sa_g,annual_rate\n0.1,0.0001\n0.5,0.001\n1,0.01\n", "must fall"),
        ("sa_g,annual_rate\n0.1,0.01\n0.5,0.001\n", "2 points"),
        ("sa_g,annual_rate\n0.1,0.01\n0.5,\n1,0.0001\n2,0.00001\n", "blank"),
        ("pga_g,annual_rate\n0.1,0.01\n0.5,0.001\n1,0.0001\n", "sa_g"),
        ("sa,annual_rate\n0.1,0.01\n0.5,0.001\n1,0.0001\n", "no unit"),
        ("sa_g,annual_rate\n100,0.01\n500,0.001\n1000,0.0001\n", "not in g"),
    ],
)
def test_bad_hazard_tables(text, message):
    with pytest.raises(bracewise.InputError, match=message):
        read(text)


@needs_shared
def test_the_usgs_curve_is_read_as_published():
    file = read_hazard(EarthquakeSpec(hazard=str(SHARED / "data/hazard/usgs_curve_34N_118W.json")))
    entries = json.loads((SHARED / "data/hazard/usgs_curve_34N_118W.json").read_text())["response"]
    (short,) = (entry for entry in entries if entry["metadata"]["imt"]["value"] == "SA0P2")
    assert at_period(file.curves, 0.2).rate(short["metadata"]["xvals"][10]) == pytest.approx(
        short["data"][0]["yvals"][10]
    )
    assert "B/C" in file.ground


def test_a_seismic_length_gives_whole_houses_the_margin_of_p695():
    """The table shakes stacks at one intensity. Here a plan of the same bracing is searched to collapse, both ways."""
    cell = {"stories_above": 0, "line_lengths": 30, "credit": "none", "db": None}
    rows = bracewise.table("calibrated-seismic", sdc=["D1", "C"], **cell).frame.set_index("sdc")
    assert rows.length_ft["C"] < (length := rows.length_ft["D1"]) and rows.printed_ft["D1"] == 6
    walls = {"method": "WSP", "finish": [], "panels": [{"at": 0, "length": length}]}
    house = box(30, 25, story_height=10, every=walls)
    run = bracewise.run({"house": [house], "earthquake": {"ss": 1.245, "s1": 0.5, "site_class": "D"}}, db=None)
    assert 0.05 < run.earthquake_risk.mce_probability[0] < 0.2
