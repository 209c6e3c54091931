import numpy as np
import pytest
from scipy import stats

from analytics.counts import negative_binomial_cdf, negative_binomial_quantile, poisson_quantile

LEVELS = np.array([[0.025], [0.1], [0.5], [0.9], [0.995]])
MEANS = np.geomspace(1e-6, 1e6, 61)


@pytest.mark.parametrize("size", [0.01, 0.5, 7, 1e3, 1e8])
def test_the_negative_binomial_is_scipys(size):
    chance = size / (size + MEANS)
    counts = negative_binomial_quantile(LEVELS, size, chance)

    assert counts == pytest.approx(stats.nbinom.ppf(LEVELS, size, chance), abs=0)
    assert negative_binomial_cdf(counts - 1, size, chance) == pytest.approx(stats.nbinom.cdf(counts - 1, size, chance))


def test_the_poisson_is_scipys():
    assert poisson_quantile(LEVELS, MEANS) == pytest.approx(stats.poisson.ppf(LEVELS, MEANS), abs=0)


def test_an_unknown_mean_has_an_unknown_quantile():
    assert poisson_quantile(0.95, [2, np.nan]) == pytest.approx([5, np.nan], nan_ok=True)
