import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bracewise
from bracewise.common.errors import InputError
from bracewise.common.sheets import TableOptions
from bracewise.examples import EXAMPLES
from bracewise.flows.analyses.sites import integrate
from bracewise.flows.job import load_job
from bracewise.flows.study import read_study
from bracewise.stations.sites import read_sites

HEADER = "site,latitude,longitude,v50_mph,v700_mph,exposure\n"
SITES = HEADER + "Erie,42.1,-80.1,90,115,\n007,25.8,-80.2,130,170,D\n=Field,39,-98,,110,c\n"
ERIE, SHORE = {50: 90, 700: 115}, {50: 130, 700: 170}
STATIONS = str(EXAMPLES / "pennsylvania-annual-maxima.csv")


def study(example="ranch", loads=(), **more):
    house = tomllib.loads((EXAMPLES / f"{example}.toml").read_text())["house"][0]
    if example != "ranch":
        house |= {"stories": 1, "bracing": 0.3, "diaphragm": "plate", "roof": {"pitch": "6:12", "ridge": "x"}}
    loads = {"model": "asce7", "exposure": "B", "years": 50, **dict(loads)}
    return {"trials": 4000, "keep_trials": 0, "loads": loads, "house": [house], **more}


def written(text=SITES):
    Path("sites.csv").write_text(text, encoding="utf-8")
    return "sites.csv"


def at(rows, site):
    return rows[rows.site == site].set_index("limit_state")


@pytest.mark.parametrize("example", ["ranch", "pennsylvania"])
def test_a_site_has_the_risk_of_a_lone_run_in_its_wind_and_exposure(example):
    rows = bracewise.run(study(example, sites=written()), db=None).site_risk
    assert list(rows.site.unique()) == ["Erie", "007", "=Field"]
    lone = bracewise.run(study(example, climate={"return_levels": ERIE}), db=None).house_failure
    assert list(at(rows, "Erie").index) == list(lone.limit_state)
    np.testing.assert_allclose(at(rows, "Erie").probability, lone.probability, rtol=1e-10)
    np.testing.assert_allclose(at(rows, "Erie").ci_high - lone.probability.values, lone.ci_high - lone.probability, 0.1)
    lone = bracewise.run(study(example, {"exposure": "D"}, climate={"return_levels": SHORE}), db=None).house_failure
    assert (at(rows, "007").ci_low.values < lone.ci_high).all() and (at(rows, "007").ci_high.values > lone.ci_low).all()


def test_a_climate_drives_the_other_views_and_is_no_site():
    run = bracewise.run(study(sites=written(), climate={"return_levels": SHORE}), db=None)
    assert run.wind_fits.v50_mph.item() == pytest.approx(130)
    assert set(run.site_risk.site) == {"Erie", "007", "=Field"}


def test_a_stored_run_repeats_exports_and_moves_to_other_sites():
    run = bracewise.run(study(sites=written()))
    np.testing.assert_allclose(bracewise.risk(sites="sites.csv").probability, run.site_risk.probability, rtol=1e-12)
    mapped = bracewise.risk(return_levels=ERIE).query("story.isna()").set_index("limit_state").probability
    np.testing.assert_allclose(mapped[at(run.site_risk, "Erie").index], at(run.site_risk, "Erie").probability, 1e-6)
    Path("sites.csv").unlink()
    assert bracewise.compare(run.run_id, bracewise.repeat().run_id).empty
    features = json.loads(bracewise.export(format="geojson").read_text())["features"]
    assert features[0]["geometry"] == {"type": "Point", "coordinates": [-80.1, 42.1]}
    assert [each["properties"]["probability"] for each in features] == list(run.site_risk.probability)
    assert "The worst and best sites" in bracewise.report().read_text()


def test_a_run_with_only_curves_serves_sites_of_its_own_exposure():
    job = load_job(study(sites=written()))
    run = bracewise.run(study(sites="sites.csv"), db=None)
    older = {view: run[view] for view in ("cases", "fragility")}
    rows = integrate(job.cases, older, run.sites.head(1))
    np.testing.assert_allclose(rows.probability, at(run.site_risk, "Erie").probability, rtol=1e-6)
    with pytest.raises(InputError, match="for exposure B alone"):
        integrate(job.cases, older, run.sites)


def test_stations_are_each_fitted_alone():
    run = bracewise.run(study(sites={"stations": [STATIONS]}), db=None)
    fits = bracewise.fit(STATIONS, db=None, resamples=100).wind_fits
    alone = fits.query("method == 'mle-prior' and station != 'pooled'")
    assert list(run.site_risk.site.unique()) == list(alone.station)
    np.testing.assert_allclose(run.sites.v50_mph, alone.v50_mph)
    np.testing.assert_allclose(at(run.site_risk, alone.station.iloc[0]).probability, run.house_failure.probability)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "a,40,-75,90,115,\na,41,-75,90,115,", "line 3.*listed twice"),
        (HEADER + "a,-105,40,90,115,", "within 90"),
        (HEADER + "a,40,,90,115,", "within 180"),
        (HEADER + "a,40,-75,115,90,", "shorter return periods"),
        (HEADER + "a,40,-75,,,", "has no speed"),
        (HEADER + "a,40,-75,90,115,A", "B, C or D"),
        ("site,latitude,longitude,v700\na,40,-75,115", "'v700' is none of"),
        ("site,latitude,longitude,v700_mph,exposre\na,40,-75,115,C", "the exposure"),
        ("site,longitude,v700_mph\na,-75,115", "no column 'latitude'"),
        ("site,latitude,longitude\na,40,-75", "holds no sites"),
    ],
)
def test_a_bad_table_is_refused_before_any_work(text, cause):
    with pytest.raises(InputError, match=cause):
        load_job(study(sites=written(text)))


@pytest.mark.parametrize(
    ("loads", "cause"), [({"minimum_pressure": True}, "does not grow"), ({"method": "counting"}, "fragility")]
)
def test_loads_without_a_fragility_are_refused(loads, cause):
    with pytest.raises(InputError, match=cause):
        load_job(study(loads=loads, sites=written()))


def test_a_code_check_does_not_pass_at_a_default_speed_beside_windier_sites():
    with pytest.raises(InputError, match="its `speeds`"):
        load_job(study(sites=written(), table=[{"kind": "check"}]))


@given(st.lists(st.tuples(st.floats(-90, 90), st.floats(-180, 180), st.floats(70, 200)), min_size=1), st.booleans())
def test_a_table_reads_back_with_either_decimal_mark(tmp_path_factory, values, commas):
    lines = [f"s{n};{a:.3f};{b:.3f};{c:.3f}" for n, (a, b, c) in enumerate(values)]
    text = "\n".join(["Site;Lat;Lon;V700 (mph)", *lines])
    path = tmp_path_factory.mktemp("sites") / "sites.csv"
    path.write_text(text.replace(".", ",") if commas else text)
    rows = read_sites(path, TableOptions()).rows
    np.testing.assert_allclose(rows[["latitude", "longitude", "v700_mph"]], values, atol=6e-4)


@pytest.mark.parametrize("units", ["us", "si"])
def test_atc_gives_the_levels_of_asce_7_16(units):
    def save(speeds):
        entries = [{"slug": f"asce-7-{slug}", "unit": "mph", "data": {"value": v}} for slug, v in speeds.items()]
        Path("atc.json").write_text(json.dumps({"datasets": entries}))

    save({"16-wind-rp-50": 90, "16-wind-rp-700": 115, "10-wind-rp-700": 130, "05-wind": 100})
    assert read_study(
        {"units": units, "climate": {"return_levels": "atc.json"}}
    ).climate.return_levels == pytest.approx(ERIE)
    with pytest.raises(InputError, match="no record to fit"):
        bracewise.fit("atc.json")
    save({"16-wind-rp-700": "Special Region"})
    with pytest.raises(InputError, match="special wind region"):
        read_study({"climate": {"return_levels": "atc.json"}})
