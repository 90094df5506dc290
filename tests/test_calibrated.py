"""Calibrated tables, against the same houses run as any other study's."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from built_houses import box
from hypothesis import given
from hypothesis import strategies as st
from support import EXAMPLES, cli

import bracewise
from bracewise.reliability.calibration.population import bracing_named, built_in_shapes, cell_house
from bracewise.reliability.calibration.search import least_length
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.layers import built_in_layers
from bracewise.reliability.walls.methods import LEAST_SHEATHING


def calibrated(**options):
    return bracewise.table("calibrated", db=None, **options).frame


def as_ordinary_houses(row, length):
    """The mean probability, and the yardstick's."""
    bracing = bracing_named(row.system, built_in_layers(), built_in())
    houses = [
        cell_house(s, bracing, row.credit, int(row.stories_above), row.spacing_ft, length) for s in built_in_shapes()
    ]
    study = {
        "climate": {"return_levels": {700: row.speed_mph}},
        "loads": {"model": "asce7", "exposure": "B", "years": 50},
    }
    run = bracewise.run(study | {"house": houses, "trials": 4000, "seed": 77}, db=None)
    links = run.frames["weak_links"].query("kind == 'racking' and story == 1 and wind_along == 'y'", engine="python")
    assert len(links) == len(houses)
    return links.probability.mean(), run.frames["house_verdicts"].yardstick_probability.iloc[0]


@pytest.mark.parametrize(
    ("system", "credit", "speed", "above", "spacing"),
    [("WSP", "finishes", 115, 0, 40), ("CS-WSP", "none", 130, 1, 20), ("GB", "partitions", 140, 1, 50)],
)
def test_a_length_meets_the_goal_as_ordinary_houses_and_half_a_foot_less_does_not(
    system, credit, speed, above, spacing
):
    (row,) = calibrated(systems=system, credit=credit, speeds=speed, stories_above=above, spacings=spacing).itertuples()
    (met, yardstick), (missed, _) = (as_ordinary_houses(row, ft) for ft in (row.length_ft, row.length_ft - 0.5))
    slack = 2 * row.error_ft * (missed - met) / 0.5  # for the sampling errors of both
    assert row.goal_probability == pytest.approx(yardstick, rel=1e-6)
    assert met - slack <= yardstick < missed + slack
    assert met == pytest.approx(row.probability, abs=slack)


def test_lengths_never_fall_and_more_credit_never_needs_more():
    grid = {"speeds": [110, 120, 140], "spacings": [10, 30, 60], "trials": 20_000}
    lengths = [
        calibrated(credit=c, **grid).length_ft.to_numpy().reshape(3, 3, 3) for c in ("partitions", "finishes", "none")
    ]
    for axis in range(4):
        assert (np.diff(lengths, axis=axis) >= 0).all(), axis


def test_a_relative_goal_hardly_feels_the_bias_and_a_stated_one_does():
    cell = {"speeds": 130, "spacings": 50, "stories_above": 1, "credit": "none"}
    relative, stated = calibrated(**cell).iloc[0], calibrated(beta=3, **cell).iloc[0]
    assert abs(relative.unbiased_ft - relative.length_ft) <= 1
    assert stated.goal_probability == pytest.approx(NormalDist().cdf(-3))
    assert stated.unbiased_ft == pytest.approx(stated.length_ft / 0.62, rel=0.05)
    assert calibrated(beta=3, bias=1, **cell).length_ft[0] == stated.unbiased_ft


def test_against_print_says_short_and_generous_and_marks_lengthened_lines():
    result = bracewise.table("calibrated", against="printed", db=None, speeds=140, spacings=[10, 60], stories_above=0)
    narrow, wide = result.frame.itertuples()
    assert (narrow.printed_ft, narrow.printed_is, wide.printed_ft, wide.printed_is) == (3.0, "generous", 15.0, "short")
    assert narrow.printed_beta > -NormalDist().inv_cdf(narrow.goal_probability) > wide.printed_beta
    assert "[3.0 generous]" in str(result) and "[15.0 short]" in str(result) and "lengthened" in wide.note
    assert "background: #" in result.render("html") and "sampling error" in result.explain(1)


def test_layers_systems_and_a_users_houses():
    cell = {"speeds": 130, "spacings": 40, "stories_above": 0, "trials": 20_000, "credit": "none"}
    rows = calibrated(systems=["WSP", LEAST_SHEATHING, "cs-wsp"], **cell).set_index("system")
    assert rows.length_ft["WSP"] == rows.length_ft[LEAST_SHEATHING] and math.isnan(rows.printed_ft["cs-wsp"])
    own = bracewise.table("calibrated", study=EXAMPLES / "ranch.toml", houses="ranch", db=None, **cell)
    assert "(ranch)" in str(own) and own.frame.length_ft[0] == pytest.approx(rows.length_ft["WSP"], rel=0.4)


@pytest.mark.parametrize(("method", "above"), [("CS-G", 1), ("PFH", 2), ("LIB", 2)])
def test_a_method_has_no_printed_length_where_it_is_barred(method, above):
    rows = calibrated(systems=method, stories_above=[above - 1, above], speeds=115, spacings=30, trials=1000)
    assert rows.printed_ft.notna().tolist() == rows.printed_is.notna().tolist() == [True, False]


def test_a_braced_length_is_not_taken_for_a_wall_that_is_all_opening():
    with pytest.raises(bracewise.InputError, match="wall 'west'.*Give its `openings`"):
        calibrated(study={"house": [box(west={"braced": 12})]}, houses="h")


def test_a_runs_climate_sets_the_row():
    bracewise.run({"climate": {"gev": {"location": 60, "scale": 8, "shape": 0}}})
    rows = bracewise.table("calibrated", from_run="latest", spacings=40, stories_above=0, trials=20_000).frame
    assert rows.speed_mph[0] == pytest.approx(60 + 8 * math.log(700), abs=0.05)
    assert (
        bracewise.sql("SELECT length_ft FROM bracing_tables WHERE kind = 'calibrated'").length_ft[0]
        == rows.length_ft[0]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--system WPS", "no bracing method, layer or wall system"),
        ("--house mine", "no house 'mine'"),
        ("--limit-state drift", "Give `probability` or `beta`"),
        ("--credit all", "finishes"),
    ],
)
def test_bad_options(arguments, message):
    result = cli("table", "calibrated", *arguments.split())
    assert result.returncode == 2 and message in result.stderr


@given(st.floats(0.1, 900), st.floats(0.3, 8), st.floats(0.5, 200))
def test_the_search_finds_the_least_half_foot(root, slope, guess):
    found = least_length(lambda ft: -slope * math.log(ft / root), guess)
    assert found == math.ceil(2 * root) / 2
