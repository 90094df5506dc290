"""Fits, intervals and regions against SciPy, R and simulated records."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from support import SHARED, cli, needs_shared, study

import bracewise
from bracewise.stations import resampling
from bracewise.stations.fitting import Prior, Sample, fit_sample
from bracewise.stations.intervals import design_effect, profile_intervals
from bracewise.stations.regions import declustered


@given(st.integers(0, 10**6), st.floats(-0.4, 0.4), st.integers(25, 150))
def test_the_fit_is_an_optimum_of_scipys_likelihood(seed, shape, years):
    speeds = stats.genextreme(-shape, 60, 7).rvs(years, np.random.default_rng(seed))
    fit = fit_sample(Sample.of_maxima(speeds), "mle")

    def nll(p):
        return stats.genextreme.nnlf((-np.clip(p[2], -1, 1), p[0], p[1]), speeds)

    assert fit.nll == pytest.approx(nll([fit.gev.location, fit.gev.scale, fit.gev.shape]), abs=1e-6)
    assert fit.nll <= optimize.minimize(nll, [60, 7, shape], method="Nelder-Mead").fun + 1e-5
    scipys = stats.genextreme(-fit.gev.shape, fit.gev.location, fit.gev.scale)
    assert fit.gev.return_level(50) == pytest.approx(scipys.isf(1 / 50))


def penalised(speeds, mean, deviation, effect=1.0):
    """Minus the logarithm of the posterior, by SciPy, of (location, scale, shape)."""
    prior = stats.norm(mean, deviation)
    return lambda p: stats.genextreme.nnlf((-p[2], p[0], p[1]), speeds) / effect - prior.logpdf(p[2])


def least(function, start):
    return optimize.minimize(function, start, method="Nelder-Mead", options={"xatol": 1e-5, "fatol": 1e-8})


@pytest.mark.parametrize(
    ("shape", "years", "prior"),
    [(0.3, 12, Prior()), (-0.4, 40, Prior()), (0.0, 30, Prior(0.2, 0.05)), (0.2, 150, Prior(0, 0.1, 3.0))],
)
def test_the_fit_with_a_prior_and_its_interval_match_scipys_optimiser(shape, years, prior):
    speeds = stats.genextreme(-shape, 60, 7).rvs(years, np.random.default_rng(years))
    sample, objective = Sample.of_maxima(speeds, prior), penalised(speeds, *prior)
    fit, best = fit_sample(sample, "mle-prior"), least(objective, [60, 7, 0.01])
    assert (fit.location, fit.scale, fit.shape) == pytest.approx(best.x, abs=2e-3)
    assert fit.nll == pytest.approx(stats.genextreme.nnlf((-fit.shape, fit.location, fit.scale), speeds))
    for end in profile_intervals(sample, fit, [700], prior.weight)[0]:

        def through_it(p, end=end):
            return objective([p[0], (end - p[0]) / stats.genextreme.isf(1 / 700, -p[1]), p[1]])

        rise = least(through_it, [60, 0.01]).fun - best.fun
        assert rise == pytest.approx(stats.t.ppf(0.975, years / prior.weight - 3) ** 2 / 2, abs=0.04)


def test_intervals_cover_where_shapes_come_from_the_prior():
    rng, covered = np.random.default_rng(2), []
    for shape in rng.normal(0, 0.1, 1000):
        sample = Sample.of_maxima(stats.genextreme.rvs(-shape, 60, 7, 30, random_state=rng))
        low, high = profile_intervals(sample, fit_sample(sample, "mle-prior"), [50, 700]).T
        truth = stats.genextreme.isf([1 / 50, 1 / 700], -shape, 60, 7)
        covered.append((low <= truth) & (truth <= high))
    assert all(0.92 <= share <= 0.97 for share in np.mean(covered, axis=0))


def test_the_bootstraps_shapes_spread_as_the_posteriors_do():
    speeds = stats.gumbel_r(60, 7).ppf((np.arange(25) + 0.5) / 25)
    shapes = np.linspace(-0.4, 0.4, 41)
    location, scale, shape = np.meshgrid(np.linspace(54, 67, 27), np.geomspace(4, 13, 27), shapes)
    density = stats.genextreme.pdf(speeds[:, None, None, None], -shape, location, scale).prod(axis=0)
    posterior = np.cov(shape.ravel(), aweights=(density * stats.norm.pdf(shape, 0, 0.1)).ravel()) ** 0.5
    refits = resampling.by_whole_years(speeds, np.arange(25), "mle-prior", 1000, np.random.default_rng(1))
    assert np.std([fit.shape for fit in refits]) == pytest.approx(posterior, rel=0.12)


def test_stations_that_share_every_storm_do_not_outvote_the_prior():
    speeds = stats.genextreme(-0.35, 55, 5).ppf((np.arange(30) + 0.5) / 30)
    columns = {name: speeds + 0.1 * i for i, name in enumerate("abcd")}
    pd.DataFrame({"year": range(1980, 2010), **columns}).to_csv("twins.csv", index=False)
    run = bracewise.fit("twins.csv", units="mph", shape_prior={"mean": 0.05, "deviation": 0.08}, db=None)
    shapes = run.wind_fits.query("method == 'mle-prior'").set_index("station")["shape"]
    assert shapes["a"] == pytest.approx(least(penalised(speeds, 0.05, 0.08), [55, 5, 0.1]).x[2], abs=1e-3)
    assert shapes["pooled"] == pytest.approx(shapes["a"], abs=0.005)


@needs_shared
def test_a_gumbel_record_with_two_high_years_gives_a_believable_speed():
    run = bracewise.fit(SHARED / "cases/stations/shape_04.csv", db=None)
    levels = run.return_levels.query("station == 'pooled' and return_period_years == 700").set_index("method")
    assert run.wind_fits.query("drives").method.item() == "mle-prior" and round(levels.speed_mph["mle"]) == 226
    assert levels.ci_low_mph["mle-prior"] < 99 < levels.speed_mph["mle-prior"] < 1.2 * 99


def test_l_moments_of_the_fit_equal_the_samples():
    speeds = stats.genextreme(-0.2, 60, 7).rvs(60, np.random.default_rng(3))
    fit = fit_sample(Sample.of_maxima(speeds), "l-moments")
    exact = stats.genextreme(-fit.shape, fit.location, fit.scale).ppf((np.arange(200_000) + 0.5) / 200_000)
    assert stats.lmoment(exact, [1, 2, 3]) == pytest.approx(stats.lmoment(speeds, [1, 2, 3]), rel=1e-3)


def test_peaks_over_a_threshold_match_scipys_pareto_fit():
    peaks = np.sort(45 + stats.genpareto(-0.1, scale=8).rvs(160, np.random.default_rng(2)))
    shape, _, scale = stats.genpareto.fit(peaks - 45, floc=0)
    expected = 45 + stats.genpareto(shape, scale=scale).isf(-np.log(1 - 1 / 50) / 4)
    assert fit_sample(Sample(peaks, 40, 45.0), "pot").level(50) == pytest.approx(expected, abs=0.02)


def test_declustering_keeps_one_peak_a_storm():
    days = pd.Series([50, 62, 58, 20, 20, 20, 20, 20, 55, 55, 20], pd.date_range("2001-01-01", periods=11), float)
    assert declustered(days, 4).tolist() == [62, 55]


@pytest.mark.parametrize("shape", [-0.2, 0.1])
def test_two_thousand_short_records_all_fit_and_their_intervals_cover(shape):
    truth, covered = stats.genextreme(-shape, 60, 7), []
    for speeds in truth.rvs((2000, 25), np.random.default_rng(1)):
        sample = Sample.of_maxima(speeds)
        ((low, high),) = profile_intervals(sample, fit_sample(sample, "mle"), [50])
        covered.append(low <= truth.isf(0.02) <= high)
    assert 0.92 <= np.mean(covered) <= 0.97


def test_intervals_allow_for_stations_that_share_storms():
    rng, truth, years = np.random.default_rng(4), stats.genextreme(0.1, 60, 7), np.repeat(np.arange(30), 6)
    allowing, ignoring = [], []
    for _ in range(400):
        speeds = truth.ppf(stats.norm.cdf(0.9 * rng.normal(size=30)[years] + 0.19**0.5 * rng.normal(size=180)))
        sample = Sample.of_maxima(speeds)
        fit = fit_sample(sample, "mle")
        for covered, effect in ((allowing, design_effect(speeds, years)), (ignoring, 1.0)):
            ((low, high),) = profile_intervals(sample, fit, [50], effect)
            covered.append(low <= truth.isf(0.02) <= high)
    assert np.mean(ignoring) < 0.8 and 0.9 <= np.mean(allowing) <= 0.99


def test_goodness_of_fit_rejects_only_the_wrong_distribution():
    rng = np.random.default_rng(5)

    def p_value(speeds):
        sample = Sample.of_maxima(speeds)
        fit = fit_sample(sample, "gumbel")
        return resampling.goodness_of_fit(fit, sample, resampling.parametric(fit, sample, 99, rng))[1]

    assert 0.35 < np.mean([p_value(rng.gumbel(60, 7, 50).round()) for _ in range(40)]) < 0.65
    assert p_value(np.concatenate([rng.normal(50, 1, 30), rng.normal(80, 1, 30)])) == 0.01


def write_stations(**offsets):
    rng = np.random.default_rng(6)
    columns = {name: (rng.gumbel(55, 5, 40) + offset).round(1) for name, offset in offsets.items()}
    pd.DataFrame({"year": range(1975, 2015), **columns}).to_csv("sites.csv", index=False)
    return pd.DataFrame(columns)


def test_regions_and_their_tests():
    speeds = write_stations(a=0, b=0, c=15, d=15)
    regions = {"west": ["a", "b"], "east": ["c", "d"]}
    run = bracewise.fit("sites.csv", units="mph", regions=regions, use="east", db=None)
    assert run.wind_fits.query("drives")[["station", "years"]].to_numpy().tolist() == [["east", 80]]
    p = run.wind_tests.set_index(["station", "test"]).p_value
    assert p["west", "rank-sum"] < 1e-6 and p["pooled", "Kruskal-Wallis"] < 1e-6 < 0.05 < p["west", "Kruskal-Wallis"]
    regional = bracewise.fit("sites.csv", units="mph", pool="regional-maximum", db=None)
    assert regional.pool_maxima.gust_mph.tolist() == speeds.max(axis=1).tolist()


def test_a_step_and_a_trend_are_found():
    speeds = write_stations(a=np.where(np.arange(40) >= 20, -12, 0)).a
    run = bracewise.fit("sites.csv", units="mph", instrument_changes=1995, db=None)
    p = run.wind_tests.query("station == 'pooled'").set_index("test").p_value
    assert p["step"] == pytest.approx(stats.ttest_ind(speeds[:20], speeds[21:]).pvalue)
    assert p["trend"] == pytest.approx(stats.linregress(range(40), speeds).pvalue)
    assert any("step" in warning for warning in run.warnings)


def test_no_station_counts_twice():
    write_stations(a=0, b=0)
    Path("copy.csv").write_text(Path("sites.csv").read_text().replace("year,a,b", "year,x,y"))
    run = bracewise.fit(["sites.csv", "copy.csv", "*.csv"], units="mph", db=None)
    assert run.wind_fits.query("drives").years.item() == 80 and sum("count twice" in w for w in run.warnings) == 2


def test_a_heavy_tail_is_reported_but_drives_nothing_unasked():
    speeds = stats.genextreme(-0.8, 45, 4).ppf((np.arange(25) + 0.5) / 26)
    pd.DataFrame({"year": range(1990, 2015), "gust_mph": speeds}).to_csv("coast.csv", index=False)
    assert "absurd" in cli("fit", "coast.csv", "--method", "mle").stderr
    assert "absurd" in cli("table", "wind", "--from-run", "latest").stderr
    with pytest.raises(bracewise.InputError, match="allow_heavy_tail"):
        bracewise.run(study(climate={"stations": "coast.csv", "method": "mle"}))
    for choice in ({"method": "mle", "allow_heavy_tail": True}, {"method": "gumbel"}, {}):
        assert len(bracewise.run(study(climate={"stations": "coast.csv", **choice})).wall_failure)


@needs_shared
def test_fits_match_rs_evd():
    folder, reference = SHARED / "data/stations/annual", pd.read_csv(SHARED / "reference/gev_fits_r_evd.csv")
    # Each file alone, and in its own numbers: R was given them unconverted.
    runs = [bracewise.fit(path, units="mph", standardise=False, db=None) for path in folder.iterdir()]
    fits = pd.concat(run.wind_fits for run in runs).replace({"lisbon": "Lisbon"}).set_index(["station", "method"])
    for row in reference.itertuples():
        per_mph = 1.609344 if row.series == "Lisbon" else 1
        mle, gumbel = fits.loc[row.series, "mle"], fits.loc[row.series, "gumbel"]
        assert (mle["shape"], mle.nll + row.n * np.log(per_mph)) == pytest.approx((row.xi, row.nll), abs=0.01), (
            row.series
        )
        assert gumbel.scale_mph * per_mph == pytest.approx(row.gumbel_scale, abs=0.01)
