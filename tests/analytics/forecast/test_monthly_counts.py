import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

from analytics import forecast
from analytics.errors import NotEnoughData
from analytics.forecast.accuracy import accuracy
from analytics.forecast.candidates import CANDIDATES
from analytics.forecast.intervals import count_interval, workload_interval
from analytics.forecast.series import Periods, Series
from analytics.synthetic.seasons import seasonal_months

WAVE = np.exp(0.5 * np.cos(2 * np.pi * np.arange(60) / 12))


def poisson(mean, size=None, seed=1):
    return np.random.default_rng(seed).poisson(mean, size).astype(float)


def rates(name, counts, exposure=1.0, ahead=3, season_length=12):
    known = len(counts)
    past = Series(np.array(counts, float), Periods(np.arange(known), np.full(known, exposure)), season_length)
    return CANDIDATES[name](past, Periods(known + np.arange(ahead), np.ones(ahead)))


def test_the_simple_candidates_by_hand():
    assert rates("average", [2, 4, 12], exposure=2).tolist() == [3, 3, 3]
    assert rates("naive", [2, 4, 12], exposure=2).tolist() == [6, 6, 6]
    assert rates("seasonal_naive", [1, 2, 3, 4, 5], season_length=2).tolist() == [4, 5, 4]
    assert rates("exponential", [1, 2, 4, 8]) == pytest.approx([16, 32, 64])


def test_accuracy_by_hand_leaves_zeros_out_of_mape():
    score = accuracy(np.array([0.0, 4, 10]), np.array([1.0, 2, 12]), scale=2.5)
    assert (score.mae, score.rmse, score.mape, score.mase) == pytest.approx((5 / 3, 3**0.5, 35, 2 / 3))
    assert accuracy(np.zeros(2), np.ones(2), scale=0).mape is None


def test_the_quick_arima_agrees_with_statsmodels():
    noise, series = np.random.default_rng(2).normal(size=301), [0.0]
    for step in range(1, 301):
        series.append(0.8 * series[-1] + noise[step] - 0.3 * noise[step - 1])
    series = 50 + np.array(series)
    assert rates("arima", series) == pytest.approx(ARIMA(series, order=(1, 0, 1)).fit().forecast(3), abs=0.1)


@pytest.mark.parametrize("mean", [0.3, 2, 6, 40, 900])
def test_an_interval_holds_at_least_its_level_and_could_not_be_shorter_at_either_end(mean):
    (low,), (high,) = count_interval(np.array([float(mean)]), np.array([0.04]), 0.8)
    cdf = stats.nbinom(25, 25 / (25 + mean)).cdf
    assert cdf(high) - cdf(low - 1) >= 0.8 > max(cdf(high) - cdf(low), cdf(high - 1) - cdf(low - 1) - (mean < 1))


def test_the_range_of_repair_hours_matches_a_simulation():
    rng = np.random.default_rng(3)
    failures = rng.poisson(20 * rng.gamma(25, 1 / 25, 40_000))
    totals = rng.gamma(failures, 4.0)  # Exponential repairs of 4 hours.
    bounds = workload_interval(np.array([20.0]), np.array([0.04]), 4.0, 1.0, 0.8)
    assert np.ravel(bounds) == pytest.approx(np.quantile(totals, [0.1, 0.9]), rel=0.03)


def test_no_backtest_reads_the_future():
    counts, hours = poisson(30 * WAVE[:36]), np.random.default_rng(4).uniform(80, 120, 36)
    before = forecast.counts(counts, exposure=hours).backtest
    for cut in np.unique(before.origins)[[0, 4, -1]]:
        changed = np.where(np.arange(36) >= cut, counts * 5 + 100, counts)
        after = forecast.counts(changed, exposure=hours).backtest
        blind = before.origins <= cut
        for name in [*CANDIDATES, "blend"]:
            assert np.array_equal(before.predicted[name][blind], after.predicted[name][blind]), name
            assert blind.all() or name == "seasonal_naive" or (before.predicted[name] != after.predicted[name]).any()
    assert (before.targets >= before.origins).all()


def test_strong_seasons_are_found_and_absent_ones_are_shrunk_away():
    seasonal = forecast.counts(poisson(80 * WAVE[:48]), horizon=12)
    assert seasonal.mean == pytest.approx(80 * WAVE[:12], rel=0.15)
    assert seasonal.weights["seasonal_counts"] > 0.8
    assert rates("seasonal_counts", poisson(20, 48), ahead=12) == pytest.approx(np.full(12, 20), rel=0.1)


def test_ageing_is_carried_forward_by_the_hours_to_come():
    ages = 500.0 * np.arange(48)
    expected = 60 * np.exp(5e-5 * ages)
    result = forecast.counts(poisson(expected[:36]), horizon=12, age_hours=ages)
    assert result.mean[-1] == pytest.approx(expected[-1], rel=0.12)


def test_simulated_fleets_get_their_true_means_and_honest_intervals():
    rng, held, errors = np.random.default_rng(6), [], []
    for _ in range(30):
        fleet = seasonal_months(rng, 36)
        hours, actual = fleet.operating_hours, fleet.failures[30:]
        result = forecast.counts(fleet.failures[:30], exposure=hours[:30], future_exposure=hours[30:])
        held.append((result.low <= actual) & (actual <= result.high))
        errors.append(result.mean / fleet.expected[30:] - 1)
    assert 0.74 < np.mean(held) < 0.9
    assert abs(np.mean(errors)) < 0.04
    assert np.mean(np.abs(errors)) < 0.13


def test_the_city_series_beat_the_published_error_of_auto_arima(shared_data):
    city = np.loadtxt(shared_data / "city_monthly_repairs.csv", delimiter=",", skiprows=1, usecols=range(1, 10)).T
    errors, held = [], []
    for past, actual in ((each[at - 48 : at], each[at : at + 6]) for each in city for at in (48, 72, 96, 114)):
        result = forecast.counts(past)
        errors.append(np.abs(result.mean - actual).mean() / np.abs(past[12:] - past[:-12]).mean())
        held.append((result.low <= actual) & (actual <= result.high))
    assert np.mean(errors) <= 0.93 * 0.750
    assert 0.75 <= np.mean(held) <= 0.88


def test_five_points_get_the_plain_average_under_its_own_name():
    result = forecast.counts([3, 5, 4, 6, 2])
    assert (result.model, result.backtest, result.mean.tolist()) == ("average", None, [4] * 6)
    assert (result.low <= 2).all()
    assert (result.high >= 6).all()


@pytest.mark.parametrize("counts", [[], [4], [4, 5]])
def test_fewer_than_three_points_are_refused_with_how_many_more(counts):
    with pytest.raises(NotEnoughData) as refusal:
        forecast.counts(counts)
    assert refusal.value.details["more"] == 3 - len(counts)


@pytest.mark.parametrize("constant", [0, 7])
def test_nothing_beats_the_average_of_a_constant_series(constant):
    result = forecast.counts([constant] * 30)
    assert (result.model, result.weights) == ("average", {"average": 1})
    assert result.mean == pytest.approx([constant] * 6)
    assert result.backtest.scores["average"].mase is None


def test_a_few_empty_months_do_not_rule_out_a_failure():
    assert forecast.counts([0] * 4, horizon=12).total().high[0] >= 1
    assert forecast.counts([0] * 4, exposure=[1] * 4, future_exposure=[50] * 6).high.min() >= 1


@pytest.mark.parametrize("hours_known", [True, False])
def test_months_idle_every_year_get_no_failures_and_do_not_lower_the_others(hours_known):
    worked = np.arange(40) % 12 >= 2
    result = forecast.counts(poisson(40 * worked), horizon=12, exposure=100.0 * worked if hours_known else None)
    idle = np.arange(40, 52) % 12 < 2
    assert not result.high[idle].any()
    assert result.mean[~idle] == pytest.approx(np.full(10, 40), rel=0.12)


def test_a_rare_failure_is_not_taken_for_idle_months():
    assert forecast.counts(poisson(0.4, 24), horizon=12).mean.min() > 0


@pytest.mark.parametrize("given", ["nothing", "past hours", "all hours"])
def test_a_fleet_that_doubled_is_forecast_at_its_new_size(given):
    size = np.where(np.arange(48) < 40, 1.0, 2.0)
    exposures = {"nothing": (), "past hours": (size,), "all hours": (size, [2] * 6)}[given]
    result = forecast.counts(poisson(50 * size), 6, 12, 0.8, *exposures)
    assert result.mean.mean() == pytest.approx(100, rel=0.12)


@pytest.mark.parametrize(("month", "count"), [(20, 400), (40, 400), (47, 400), (47, 3)])
def test_one_freak_month_moves_neither_the_forecast_nor_its_range(month, count):
    counts = poisson(40, 48)
    ordinary = forecast.counts(counts)
    counts[month] = count
    result = forecast.counts(counts)
    assert result.freaks.tolist() == [month]
    assert result.mean == pytest.approx(ordinary.mean, rel=0.08)
    assert result.high == pytest.approx(ordinary.high, rel=0.1)


def test_a_peak_that_comes_every_year_is_no_freak():
    result = forecast.counts(poisson(np.where(np.arange(48) % 12 == 3, 120, 15)))
    assert not len(result.freaks)
    assert result.mean[3] == pytest.approx(120, rel=0.2)


@pytest.mark.parametrize("planned", [None, [700] * 6])
def test_a_partial_last_month_is_not_a_low_month(planned):
    hours = np.append(np.full(35, 700.0), 70)
    result = forecast.counts(poisson(hours / 14), exposure=hours, future_exposure=planned)
    assert result.mean == pytest.approx(np.full(6, 50), rel=0.1)


@pytest.mark.parametrize(
    "arguments",
    [
        {"counts": [1, -1, 2]},
        {"counts": [1, np.nan, 2]},
        {"horizon": 0},
        {"level": 80},
        {"season_length": 1.5},
        {"exposure": [1, 1]},
        {"future_exposure": [1] * 6},
    ],
)
def test_a_wrong_argument_is_named(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        forecast.counts(**{"counts": [1, 2, 3]} | arguments)


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(0, 3) | st.integers(0, 10**5), st.floats(1e-3, 1e4)), min_size=3, max_size=18),
    st.sampled_from([1, 4, 12]),
)
def test_any_series_gets_ordered_finite_bounds_whatever_the_unit_of_exposure(rows, season_length):
    counts, hours = np.transpose(rows)
    result = forecast.counts(counts, 4, season_length, exposure=hours)
    wide_low, wide_high = result.interval(0.95)
    steps = np.array([np.zeros(4), wide_low, result.low, result.mean, result.high, wide_high])
    assert np.isfinite(steps).all()
    assert (np.diff(steps, axis=0) >= 0).all()
    assert forecast.counts(counts, 4, season_length, exposure=hours * 64).mean == pytest.approx(result.mean, rel=1e-6)


def test_one_year_of_steady_growth_is_not_repeated_as_a_season():
    rising = np.diff(np.arange(13) ** 1.6) * 15
    result = forecast.counts(rising.round(), horizon=12)
    assert "seasonal_naive" not in result.weights
    assert result.mean.min() > 0.85 * rising[-1]
