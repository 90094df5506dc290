"""The report as an engineer reads it: the verdict first, true words, and pages that print."""

import html
import re
from pathlib import Path
from types import SimpleNamespace

import built_houses
import pandas as pd
import pytest
from browser import driven, needs_chromium
from support import EXAMPLES, archetype, asce7_study, at2, box_walls, shaking, study
from test_earth_block import cottage

import bracewise
from bracewise.common.units import with_si
from bracewise.outputs.formats import keys_apart
from bracewise.outputs.layout import frame_grid
from bracewise.outputs.odds import beta_text
from bracewise.reliability.tables.table import Field

A4_TEXT_PX = 673


def reported(source):
    run = bracewise.run(source)
    return run, html.unescape(bracewise.report().read_text(encoding="utf-8"))


def verdict(page):
    return re.search('<section class="verdict".*?</section>', page, re.DOTALL)[0]


@pytest.fixture
def records():
    Path("motions").mkdir()
    for seed in range(6):
        Path(f"motions/{seed}.AT2").write_text(at2(shaking(seed), f"Quake, {seed // 2}, {90 * (seed % 2)}"))
    return {"records": "motions"}


def test_failing_earth_block_walls_come_first_and_are_shaded():
    run, page = reported(EXAMPLES / "quadruplex.toml")
    for text in (verdict(page), run.summary()):
        assert "quadruplex: FAILS the earth block checks, on 10 of 26 walls." in text
        assert "Wall A, in drift" in text and "7, 9, 16, 17, 18, 19, A, B, F, G." in text
    assert page.count("print-color-adjust") == (run.earth_block_checks.ratio > 1).sum()


def test_an_earth_block_house_that_passes_says_so():
    run, page = reported(cottage(site={"ss": 0.3, "s1": 0.1}))
    assert run.earth_block_houses.passes.item() and "box: PASSES" in verdict(page) and "FAILS" not in page


def test_one_failing_group_fails_a_collapse_study(records):
    def design(name, piers):
        return archetype(name=name, group=name, stories=[{"weight": 41097, "system": "strawbale-a2", "piers": piers}])

    run, page = reported({"collapse": records, "archetype": [design("strong", 60), design("weak", 1)]})
    assert list(run.collapse_groups.passes) == [True, False]
    assert "FAILS FEMA P695's margins, in 1 of 2 performance groups" in verdict(page)
    assert "Short of their own margins: weak." in verdict(page)
    assert "PASSES FEMA" in verdict(reported({"collapse": records, "archetype": [design("strong", 60)]})[1])


def test_loads_have_their_edition_and_units_and_results_precede_the_working():
    house = {"story_height": 2.7, "walls": box_walls(12, 8, braced=3)}
    climate, check = {"return_levels": {"700": 51}}, [{"kind": "check"}]
    _, page = reported(asce7_study(house, {"elevation": 1600}, units="si", climate=climate, table=check))
    assert "ASCE 7-16" in page and "elevation 1,600 m" in page
    assert "1. Results in brief" in page and "2. Against the IRC" in page


def test_earthquake_settings_are_not_rounded_and_no_failure_is_only_a_bound(records):
    Path("hazard.csv").write_text("sa_g,annual_rate\n0.01,1e-3\n0.1,1e-6\n1,1e-9\n5,1e-11\n")
    earthquake = records | {"hazard": "hazard.csv", "damping": 0.025, "drift_limit": 0.045}
    calm = {"gev": {"location": 40, "scale": 3, "shape": -0.2}}
    run, page = reported(
        built_houses.study(built_houses.box(), {"method": "counting"}, earthquake=earthquake, climate=calm, trials=200)
    )
    assert "2.5% damping" in page and "drift of 4.5%" in page
    assert run.house_verdicts.probability.item() == 0
    assert "too few trials to say whether wind or earthquake governs" in verdict(page)


@pytest.mark.parametrize(
    ("probability", "beta", "high", "text"),
    [(0, 3.66, 0.000922, "over 3.11"), (1e-19, 7.94, 2e-19, "over 7.94"), (0.00135, 3.0, 0.002, "3.00")],
)
def test_a_bound_on_beta_is_shown_as_one(probability, beta, high, text):
    assert beta_text(SimpleNamespace(probability=probability, beta=beta, ci_high=high)) == text


@needs_chromium
def test_printed_tables_fit_the_page_and_each_row_of_a_long_one_names_itself():
    reported(study(loads={"model": "myers-2009", "minimum_pressure": [False, True]}, table=[{"kind": "wind"}]))
    keys = """() => [...document.querySelectorAll('tr')].at(-1).querySelectorAll('td[data-key]').values()
        .map(cell => getComputedStyle(cell, '::before').content).toArray()"""
    with driven(viewport={"width": A4_TEXT_PX, "height": 900}) as page:
        page.goto(Path("bracewise-report.html").resolve().as_uri())
        assert page.evaluate(keys) == ["none", "none"]
        page.emulate_media(media="print")
        assert page.evaluate(keys) == ['"140"', '"under two stories"']
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_PX


@pytest.mark.parametrize(
    ("stored", "told"),
    [
        ("a trend of -1.5 mph a decade", "a trend of -1.5 mph [-0.7 m/s] a decade"),
        ("+4.3 mph, then 161 mph.", "+4.3 mph [+1.9 m/s], then 161 mph [72 m/s]."),
        ("over 60 ft, 1,025 lb or 3 psf", "over 60 ft [18.3 m], 1,025 lb [4.56 kN] or 3 psf [0.144 kPa]"),
        ("nails 4 in apart: 1 in 100", "nails 4 in [102 mm] apart: 1 in 100"),
        ("wall 'the 10 ft one' isn't 4 ft", "wall 'the 10 ft one' isn't 4 ft [1.22 m]"),
        ("of 300 mph (134 m/s). Give mph", "of 300 mph (134 m/s). Give mph"),
    ],
)
def test_a_value_in_a_finding_gains_its_si_once(stored, told):
    assert with_si(stored, "si") == with_si(told, "si") == told
    assert with_si(stored, "us") == stored


def test_an_si_reader_is_shown_no_speed_in_mph_alone():
    run, page = reported({"units": "si", "climate": {"stations": [str(EXAMPLES / "pennsylvania-annual-maxima.csv")]}})
    (warning,) = run.warnings
    assert "wind records" in warning and "-1.5 mph [-0.7 m/s] a decade" in warning and warning in page
    assert not re.search(r"\d mph(?! \[)", page) and "Design speeds" not in page


def test_keys_are_set_as_code_and_users_text_stays_text():
    _, page = reported(study({"name": "`<i>x</i>`"}))
    assert "<code>method</code>" in page and "`method`" not in page and "`<i>x</i>`" in page
    assert "<i>" not in bracewise.report().read_text(encoding="utf-8")
    assert keys_apart("house 'a `b` c' isn't `near`.") == ["house 'a `b` c' isn't ", "near", "."]


def test_kilonewtons_have_two_decimals_and_percentages_line_up():
    fields = [Field("peak_lb", "Peak", 0), Field("share", "Share", words="{:+.1%}".format)]
    grid = frame_grid(pd.DataFrame({"peak_lb": [24338.0], "share": [0.03]}), fields, "si")
    assert [cell.text for cell in grid.rows[0]] == ["108.26", "+3.0%"] and grid.is_numeric(1)


def test_an_allowable_shear_above_its_curves_peak_is_pointed_out():
    for system, told in (("strawbale-a2", True), ("wsp", False)):
        _, page = reported({"table": [{"kind": "wind", "systems": system}]})
        assert ("above the peak of the curve" in page) == told


def test_a_bare_frames_zeros_and_flexible_diaphragm_are_explained():
    _, page = reported(study({"diaphragm": "flexible", "walls": box_walls(braced=20)}))
    assert "no trial failed" in page and "lower bound on strength" in page
