"""The built-in curves, entries that extend built-in ones, and a user's wall as a layer."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from built_houses import box, case_of, nominal, study

import bracewise
from bracewise.flows.job import load_job, table_job
from bracewise.flows.study import read_study
from bracewise.reliability.earthquake.model import shaken_house
from bracewise.reliability.walls.allowables import seismic_allowable, wind_allowable
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.hysteresis import Saws
from bracewise.reliability.walls.layers import built_in_layers

OSB = "osb-7/16-8d-6in"
PLF_PER_KN_M = 68.5218
SAWS = built_in()["wood-8d-6in"].saws.model_dump()


def extended(units="us", **entry):
    return read_study({"units": units, "systems": {"mine": entry}}).systems["mine"]


def differences(system, name):
    return {key for key, value in system if value != getattr(built_in()[name], key)} - {"source"}


def test_strawbale_curves_peak_at_the_published_strengths():
    kips = {"a1": 1.27, "a3": 4.10, "b": 16.26, "c1": 10.18, "c2": 13.97, "d1": 11.71, "d2": 16.07, "e1": 16.70}
    for kind, strength in kips.items():
        system = built_in()[f"strawbale-{kind}"]
        assert system.peak[1] * 8 == pytest.approx(1000 * strength) and system.curve_assumed == (kind != "a3")
    assert all(built_in()[name].curve is None and built_in()[name].peak for name in ("strawbale-a2", "strawbale-e2"))


def test_every_panel_has_a_curve_that_closer_nails_strengthen():
    for board in {name.rpartition("-")[0] for name in built_in() if name.startswith("apa-")}:
        peaks = [built_in()[f"{board}-{spacing}in"].peak[1] for spacing in (6, 4, 3, 2)]
        assert peaks == sorted(peaks)
    assert built_in()["apa-sheathing-7/16-8d-6in"].curve == built_in_layers()[OSB].curve


@pytest.mark.parametrize(("name", "warns"), [("strawbale-b", True), ("apa-sheathing-7/16-8d-6in", False)])
def test_a_run_says_that_a_curve_is_assumed(name, warns):
    run = bracewise.run(study(box(every={"system": name, "braced": 8}), trials=200), db=None)
    assert any(f"'{name}' is assumed" in line for line in run.warnings) == warns


@pytest.mark.parametrize("units", ["us", "si"])
def test_like_alone_changes_nothing(units):
    for name in [name for name in built_in() if not name.startswith(("apa-", "sip-in"))]:
        assert extended(units, like=name) == built_in()[name]


def test_like_converts_only_the_users_values():
    mine = extended("si", like="wsp", exponential={"peak_drift": 76.2, "b2": 100})
    assert differences(mine, "wsp") == {"exponential"}
    assert (mine.exponential.b1, mine.exponential.b2, mine.peak[0]) == pytest.approx((1007.1, 30.48, 3))
    layer = read_study({"units": "si", "layers": {"x": {"like": OSB, "pinching4": {"r_disp": 0.2}}}}).layers["x"]
    assert (layer.curve, layer.pinching4.r_disp, layer.pinching4.r_force) == (built_in_layers()[OSB].curve, 0.2, 0.1)


def test_like_drops_only_what_no_longer_holds():
    assert differences(extended(like="wsp", curve=[[1, 500]]), "wsp") == {"curve", "exponential"}
    assert differences(extended(like="wsp", wind_allowable=100), "wsp") == {"wind_allowable", "irc_method"}
    assert extended(like="cement-strawbale-pinching4", saws=SAWS).hysteresis == Saws(**SAWS)
    assert not extended(like="strawbale-b", curve=[[1, 500]]).curve_assumed
    mine, base = extended(like="strawbale-b", wind_allowable=300), built_in()["strawbale-b"]
    assert (wind_allowable(mine), seismic_allowable(mine)) == pytest.approx((300, seismic_allowable(base)))
    assert mine.weakens_when_slender and mine.wind_group is None


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"like": "wps"}, "mine: `like` names a built-in wall system"),
        ({"like": ["wsp"]}, "`like` names a built-in"),
        ({"like": "wsp", "wieght": 3}, "Did you mean 'weight'"),
        ({"like": "wsp", "exponential": {"b1": -1}}, "mine, exponential, b1: should be greater"),
        ({"like": "wood-8d-6in", "saws": {"fi": 9000}}, "mine, saws: the pinching force"),
    ],
)
def test_a_bad_extension_is_refused(entry, message):
    with pytest.raises(bracewise.InputError, match=message):
        extended(**entry)


def test_an_included_extension_serves_as_a_layer_and_repeats_without_its_file():
    Path("mine.toml").write_text(
        'units = "si"\n[systems.mine]\nlike = "strawbale-a1"\nweight = 0.5\ncurve = [[25.4, 9]]'
    )
    first = bracewise.run(study(box(every={"sheathing": "mine"}), include="mine.toml", trials=200))
    Path("mine.toml").unlink()
    assert first.layers.set_index("layer").peak_shear_plf["mine"] == pytest.approx(9 * PLF_PER_KN_M)
    assert list(bracewise.repeat().wall_failure.probability) == list(first.wall_failure.probability)


def test_a_system_with_a_layers_numbers_is_that_layer():
    """Here it is a 4 ft pier, tested at twice the height."""
    layer = built_in_layers()[OSB]
    pier = {"envelope": [[2 * d, 4 * f] for d, f in layer.curve], "r_disp": 0.43, "r_force": 0.1, "u_force": 0.35}
    systems = {"mine": {"pier_length": 4, "height": 16, "pinching4": pier}}
    houses = [box(every={"sheathing": name}, story_height=10) for name in ("mine", OSB)]
    assert nominal(houses[0], systems=systems) == pytest.approx(nominal(houses[1]))
    catalogue, periods = read_study({"systems": systems}).catalogue, []
    for house in houses:
        model = shaken_house(case_of(house, systems=systems).plan, "given", built_in_layers(), catalogue, 0.01, True)
        periods.append(model.model.periods)
    assert periods[0] == pytest.approx(periods[1])


def test_a_stretched_saws_keeps_its_forces():
    saws = Saws(**SAWS)
    assert np.array(saws.stretched(1.25).backbone) == pytest.approx(np.array(saws.backbone) * (1.25, 1))


def test_a_derived_wall_is_a_layer_that_softens():
    derived = {"name": "mine", "length": 4, "height": 10, "nailing": {"nail": "8d", "spacing": 6}}
    house = box(every={"sheathing": "mine"})
    assert load_job(study(house, wall=[derived])).cases[0].layers["mine"].curve[-1][1] == 0  # the stand-in's
    run = bracewise.run(study(house, wall=[derived], trials=200), db=None)
    layer, system = run.layers.set_index("layer").loc["mine"], run.wall_systems.set_index("system").loc["mine"]
    assert (layer.peak_drift_in, layer.peak_shear_plf) == pytest.approx(
        (0.8 * system.peak_drift_in, system.peak_shear_plf)
    )


@pytest.mark.parametrize(
    ("entry", "more", "message"),
    [
        ({"curve": [[1, 5]]}, {"table": [{"kind": "check"}]}, "cannot take your wall 'mine' for the sheathing"),
        ({"curve": [[1, 500]]}, {"earthquake": {"ss": 1.5, "s1": 0.6}}, "'mine' has no hysteresis"),
        ({"wind_allowable": 300}, {}, "no load-drift curve"),
        ({"like": "strawbale-b"}, {}, "a layer adds no weight"),
    ],
)
def test_a_wall_that_cannot_be_a_layer_is_refused(entry, more, message):
    with pytest.raises(bracewise.InputError, match=message):
        load_job(study(box(every={"sheathing": "mine"}), systems={"mine": entry}, **more))


def test_files_that_become_part_of_a_study_are_hashed():
    Path("mine.toml").write_text("[systems.mine]\nwind_allowable = 300\n")
    levels = [{"slug": "asce-7-16-wind-rp-700", "unit": "mph", "data": {"value": 115}}]
    Path("atc.json").write_text(json.dumps({"datasets": levels}))
    source = {"include": "mine.toml", "climate": {"return_levels": "atc.json"}}
    paths = (Path("mine.toml").resolve(), Path("atc.json").resolve())
    hashes = {str(path): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}
    assert load_job(source).input_hashes == hashes
    assert table_job("wind", {"systems": "mine"}, source, None).input_hashes == hashes


@pytest.mark.parametrize(("head", "warnings"), [("", 1), ('units = "us"', 0), ('units = "si"', 0)])
def test_an_si_study_warns_of_an_included_file_without_units(head, warnings):
    Path("mine.toml").write_text(f"{head}\n[systems.mine]\nwind_allowable = 4.4\n")
    job = table_job("wind", {"systems": "mine"}, {"units": "si", "include": "mine.toml"}, None)
    assert sum("read in US units" in line for line in job.warnings) == warnings
