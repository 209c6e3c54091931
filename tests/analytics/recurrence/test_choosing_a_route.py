import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics import recurrence
from analytics.errors import NotEnoughData
from analytics.recurrence import Histories, choose_route
from analytics.synthetic import recurrences


def share_routed(route, process, fleets=40, **watch):
    rng = np.random.default_rng(1)
    watch = {"machines": 8} | (watch or {"failures": 60})
    routes = [choose_route(Histories.of(*recurrences.record(process(rng), **watch))).name for _ in range(fleets)]
    return routes.count(route) / fleets


def test_trend_statistics_by_hand_for_a_machine_first_seen_at_9000_hours():
    histories = Histories.of([0] * 3, [50, 30, 20], [True, True, False], first_age=9000)
    assert recurrence.mil_hdbk(histories).statistic == pytest.approx(2 * math.log(100 / 50 * 100 / 80))
    assert recurrence.laplace(histories).statistic == pytest.approx(30 / (100 * math.sqrt(2 / 12)))


def test_the_failure_that_ends_a_record_is_not_counted_inside_it():
    ended_by_time = recurrence.mil_hdbk(Histories.of([0] * 3, [50, 30, 20], [True, True, False]))
    assert recurrence.mil_hdbk(Histories.of([0] * 3, [50, 30, 20])) == ended_by_time


def test_lewis_robinson_has_mean_0_and_variance_1_over_all_orders_of_a_short_record():
    z = [
        recurrence.lewis_robinson(Histories.of([0] * 6, gaps)).statistic for gaps in permutations([1, 2, 4, 9, 20, 70])
    ]
    assert (np.mean(z), np.var(z)) == pytest.approx((0, 1), abs=1e-9)


def test_serial_correlation_has_mean_0_and_variance_1_over_all_orders_with_ties(monkeypatch):
    monkeypatch.setattr(recurrence.correlation, "FEWEST_PAIRS", 5)
    orders = permutations([1, 2, 2, 9, 20, 70])
    z = [recurrence.serial_correlation(Histories.of([0] * 6, gaps)).statistic for gaps in orders]
    assert (np.mean(z), np.var(z)) == pytest.approx((0, 1), abs=1e-9)


@pytest.mark.parametrize(
    ("route", "process"),
    [
        ("renewal", lambda rng: recurrences.renewal(rng, 0.7, 100)),
        ("renewal", lambda rng: recurrences.renewal(rng, 2.2, 100)),
        ("renewal", lambda rng: recurrences.renewal(rng, 1.3, [20, 40, 60, 80, 100, 200, 400, 800])),
        ("power_law", lambda rng: recurrences.power_law(rng, 1.5, 300)),
        ("power_law", lambda rng: recurrences.power_law(rng, 0.6, 5)),
        ("power_law", lambda rng: recurrences.power_law(rng, 3.5, 900)),
        ("branching_poisson", lambda rng: recurrences.branching(rng, 0.01, 0.5, 10)),
        ("branching_poisson", lambda rng: recurrences.branching(rng, 0.01, 0.7, 20)),
    ],
)
def test_simulated_fleets_take_their_route(route, process):
    assert share_routed(route, process) >= 0.8


def test_many_short_records_of_wear_out_are_not_a_trend():
    assert share_routed("renewal", lambda rng: recurrences.renewal(rng, 3, 100), 20, machines=150, hours=500) >= 0.8


def test_ageing_is_found_in_machines_first_seen_in_mid_life():
    watch = {"hours": 4000, "first_age": np.linspace(2000, 9000, 8)}
    assert share_routed("power_law", lambda rng: recurrences.power_law(rng, 2.5, 1400), 20, **watch) >= 0.9


def test_a_trend_that_no_power_law_of_age_fits_is_said_to_be_so():
    route = choose_route(Histories.of([0] * 30, np.geomspace(1, 60, 30), first_age=9000))
    assert (route.name, route.why) == ("renewal", "trend_not_fitted")


def test_alternating_times_are_not_branching():
    route = choose_route(Histories.of([0] * 40, np.tile([10, 90], 20) + np.random.default_rng(0).random(40)))
    assert (route.name, route.why) == ("renewal", "negative_correlation")


@pytest.mark.parametrize(
    ("hours", "failed", "reason"),
    [
        ([], [], "too_few_for_trend"),
        ([5], [0], "too_few_for_trend"),
        ([5, 0, 0], [1] * 3, "too_few_for_trend"),
        ([0.1] * 30, [1] * 30, "equal_gaps"),
    ],
)
def test_records_that_cannot_be_tested_say_why(hours, failed, reason):
    route = choose_route(Histories.of([0] * len(hours), hours, failed))
    assert (route.why, route.trend["lewis_robinson"].reason) == ("untested", reason)
    assert isinstance(route.correlation, NotEnoughData)


@pytest.mark.parametrize("hours", [[-1], [math.nan], [math.inf], [1, 2]])
def test_malformed_hours_are_refused(hours):
    with pytest.raises(ValueError, match="must be"):
        Histories.of([0], hours)


@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 400), st.booleans()), max_size=80),
    st.sampled_from([2**-10, 2**12]),
)
def test_the_unit_of_time_changes_nothing(rows, unit):
    machine, hours, failed = np.array(rows, dtype=float).reshape(-1, 3).T
    first, second = (choose_route(Histories.of(machine, hours * each, failed)) for each in (1, unit))
    assert (first.name, first.why) == (second.name, second.why)
    for name, test in first.trend.items():
        if not isinstance(test, NotEnoughData):
            assert 0 <= test.p_value <= 1
            assert second.trend[name].statistic == pytest.approx(test.statistic)
