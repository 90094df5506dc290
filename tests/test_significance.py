import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import lilliefors

from bracewise.common import normal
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
