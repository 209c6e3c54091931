import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analytics.lifetimes.describing import describe, histogram


def test_a_small_sample_is_described_as_by_hand():
    found = describe(np.array([2.0, 4, 4, 4, 5, 5, 7, 9]))
    assert (found.count, found.mean, found.median, found.lower_quartile, found.upper_quartile) == (8, 5, 4.5, 4, 5.5)
    assert (found.sd, found.standard_error) == pytest.approx((np.sqrt(32 / 7), np.sqrt(4 / 7)))


def test_skewness_and_kurtosis_are_those_of_excels_own_examples():
    found = describe(np.array([3.0, 4, 5, 2, 3, 4, 5, 6, 4, 7]))
    assert (found.skewness, found.kurtosis) == pytest.approx((0.359543, -0.151800), abs=1e-6)


def test_equal_times_have_no_skewness():
    assert np.isnan(describe(np.full(9, 0.1)).skewness)


def test_the_bars_follow_the_true_density_although_long_times_are_censored():
    rng = np.random.default_rng(0)
    lives, ends = 100 * rng.weibull(2, 20_000), rng.uniform(0, 300, 20_000)
    bins = histogram(np.minimum(lives, ends), lives <= ends)
    true_shares = np.diff(stats.weibull_min(2, scale=100).cdf(bins.edges))
    assert bins.density * bins.edges[1] == pytest.approx(true_shares, abs=0.01)
    assert bins.counts / bins.counts.sum() != pytest.approx(true_shares, abs=0.01)


@given(st.lists(st.floats(0.01, 1e6), min_size=1, max_size=60))
def test_every_time_is_in_one_bar_or_beyond_them(times):
    bins = histogram(np.array(times), np.ones(len(times), dtype=bool))
    assert bins.counts.sum() + bins.beyond == len(times)
    assert bins.density * bins.edges[1] == pytest.approx(bins.counts / len(times))
