import numpy as np
import pytest
from statsmodels.api import OLS, add_constant
from statsmodels.datasets import nile

from analytics.forecast import box_jenkins
from analytics.forecast.exponential import fit_log_line


def test_the_line_through_log_rates_is_as_by_hand_and_leaves_zeros_out():
    line = fit_log_line(np.array([0.0, 1, 2, 3]), np.array([1, np.exp(2), np.exp(1), 0]))
    assert (line.a1, np.log(line.a0), line.r_squared, line.f_statistic) == pytest.approx((0.5, 0.5, 0.25, 1 / 3))
    assert (line.points, line.left_out) == (3, 1)


def test_the_line_finds_a_true_curve_with_the_r_squared_and_f_of_statsmodels():
    ages = np.linspace(500, 18_000, 200)
    rates = 0.0082 * np.exp(3.414e-5 * ages + np.random.default_rng(0).normal(0, 0.1, 200))
    line, peer = fit_log_line(ages, rates), OLS(np.log(rates), add_constant(ages)).fit()
    assert (line.a0, line.a1) == pytest.approx((0.0082, 3.414e-5), rel=0.1)
    assert (line.r_squared, line.f_statistic, line.p_value) == pytest.approx(
        (peer.rsquared, peer.fvalue, peer.f_pvalue)
    )


def test_standard_errors_are_those_of_r_for_the_nile():
    """R 4: arima(Nile, c(1, 0, 1))."""
    flows = nile.load().data["volume"].to_numpy()
    found = box_jenkins.diagnostics(box_jenkins.estimate(flows, box_jenkins.Transformation(900, 0, 1, 0), 1, 1))
    assert [*found.ar, *found.ma] == pytest.approx([0.8610, -0.5177], abs=0.002)
    assert [*found.ar_standard_errors, *found.ma_standard_errors] == pytest.approx([0.1067, 0.1908], abs=0.002)


def test_series_that_were_summed_three_times_are_mostly_differenced_three_times():
    walks = np.random.default_rng(0).normal(size=(5, 60)).cumsum(axis=1).cumsum(axis=1).cumsum(axis=1)
    orders = [box_jenkins.identify(1e5 + walk).model.order[1] for walk in walks]
    assert orders.count(3) >= 3
