"""Faults planted in a clean record must go, and storms planted in it must stay."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import SHARED, needs_shared

from bracewise.stations.fitting import Sample, fit_sample
from bracewise.stations.gather import gather
from bracewise.stations.locate import locate
from bracewise.stations.maxima import prepare
from bracewise.stations.quality import rulings
from bracewise.stations.spec import ClimateSpec


def clean(seed=1):
    days = pd.date_range("2000-01-01", "2011-12-31", name="date")
    return pd.Series(np.random.default_rng(seed).gumbel(22, 5, len(days)).round(1), days, name="gust_mph")


def read(path, **options):
    spec = ClimateSpec(stations=str(path), **options)
    (record,) = gather(locate(spec.stations, Path()), spec, [])
    return prepare(record, spec, rulings(spec))


def station(gusts, **options):
    gusts.dropna().to_csv("site.csv")
    return read("site.csv", **options)


def maxima(prepared):
    return prepared.used.set_index("year").measured_mph.round(1).to_dict()


def truth(gusts):
    return gusts.groupby(gusts.index.year).max().to_dict()


@pytest.mark.parametrize("seed", range(6))
def test_a_clean_record_loses_nothing_however_coarse(seed):
    gusts = (clean(seed) / (step := 1 + seed % 3)).round() * step
    assert maxima(station(gusts)) == truth(gusts)


@pytest.mark.parametrize(("code", "years"), [(99.9, 1), (99.9, 4), (99.9, 12), (99, 3), (88.8, 5), (127, 12)])
def test_codes_go(code, years):
    gusts, days = clean(), pd.to_datetime([f"{2000 + i}-04-10" for i in range(years)])
    faulty = gusts.mask(gusts.index.isin(days), code)
    assert maxima(station(faulty)) == truth(gusts.drop(days))
    assert max(maxima(station(faulty, quality_control=False)).values()) == code


def test_a_code_goes_from_under_a_real_storm_and_tied_storms_stay():
    gusts = clean()
    gusts[["2001-08-01", "2005-09-01"]] = 104
    assert maxima(station(gusts.mask(gusts.index.day_of_year == 100, 99.9))) == truth(
        gusts[gusts.index.day_of_year != 100]
    )


def test_stuck_and_dead_sensors():
    gusts = clean()
    faulty = gusts.copy()
    faulty["2002"], faulty["2004-03":"2004-08"], faulty["2006-05-01":"2006-05-06"] = 0, 12, 71
    faulty["2008"] /= 10
    found = station(faulty)
    expected = truth(gusts.drop(gusts["2006-05-01":"2006-05-06"].index))
    assert maxima(found) == {year: speed for year, speed in expected.items() if year not in (2002, 2004, 2008)}
    reasons = found.maxima.set_index("year").reason
    assert "stuck" in reasons[2004] and "dead" in reasons[2008]
    assert 2008 in maxima(station(faulty, keep="site 2008"))


@pytest.mark.parametrize(
    ("speed", "silent_from", "kept"),
    [(112, "08-26", True), (145, "08-26", True), (112, "08-28", True), (112, "09-20", False), (40, "08-26", False)],
)
def test_a_short_year_is_kept_only_if_a_storm_stopped_the_station(speed, silent_from, kept):
    gusts = clean()
    gusts["2007-08-25"], gusts[f"2007-{silent_from}" : "2007-11-30"] = speed, np.nan
    found = station(gusts)
    assert maxima(found).get(2007) == (speed if kept else None)
    assert any("2007-08-25" in warning for warning in found.warnings) == (speed > 100)
    assert 2007 not in maxima(station(gusts, drop="site 2007"))


def test_an_extreme_gust_needs_support():
    gusts = clean()
    gusts[["2003-06-14", "2005-08-28", "2005-08-29"]] = 150, 70, 140
    found = maxima(station(gusts))
    assert found[2003] < 80 and found[2005] == 140


@needs_shared
@pytest.mark.parametrize("name", ["sentinel_99", "zero_year", "storm_kills_station", "repeated_147"])
def test_sample_faults(name):
    folder = SHARED / "cases/stations"
    expected = pd.read_csv(folder / "expected.csv", index_col="file").loc[f"{name}.csv.gz"]
    used = read(folder / expected.name, units="mph").used
    assert (len(used), round(used.measured_mph.max(), 1)) == (expected.years_used, expected.fastest_mph)


@needs_shared
@pytest.mark.parametrize(
    ("name", "fastest"),
    [("USW00014757", (60, 90)), ("USW00023051", (70, 90)), ("USW00012924", (160, 162)), ("USW00012960", (96, 98))],
    ids=["Poughkeepsie", "Clayton", "Celia at Corpus Christi", "a downburst at Houston"],
)
def test_real_faults_go_and_real_storms_stay(name, fastest):
    used = read(SHARED / f"data/stations/ghcnd_wind/{name}.dly.gz").used
    assert fastest[0] < used.measured_mph.max() < fastest[1]
    assert 80 < fit_sample(Sample.of_maxima(used.gust_mph.to_numpy()), "mle-prior").level(700) < 130
