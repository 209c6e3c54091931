import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.policy import cost_per_hour, service_interval


def test_the_textbook_case_is_493_hours():
    """The example of optimal replacement time in the manual of the `reliability` package."""
    assert service_interval(2.5, 1000, 1, 5).hours == pytest.approx(493.05, abs=0.005)


def test_an_exponential_life_costs_what_is_worked_by_hand():
    survives = math.exp(-1)
    assert cost_per_hour(100, 1, 100, 1, 5) == pytest.approx((survives + 5 * (1 - survives)) / (100 * (1 - survives)))


@pytest.mark.parametrize(("shape", "planned"), [(0.7, 1), (1, 1), (3, 5), (3, 9), (1.01, 4)])
def test_without_wear_out_or_a_cheaper_service_it_runs_to_failure(shape, planned):
    best = service_interval(shape, 1000, planned, 5)
    assert (best.hours, best.saving) == (None, 0)


def test_simulated_parts_cost_what_is_promised():
    lives = 1000 * np.random.default_rng(1).weibull(2.5, 200_000)
    best = service_interval(2.5, 1000, 1, 5)
    spent = np.where(lives < best.hours, 5, 1).sum() / np.minimum(lives, best.hours).sum()
    assert spent == pytest.approx(best.cost_per_hour, rel=0.01)
    assert 5 / lives.mean() == pytest.approx(best.run_to_failure_cost_per_hour, rel=0.01)


@given(st.floats(1.2, 12), st.floats(1e-3, 1e6), st.floats(1.5, 1e4))
def test_no_other_interval_is_cheaper(shape, scale, ratio):
    best = service_interval(shape, scale, 1, ratio)
    others = cost_per_hour(scale * np.geomspace(1e-4, 30, 200), shape, scale, 1, ratio)
    assert best.cost_per_hour <= others.min() * (1 + 1e-9)


def test_a_free_service_is_refused():
    with pytest.raises(ValueError, match="above zero"):
        service_interval(2, 100, 0, 5)
