"""A climate from a map's return levels, and the keys that scale the load: bias, edition and elevation."""

import math

import numpy as np
import pandas as pd
import pytest
from built_houses import LEVELS, box, case_of, nominal, study
from scipy import stats
from support import SHARED, needs_shared

import bracewise
from bracewise.reliability.wind.asce7 import asce7_load_cases, mean_pressure
from bracewise.reliability.wind.pressures import exposure_coefficient
from bracewise.stations.mapped import MappedWind

BARE = box(every={"system": "wsp", "braced": 8})
ASCE7 = SHARED / "reference/asce7"


def test_speed_is_linear_in_the_logarithm_of_the_return_period():
    wind = MappedWind({1000: 130, 10: 80, 100: 100})
    periods, speeds = np.array([1, 10, 10**1.5, 10**2.5, 1000, 10**5]), np.array([60, 80, 90, 115, 130, 190])
    assert wind.return_level(periods) == pytest.approx(speeds)
    assert wind.exceedance(speeds, 50) == pytest.approx(1 - np.exp(-50 / periods))
    assert MappedWind({10: 100, 3000: 100.1}).exceedance(np.array([0, 1000]), 1).tolist() == [1, 0]


def warnings(levels, **more):
    return bracewise.run({"climate": {"return_levels": levels}, **more}, db=None).warnings


def test_one_level_is_extended_with_a_warning():
    periods = np.array([1, 50, 700, 10**5])
    growth = 0.36 + 0.1 * np.log(12 * periods)
    assert MappedWind({700: 115}).return_level(periods) == pytest.approx(115 * growth / growth[2])
    (warning,) = warnings({700: 115})
    assert "hurricane coast" in warning and not warnings(LEVELS) and not warnings({50: 40, 700: 51}, units="si")


@pytest.mark.parametrize(("levels", "units"), [({50: 40, 700: 51}, "us"), (LEVELS, "si"), ({90: 50, 115: 700}, "us")])
def test_levels_in_the_wrong_units_or_the_wrong_way_round_are_warned_of(levels, units):
    (warning,) = warnings(levels, units=units)
    assert "unlikely 700-year gust" in warning


@pytest.mark.parametrize("levels", [{}, {50: 100, 700: 90}, {0: 90}, {"50y": 90}, {50: "90"}, {50: -1}, [50, 90], 115])
def test_bad_levels_are_refused(levels):
    with pytest.raises(bracewise.InputError, match="return_levels"):
        warnings(levels)


@pytest.mark.parametrize("years", [1, 50])
def test_counting_draws_the_maps_gusts_and_agrees_with_fragility(years):
    levels = {2: 60, 10: 90, 50: 100, 200: 150, 700: 160}
    counted, weighed = (
        bracewise.run(
            study(
                BARE,
                {"method": method, "years": years},
                climate={"return_levels": levels},
                trials=5000,
                keep_trials=5000,
            ),
            db=None,
        )
        for method in ("counting", "fragility")
    )
    gusts = counted.trials.query("wall == 'west'").gust_mph
    assert stats.kstest(gusts, lambda speeds: 1 - MappedWind(levels).exceedance(speeds, years)).pvalue > 0.001
    a, b = counted.house_failure, weighed.house_failure
    assert (abs(a.probability - b.probability) < np.hypot(a.ci_high - a.ci_low, b.ci_high - b.ci_low)).all()


@pytest.mark.parametrize("house", [BARE, box()], ids=["bare", "as built"])
def test_a_stored_map_serves_risk_tables_and_repeat(house):
    run = bracewise.run(study(house, {"years": [10, 50]}))
    ten_years = run.house_failure.query("years == 10").set_index("limit_state").probability
    again = bracewise.risk(years=10).query("story.isna() and case_id.str.endswith('50y')")
    assert again.set_index("limit_state").probability.to_dict() == pytest.approx(ten_years.to_dict(), rel=1e-3)
    assert bracewise.repeat().house_failure.probability.tolist() == run.house_failure.probability.tolist()
    bracewise.table("wind", from_run=run.run_id)
    assert bracewise.sql("SELECT DISTINCT speed_mph FROM bracing_tables").speed_mph.tolist() == [115]


def test_a_probability_mostly_from_beyond_the_map_is_said_to_be():
    short, long = ({"return_levels": levels} for levels in ({10: 75, 25: 83}, {10: 75, 10**7: 300}))
    assert any("tornadoes" in line for line in bracewise.run(study(BARE, climate=short), db=None).warnings)
    assert not any("tornadoes" in line for line in bracewise.run(study(BARE, climate=long), db=None).warnings)
    shares = [
        bracewise.run(study(box(), climate=c), db=None).house_verdicts.beyond_map_share.item() for c in (short, long)
    ]
    assert shares[0] > 0.9 and shares[1] < 0.01


@pytest.mark.parametrize(("house", "default"), [(BARE, 1), (box(), 0.62)])
def test_a_bias_is_the_same_as_a_faster_wind(house, default):
    assert case_of(house).bias == default
    faster = {"return_levels": {years: 1.1 * speed for years, speed in LEVELS.items()}}
    a = bracewise.run(study(house, {"bias": 1.21, "method": "counting"}), db=None).house_failure
    b = bracewise.run(study(house, {"bias": 1, "method": "counting"}, climate=faster), db=None).house_failure
    assert a.probability.max() > 0.05 and a.probability.tolist() == pytest.approx(b.probability.tolist(), abs=1e-3)


def test_elevation_thins_the_air():
    scaled = {state: speed * math.exp(0.0000362 * 5280 / 2) for state, speed in nominal(box()).items()}
    assert nominal(box(), {"elevation": 5280}) == pytest.approx(scaled, rel=1e-5)
    with pytest.raises(bracewise.InputError, match="elevation"):
        case_of(box(), {"elevation": 7000}, units="si")


def test_the_editions_velocity_pressures():
    def kz(edition, exposure, height):
        house = box(roof={"pitch": 20, "ridge": "x", "mean_height": height})
        return mean_pressure(case_of(house, {"exposure": exposure, "bias": 1, **edition})) / (0.00256 * 0.85)

    places = [("B", 20), ("B", 40), ("C", 10), ("C", 30), ("D", 15), ("D", 40)]
    assert [kz({"edition": "7-22"}, *place) for place in places] == pytest.approx([0.70, 0.74, 0.85, 0.98, 1.04, 1.23])
    assert [kz({}, *place) for place in places] == pytest.approx([0.70, 0.76, 0.85, 0.98, 1.03, 1.22])


@needs_shared
def test_kz_follows_the_terrain_constants_of_7_22():
    for row in pd.read_csv(ASCE7 / "exposure_7-22.csv").itertuples():
        for height in (30, 37, 60):
            expected = row.kz_multiplier * (height / row.zg_ft) ** (2 / row.alpha)
            assert exposure_coefficient(row.exposure, height, "7-22") == pytest.approx(expected, abs=0.005)


@needs_shared
@pytest.mark.parametrize("pitch", [5, 20, 30, 45])
def test_the_torsional_cases_of_7_22_use_its_printed_coefficients(pitch):
    table = pd.read_csv(ASCE7 / "gcpf.csv").query("angle_from <= @pitch <= angle_to and load_case > 2")
    c, rise = table.set_index("zone").gcpf, 12 * math.tan(math.radians(pitch))
    case = case_of(box(roof={"pitch": pitch, "ridge": "x"}), {"edition": "7-22", "torsion": True})

    def eased_half(axis, middle):
        cases = [each.forces for each in asce7_load_cases(case) if each.forces[0].axis == axis]
        return min(sum(f.size for f in forces if f.strip[0] >= middle) for forces in cases) / mean_pressure(case)

    assert eased_half(1, 20) == pytest.approx(20 * (4 * (c["1T"] - c["4T"]) + rise * max(0, c["2T"] - c["3T"])))
    assert eased_half(0, 12) == pytest.approx((c["5T"] - c["6T"]) * 12 * (4 + rise / 2))
