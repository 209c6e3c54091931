from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.tsa.arima.model import ARIMA

from analytics.errors import NotEnoughData
from analytics.forecast import ageing, box_jenkins
from analytics.forecast.bands import Lives, cut_bands
from analytics.forecast.exponential import fit_exponential
from analytics.synthetic.tractors import STUDY, study_tractors

NILE = sm.datasets.nile.load().data["volume"].to_numpy()


def steady_lives(rng, rates, hours=10_000.0, first_age=0.0):
    machine = np.repeat(np.arange(len(rates)), rng.poisson(np.asarray(rates) * hours))
    first = np.full(len(rates), first_age)
    return Lives(first, first + hours, machine, first_age + rng.uniform(0, hours, len(machine)))


def test_bands_by_hand():
    lives = Lives(np.array([0.0, 250]), np.array([150.0, 600]), np.array([0, 0, 1, 1]), np.array([0, 100, 250, 600.0]))
    bands = cut_bands(lives)
    assert bands.width_hours == 100
    assert bands.operating_hours.tolist() == [100, 50, 50, 100, 100, 100]
    assert bands.age_hours.tolist() == [50, 125, 275, 350, 450, 550]
    assert bands.failures.tolist() == [2, 0, 1, 0, 0, 1]


def test_the_curve_is_statsmodels_quasi_poisson_regression():
    age, hours = np.arange(8) * 1000.0, np.array([500.0, 900, 1200, 1100, 800, 700, 300, 100])
    failures = np.array([0.0, 14, 6, 21, 9, 19, 3, 5])
    reference = sm.GLM(failures, sm.add_constant(age), sm.families.Poisson(), exposure=hours).fit(scale="X2", tol=1e-12)
    curve = fit_exponential(age, failures, hours)
    assert [curve.log_a0, curve.a1] == pytest.approx(reference.params)
    assert curve.covariance == pytest.approx(reference.cov_params(), rel=1e-5)


def test_simulated_tractors_give_back_the_studys_coefficients_and_ratio():
    start = datetime(2020, 1, 1, tzinfo=UTC)
    history, strategies = study_tractors(
        np.random.default_rng(1), start=start, days=1800, machines_each=60, reading_every_days=1800
    )
    meters = np.reshape([reading.meter_hours for reading in history.readings], (2, -1))
    lives = Lives(
        *meters, *map(np.array, zip(*((stop.machine, stop.meter_hours) for stop in history.stops), strict=True))
    )
    bands = []
    for strategy, (a0, a1) in STUDY.items():
        own, curve = ageing.fit_curve(lives.take(np.flatnonzero(np.array(strategies) == strategy)))
        assert np.exp(curve.log_a0) == pytest.approx(a0, rel=0.07)
        assert curve.a1 == pytest.approx(a1, rel=0.12)
        bands.append(own)
    ratio = ageing.rate_ratio(*bands)
    assert 1.28 < ratio.low < 0.0082 / 0.0061 < ratio.high < 1.43


def test_the_ratio_does_not_blame_a_strategy_for_its_machines_being_older():
    rng = np.random.default_rng(2)

    def group(first_age):
        lives = steady_lives(rng, [0.2] * 6, first_age=first_age)
        return cut_bands(
            thinned(lives, rng.uniform(size=len(lives.failure_age)) < np.exp(1e-4 * lives.failure_age - 2))
        )

    def thinned(lives, kept):
        return replace(lives, failed_machine=lives.failed_machine[kept], failure_age=lives.failure_age[kept])

    ratio = ageing.rate_ratio(group(6000.0), group(0.0))
    assert ratio.crude_ratio == pytest.approx(np.exp(0.6), rel=0.1)
    assert ratio.low < 1 < ratio.high


def test_groups_with_no_ages_in_common_get_the_crude_ratio():
    rng = np.random.default_rng(8)
    old, young = steady_lives(rng, [0.02] * 4, first_age=80_000.0), steady_lives(rng, [0.01] * 4)
    ratio = ageing.rate_ratio(cut_bands(old), cut_bands(young))
    assert not ratio.same_age
    assert 1.5 < ratio.low < ratio.ratio == pytest.approx(len(old.failure_age) / len(young.failure_age))


def test_three_wildly_different_machines_give_no_ratio():
    rng = np.random.default_rng(9)
    with pytest.raises(NotEnoughData, match="a hundred times"):
        ageing.rate_ratio(cut_bands(steady_lives(rng, [0.001, 0.05])), cut_bands(steady_lives(rng, [0.01])))


def test_the_ratios_interval_allows_for_machines_that_differ():
    rng = np.random.default_rng(3)
    ratios = [
        ageing.rate_ratio(*(cut_bands(steady_lives(rng, 0.01 * rng.gamma(6, 1 / 6, 5))) for _ in range(2)))
        for _ in range(150)
    ]
    assert 0.9 <= np.mean([ratio.low < 1 < ratio.high for ratio in ratios]) < 0.99


def test_durbin_watson_by_hand_and_on_noise():
    assert box_jenkins.predictability(np.arange(1.0, 6)).durbin_watson == pytest.approx(0.4)
    rng = np.random.default_rng(4)
    tests = [box_jenkins.predictability(rng.exponential(size=30)) for _ in range(300)]
    assert 0.02 < np.mean([test.predictable for test in tests]) < 0.09
    assert np.mean([test.on_ranks for test in tests]) > 0.6


def test_the_nile_has_its_textbook_moving_average_even_at_the_size_of_failure_rates():
    """Durbin and Koopman's variances for the Nile, 15,099 and 1,469.1, are ARIMA(0,1,1) with -0.733 and no drift."""
    rates = NILE * 1e-5
    model = box_jenkins.estimate(rates, box_jenkins.Transformation(rates.mean(), 0, 1, 1), 0, 1)
    assert box_jenkins.diagnostics(model).ma == pytest.approx([-0.733], abs=0.04)
    reference = ARIMA(NILE, order=(0, 1, 1), trend="t").fit()
    assert model.forecast(3) * 1e5 == pytest.approx(reference.forecast(3), rel=0.01)


def test_box_jenkins_finds_a_logarithm_a_difference_and_the_autoregression():
    noise, steps = np.random.default_rng(5).normal(0, 0.08, 150), [0.0]
    for shock in noise:
        steps.append(0.6 * steps[-1] + shock)
    rates = 0.01 * np.exp(np.cumsum(np.array(steps) + 0.02))
    found = box_jenkins.identify(rates)
    transformation, aicc = found.model.transformation, found.orders
    assert (transformation.power, transformation.differences) == (0, 1)
    assert aicc[found.model.order] == min(aicc.values()) > aicc[1, 1, 0] - 4
    assert aicc[1, 1, 0] < aicc[0, 1, 0] - 30
    checks = box_jenkins.diagnostics(box_jenkins.estimate(rates, transformation, 1, 0))
    assert [checks.ar[0], checks.acf[0], checks.pacf[0]] == pytest.approx([0.6] * 3, abs=0.12)
    assert checks.ljung_box["p_value"] > 0.05


def test_no_forecast_of_a_band_reads_it_or_a_later_one():
    series = ageing.RateSeries.of(cut_bands(steady_lives(np.random.default_rng(6), [0.01] * 2, 12_000)))
    first, before = ageing.rolling_forecasts(series)
    assert set(before) == {"exponential", "arima", "average", "naive"}
    for cut in (first, len(series.failures) - 2):
        changed = series.failures + 20 * (np.arange(len(series.failures)) >= cut)
        _, after = ageing.rolling_forecasts(replace(series, failures=changed))
        for name, rates in before.items():
            assert np.array_equal(rates[: cut - first + 1], after[name][: cut - first + 1]), name
            assert cut > first or rates[-1] != after[name][-1]


def test_a_falling_rate_is_never_forecast_below_zero():
    rates = np.maximum(np.linspace(0.02, -0.001, 24) + np.random.default_rng(7).normal(0, 5e-4, 24), 0)
    ahead = box_jenkins.identify(rates).model.forecast(12)
    assert ahead.min() == 0


def test_a_constant_rate_gets_a_reason_and_no_arima_row():
    series = ageing.RateSeries(np.arange(20.0), np.full(20, 5.0), np.full(20, 500.0))
    with pytest.raises(NotEnoughData, match="does not vary"):
        box_jenkins.identify(series.rates)
    assert set(ageing.contest(series)) == {"exponential", "average", "naive"}


def test_a_small_group_is_told_how_many_more_failures_it_needs():
    def lives(failures):
        return Lives(np.zeros(1), np.array([1000.0]), np.zeros(failures, int), np.linspace(1, 999, failures))

    with pytest.raises(NotEnoughData) as no_curve:
        ageing.fit_curve(lives(5))
    with pytest.raises(NotEnoughData) as no_arima:
        ageing.RateSeries.of(cut_bands(lives(50)))
    assert no_curve.value.details["more"] == 5
    assert len(ageing.RateSeries.of(cut_bands(lives(50 + no_arima.value.details["more"]))).rates) >= ageing.FEWEST_BANDS
