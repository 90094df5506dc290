"""Thunderstorm and other winds fitted apart, and hurricanes left out, against SciPy and made-up daily records."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from support import asce7_study, cli

import bracewise
from bracewise.kernels.forces import GUST, gusts
from bracewise.reliability.wind.arrays import wind_arrays
from bracewise.stations import climate, hurricanes
from bracewise.stations.gev import Gev
from bracewise.stations.mixed import MixedWind
from bracewise.stations.winds import sample_exceedance

DAYS = pd.date_range("1981-01-01", "2010-12-31")


def daily_winds():
    """Rare thunderstorms with a long tail, among ordinary winds with a short one."""
    rng = np.random.default_rng(3)
    thunder = rng.uniform(size=len(DAYS)) < 0.06
    speeds = np.where(thunder, rng.gumbel(28, 8, len(DAYS)).clip(5), 5 + 24 * rng.weibull(2.2, len(DAYS))).round(1)
    days = pd.DataFrame({"gust_mph": speeds, "thunder": thunder}, DAYS.rename("date"))
    days.gust_mph.to_csv("site.csv")
    return days


@pytest.fixture
def mark(monkeypatch):
    """Gives whatever is read these marks of thunder."""
    gather = climate.gather

    def marked(thunder):
        monkeypatch.setattr(climate, "gather", lambda *given: [replace(r, thunder=thunder) for r in gather(*given)])

    return marked


def product(fits):
    parts = [stats.genextreme(-row.shape, row.location_mph, row.scale_mph) for row in fits.itertuples()]
    assert len(parts) == 2
    return lambda speed: parts[0].cdf(speed) * parts[1].cdf(speed)


@given(st.floats(-0.3, 0.3), st.floats(-0.3, 0.3), st.floats(30, 80), st.floats(2, 12), st.floats(1.1, 1e5))
def test_a_mixed_wind_is_the_product_of_its_parts(first, second, location, scale, years):
    wind = MixedWind.of([Gev(location=55, scale=5, shape=first), Gev(location=location, scale=scale, shape=second)])
    speed = wind.return_level(years)
    under = stats.genextreme.cdf(speed, -first, 55, 5) * stats.genextreme.cdf(speed, -second, location, scale)
    assert 1 - under == pytest.approx(1 / years, rel=1e-4)
    assert wind.exceedance(speed, 50) == pytest.approx(1 - under**50, rel=1e-4)


@pytest.mark.parametrize("years", [1, 50])
def test_trials_are_drawn_from_the_product(years):
    wind = MixedWind.of([Gev(location=58, scale=4, shape=-0.2), Gev(location=48, scale=7, shape=0.1)])
    drawn = gusts(wind_arrays(wind, years, 0.0, 1), 0, 40_000)[GUST]
    assert stats.kstest(drawn, lambda speed: 1 - wind.exceedance(speed, years)).pvalue > 0.01


def test_the_combination_drives_the_study_its_tables_and_its_repeat(mark):
    days = daily_winds()
    mark(days.thunder)
    run = bracewise.run(asce7_study(climate={"stations": "site.csv", "storm_types": True, "method": "gumbel"}))
    fits = run.wind_fits.query("station == 'pooled'").set_index("method")
    for kind, own in (("thunder", days[days.thunder]), ("other", days[~days.thunder])):
        expected = stats.gumbel_r.fit(own.gust_mph.groupby(own.index.year).max())
        assert tuple(fits.loc[f"gumbel {kind}", ["location_mph", "scale_mph"]]) == pytest.approx(expected, abs=0.01)
    assert run.wind_fits.query("drives").method.item() == "gumbel combined"
    under = product(fits.loc[["gumbel thunder", "gumbel other"]])
    levels = run.return_levels.query("station == 'pooled' and method == 'gumbel combined'")
    assert list(1 / (1 - under(levels.speed_mph))) == pytest.approx(list(levels.return_period_years))
    assert ((levels.ci_low_mph < levels.speed_mph) & (levels.speed_mph < levels.ci_high_mph)).all()
    chances = sample_exceedance(run.wind_fit_samples, levels.ci_high_mph.to_numpy(), 1)
    assert (chances > 1 / levels.return_period_years.to_numpy()).mean(axis=0) == pytest.approx(0.025, abs=0.002)

    v700 = optimize.brentq(lambda speed: 1 - under(speed) - 1 / 700, 50, 200)
    assert f"pooled {np.ceil(v700):.0f} mph" in " ".join(cli("table", "wind", "--from-run", "latest").stdout.split())
    keys = ["case_id", "story", "wall", "limit_state"]
    stored = run.wall_failure[[*keys, "probability", "years"]]
    again = stored[keys].merge(bracewise.risk(run.run_id, years=int(stored.years.iloc[0])), how="left")
    assert list(again.probability) == pytest.approx(list(stored.probability), rel=1e-6, abs=1e-12)
    assert list(bracewise.repeat(run.run_id).wall_failure.probability) == list(stored.probability)
    assert cli("report", run.run_id, "--output", "report.html").returncode == 0
    assert "fitted apart" in Path("report.html").read_text(encoding="utf-8")


def test_years_without_marks_are_left_out_and_years_without_thunder_lower_its_rate(mark):
    days = daily_winds()["1986":]
    mark(days.thunder & (days.index.year > 1990))
    run = bracewise.fit("site.csv", storm_types=True, method="gumbel", resamples=100, db=None)
    fits = run.wind_fits.query("station == 'pooled'").set_index("method")
    assert fits.years[["gumbel thunder", "gumbel other", "gumbel combined"]].tolist() == [20, 25, 25]
    stormy = days[days.thunder]["1991":].gust_mph
    location, scale = stats.gumbel_r.fit(stormy.groupby(stormy.index.year).max())
    assert fits.location_mph["gumbel thunder"] == pytest.approx(location + scale * np.log(20 / 25), abs=0.01)
    assert any("25 of 30 years" in warning for warning in run.warnings)


def test_storm_types_are_refused_without_enough_marks(mark):
    thunder = daily_winds().thunder
    for marks, options, message in (
        (None, {}, "thunder marked, and 'pooled' has 0"),
        (thunder["2002":], {}, "has 9"),
        (thunder & (DAYS.year > 1998), {}, "they come in 12"),
        (thunder, {"method": "pot"}, "annual maxima"),
    ):
        mark(marks)
        with pytest.raises(bracewise.InputError, match=message):
            bracewise.fit("site.csv", storm_types=True, resamples=100, db=None, **options)


def test_hurricanes_are_left_out_listed_and_owned_up_to():
    days = daily_winds().gust_mph
    ordinary = days.drop(pd.to_datetime(["1992-08-24", "2005-08-28", "2005-08-29", "2005-08-30"]))
    days["1992-08-24"], days["2005-08-29"], days["2005-08-30"] = 125.0, 118.0, 101.0
    days.to_csv("site.csv")
    run = bracewise.fit("site.csv", hurricanes=["site 1992-08-24", "2005-08-28 to 2005-08-30", "1935-09-02"])
    assert run.annual_maxima.query("used").gust_mph.tolist() == ordinary.groupby(ordinary.index.year).max().tolist()
    assert run.exclusions.query("reason == @hurricanes.HURRICANE").speed_mph.nlargest(3).tolist() == [125, 118, 101]
    assert hurricanes.LEFT_OUT in run.warnings and any("1935-09-02" in warning for warning in run.warnings)
    assert cli("report", run.run_id, "--output", "report.html").returncode == 0
    page = Path("report.html").read_text(encoding="utf-8")
    assert "leaves hurricanes out" in page and "1992-08-24" in page


@pytest.mark.parametrize(
    "text",
    [
        "# Andrew and Katrina\n1992-08-24\n\nsite 2005-08-28..2005-08-30  # landfall on the 29th\n",
        "name,End date,Start date,station\nAndrew,,1992-08-24,\nKatrina,2005-08-30,2005-08-28,site\n",
    ],
)
def test_a_file_of_hurricanes(text):
    Path("storms.csv").write_text(text)
    found = [(h.station, f"{h.first:%F}", f"{h.last:%F}") for h in hurricanes.listed(["storms.csv"], Path())]
    assert found == [(None, "1992-08-24", "1992-08-24"), ("site", "2005-08-28", "2005-08-30")]


def test_a_hurricane_among_annual_maxima_takes_its_year():
    speeds = np.random.default_rng(1).gumbel(55, 5, 25).round(1)
    pd.DataFrame({"year": range(1990, 2015), "gust_mph": speeds}).to_csv("site.csv", index=False)
    run = bracewise.fit("site.csv", hurricanes="site 2005", db=None)
    assert run.annual_maxima.query("not used").year.tolist() == [2005]
    for entry, message in {
        "2005-08-29": "list 'site 2005'",
        "Katrina 2005": "no station is named 'Katrina'",
        "2005-02-30": "no such day",
        "2005-08-30 to 2005-08-28": "forwards",
        "8/29/2005": "is no file, nor a day",
    }.items():
        with pytest.raises(bracewise.InputError, match=message):
            bracewise.fit("site.csv", hurricanes=entry, db=None)
