import subprocess
import sys

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import lilliefors

import bracewise
from bracewise.common import normal, private_modules, special
from bracewise.examples import EXAMPLES
from bracewise.stations import significance


@pytest.mark.parametrize("size", [6, 10, 23, 57, 125, 700, 2500])
def test_each_test_agrees_with_scipy_or_statsmodels(size):
    rng = np.random.default_rng(size)
    a, b, c = (rng.gumbel(55 + shift, 7, size + shift).round() for shift in (0, 2, 5))
    line, counts = (
        stats.linregress(np.arange(size), a),
        np.histogram(stats.norm.cdf(a, a.mean(), a.std(ddof=1)), 5, (0, 1)),
    )
    for ours, theirs in [
        (significance.slope(a, np.arange(size)), (line.slope, line.slope / line.stderr, line.pvalue)),
        (significance.jarque_bera(a), stats.jarque_bera(a)),
        (significance.lilliefors(a), lilliefors(a)),
        (significance.chi_square(a, 5), stats.chisquare(counts[0], ddof=2)),
        (significance.kruskal_wallis(a, b, c), stats.kruskal(a, b, c)),
        (significance.rank_sum(a, b), stats.mannwhitneyu(a, b)),
    ]:
        assert ours == pytest.approx(tuple(theirs), rel=1e-9)


def test_the_normal_distribution_agrees_with_scipy():
    z, p = np.linspace(-37, 8, 200), np.array([0, 1e-300, 1e-15, 0.3, 0.5, 1 - 1e-12, 1])
    assert normal.cdf(z) == pytest.approx(stats.norm.cdf(z), rel=1e-12, abs=0)
    assert normal.quantile(p) == pytest.approx(stats.norm.ppf(p), rel=1e-12)


@pytest.mark.parametrize("freedom", [1, 3, 3.7, 12.5, 41, 300, 5000])
def test_students_t_agrees_with_scipy(freedom):
    ts = [0, 1e-9, -0.3, 1, 1.73, 1.75, -2.6, 7, 30, 1e6, np.inf, np.nan]
    ours = [special.student_tails(freedom, t) for t in ts]
    assert ours == pytest.approx(2 * stats.t.sf(np.abs(ts), freedom), rel=1e-9, abs=1e-300, nan_ok=True)
    assert special.student_limit(freedom, 0.05) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-9)


@pytest.mark.parametrize("module", ["scipy.special._moved", "scipy.moved._x", "moved.x", "scipy.special._basic"])
def test_what_a_library_has_moved_is_not_borrowed(module):
    assert private_modules.borrowed(module, "no_such_name") is None


def test_the_public_way_serves_where_nothing_can_be_borrowed(monkeypatch):
    x = np.random.default_rng(1).gumbel(55, 7, 40)
    borrowing = significance.lilliefors(x), special.scipy_function("ndtr")(x - 60).tolist()
    for module, cached in ((special, "scipy_function"), (significance, "_lilliefors_table")):
        monkeypatch.setattr(module, "borrowed", lambda *_: None)
        monkeypatch.setattr(module, cached, getattr(module, cached).__wrapped__)
    assert significance.lilliefors(x) == pytest.approx(borrowing[0])
    assert special.scipy_function("ndtr")(x - 60).tolist() == borrowing[1]


def test_a_run_of_a_house_loads_no_slow_library():
    colonial = EXAMPLES / "colonial.toml"
    bracewise.run(colonial, trials=256, db=None)  # so that the kernels are compiled, which does load SciPy
    script = f"import sys, bracewise; bracewise.run({str(colonial)!r}, trials=256).summary(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "numba" in loaded
    assert not {"scipy.special", "scipy.linalg", "scipy.optimize", "statsmodels", "prefect", "openpyxl"} & set(loaded)
