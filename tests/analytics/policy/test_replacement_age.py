import numpy as np
import pytest

from analytics.errors import NotEnoughData
from analytics.policy import CostHistory, fit_cost_growth, replacement_age


def simulated(rng, exponent, first, last, count, a=0.02):
    ages = rng.uniform(first**exponent, last**exponent, count) ** (1 / exponent)
    mean = a * (last**exponent - first**exponent) / count
    return CostHistory(first, last, ages, mean * rng.lognormal(-0.32, 0.8, count))


def test_by_hand_a_price_of_40000_and_costs_of_a_thousandth_of_hours_squared():
    history = CostHistory(0, 2000, np.array([2000.0]), np.array([4000.0]))
    best = replacement_age(40_000, history, 2)
    assert best.hours == pytest.approx(40_000_000**0.5)
    assert best.cost_per_hour == pytest.approx(2 * 40**0.5)


def test_an_exact_curve_is_recovered_from_a_machine_first_seen_at_3000_hours():
    edges = np.linspace(3000, 9000, 301)
    history = CostHistory(3000, 9000, (edges[1:] + edges[:-1]) / 2, np.diff(0.007 * 50_000 * (edges / 1000) ** 2))
    exponent = fit_cost_growth([history]).exponent
    assert exponent == pytest.approx(2, abs=0.001)
    assert replacement_age(50_000, history, exponent).hours == pytest.approx(1000 / 0.007**0.5, rel=0.001)


def test_the_interval_covers_the_true_exponent_for_unlike_machines():
    rng = np.random.default_rng(2)
    fits = [
        fit_cost_growth([simulated(rng, 1.6, first, first + 5000, 40, a) for first, a in [(0, 0.01), (4000, 0.05)]])
        for _ in range(400)
    ]
    assert 0.92 <= np.mean([fit.low < 1.6 < fit.high for fit in fits]) <= 0.98
    assert np.median([fit.exponent for fit in fits]) == pytest.approx(1.6, abs=0.05)


def test_costs_that_do_not_rise_give_no_age():
    assert replacement_age(1000, simulated(np.random.default_rng(3), 1, 0, 100, 20), 1.0) is None


@pytest.mark.parametrize(
    ("history", "reason"),
    [
        (CostHistory(0, 100, np.arange(1.0, 4), np.ones(3)), "too_few_costs"),
        (CostHistory(0, 100, np.arange(20.0), -np.ones(20)), "too_few_costs"),
        (CostHistory(0, 100, np.full(20, 100.0), np.ones(20)), "costs_span_too_little"),
    ],
)
def test_thin_records_get_a_reason(history, reason):
    with pytest.raises(NotEnoughData) as lack:
        fit_cost_growth([history])
    assert lack.value.reason == reason
