import math
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics import synthetic, workshop
from analytics.workshop import Source


@pytest.mark.parametrize(("bays", "down", "hours", "two_up"), [(1, 2.5621, 57.33, 0.8856), (2, 1.4429, 24.35, 0.9862)])
def test_six_tractors_agree_with_r_queueing(bays, down, hours, two_up):
    queue = workshop.finite_source(machines=6, bays=bays, failure_rate=0.013, repair_rate=0.05)
    assert queue.machines_down == pytest.approx(down, abs=5e-5)
    assert (queue.mean_downtime, queue.mean_wait) == pytest.approx((hours, hours - 20), abs=0.005)
    assert queue.probability_at_least_up(2) == pytest.approx(two_up, abs=5e-5)


def test_two_machines_worked_by_hand():
    queue = workshop.finite_source(2, 1, 1, 1)  # Weights 1, 2, 2.
    assert [queue.probability_at_least_up(k) for k in range(-1, 4)] == pytest.approx([1, 1, 0.6, 0.2, 0])
    assert (queue.machines_down, queue.mean_wait) == pytest.approx((1.2, 0.5))


def test_the_bare_formula_leaves_2_2_of_24_machines_down():
    assert workshop.finite_source(24, 6, 1 / 40, 1 / 4).machines_down == pytest.approx(2.2, abs=0.05)


@pytest.mark.parametrize(("bays", "down"), [(1, 998), (1000, 1000 / 3)])
def test_a_thousand_machines_do_not_overflow(bays, down):
    assert workshop.finite_source(1000, bays, 0.5, 1).machines_down == pytest.approx(down)


def test_machines_that_never_fail_are_all_up():
    queue = workshop.finite_source(5, 1, 0, 0.25)
    assert (queue.machines_down, queue.mean_downtime, queue.probability_at_least_up(5)) == (0, 4, 1)


@pytest.mark.parametrize(
    "arguments", [(0, 1, 1, 1), (2.5, 1, 1, 1), (2, 0, 1, 1), (2, 1, -1, 1), (2, 1, math.nan, 1), (2, 1, 1, 0)]
)
def test_impossible_arguments_are_refused(arguments):
    with pytest.raises(ValueError, match="must be"):
        workshop.finite_source(*arguments)


@given(st.integers(1, 300), st.integers(1, 40), st.floats(1e-5, 10), st.floats(1e-3, 10))
def test_littles_law_holds_and_another_bay_never_hurts(machines, bays, failure_rate, repair_rate):
    queue = workshop.finite_source(machines, bays, failure_rate, repair_rate)
    assert queue.machines_down == pytest.approx(queue.throughput * queue.mean_downtime)
    assert workshop.finite_source(machines, bays + 1, failure_rate, repair_rate).mean_wait <= queue.mean_wait


def test_splitting_a_fleet_changes_nothing():
    whole = workshop.finite_source(9, 2, 0.02, 0.1)
    parts = workshop.SharedShop([Source(count, 0.02, 0.1) for count in (2, 3, 4)]).queues(bays=2)
    assert [part.machines_down for part in parts] == pytest.approx(np.array([2, 3, 4]) / 9 * whole.machines_down)
    assert [part.mean_wait for part in parts] == pytest.approx([whole.mean_wait] * 3)


def test_unlike_fleets_in_one_shop_agree_with_a_simulation():
    history = synthetic.fleet(
        np.random.default_rng(3),
        machines=10,
        start=datetime(2020, 1, 1),
        days=3000,
        shape=1,
        scale_hours=[20] * 4 + [80] * 6,
        mean_repair_hours=5,
        bays=2,
    )
    down = np.zeros(10)
    for stop in history.stops:
        down[stop.machine] += ((stop.returned_at or history.end) - stop.stopped_at) / timedelta(days=3000)
    queues = workshop.SharedShop([Source(4, 1 / 20, 1 / 5), Source(6, 1 / 80, 1 / 5)]).queues(bays=2)
    assert [queue.machines_down for queue in queues] == pytest.approx([down[:4].sum(), down[4:].sum()], rel=0.05)
