import numpy as np
import pytest
from scipy.stats import binomtest

from analytics.kpis import rate_change_p_value


def test_by_hand():
    assert rate_change_p_value(100, 6, 100, 0) == pytest.approx(2 / 2**6)
    assert rate_change_p_value(300, 0, 100, 3) == pytest.approx(2 / 4**3)
    assert rate_change_p_value(100, 0, 100, 0) == 1


def test_against_scipy():
    tail = binomtest(23, 34, 3011 / 3811, alternative="less").pvalue
    assert rate_change_p_value(800, 11, 3011, 23) == pytest.approx(2 * tail)


def test_one_rate_is_seldom_called_two_and_a_doubled_rate_is_found():
    rng = np.random.default_rng(1)

    def share_found(ratio):
        counts = zip(rng.poisson(40, 1000), rng.poisson(60 * ratio, 1000), strict=True)
        return np.mean([rate_change_p_value(200, before, 300, after) < 0.05 for before, after in counts])

    assert share_found(1) <= 0.05
    assert share_found(2) > 0.9
