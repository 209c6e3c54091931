from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import pytest

from analytics import synthetic
from analytics.synthetic import Shifts


def simulate(seed=1, **changes):
    truth = {"machines": 8, "days": 365, "shape": 1.5, "scale_hours": 60, "mean_repair_hours": 4}
    return synthetic.fleet(np.random.default_rng(seed), start=datetime(2023, 1, 2), **truth | changes)


@pytest.fixture(scope="module")
def busy():
    return simulate(
        bays=2,
        work=Shifts(16, start_hour=6, weekdays=range(6), months=range(3, 13)),
        shop=Shifts(8, start_hour=8),
        subsystems={"engine": 3, "belts": 1},
        service_every_hours=250,
        first_meter_hours=np.arange(8) * 1000,
    )


def test_the_same_seed_gives_the_same_records():
    assert simulate(1, days=30) == simulate(1, days=30) != simulate(2, days=30)


def test_machines_stop_only_in_working_time(busy):
    assert all(
        6 <= s.stopped_at.hour < 22 and s.stopped_at.weekday() < 6 and s.stopped_at.month > 2 for s in busy.stops
    )


def test_repairs_start_only_while_the_shop_is_open(busy):
    assert {s.repair_started_at.hour for s in busy.stops if s.repair_started_at} == set(range(8, 16))


def test_no_more_jobs_run_at_once_than_there_are_bays(busy):
    jobs = [s for s in busy.stops if s.returned_at]
    changes = sorted([(s.repair_started_at, 1) for s in jobs] + [(s.returned_at, -1) for s in jobs])
    assert np.cumsum([change for _, change in changes]).max() == 2


def test_a_machine_returns_before_it_stops_again(busy):
    for machine in range(8):
        for stop, following in pairwise(s for s in busy.stops if s.machine == machine):
            assert stop.stopped_at <= stop.repair_started_at <= stop.returned_at <= following.stopped_at


def test_meters_run_forward_and_no_faster_than_the_clock(busy):
    for machine in range(8):
        seen = [(r.at, r.meter_hours) for r in busy.readings if r.machine == machine]
        seen = sorted(seen + [(s.stopped_at, s.meter_hours) for s in busy.stops if s.machine == machine])
        for (before, low), (after, high) in pairwise(seen):
            assert 0 <= high - low <= (after - before) / timedelta(hours=1) + 0.001
        assert seen[-1][1] - 1000 * machine == pytest.approx(busy.operating_hours[machine])


def test_services_fall_due_by_the_meter(busy):
    meters = [s.meter_hours for s in busy.stops if s.kind == "service" and s.machine == 0]
    assert len(meters) > 5
    assert np.diff(meters) == pytest.approx(250)


def test_the_records_follow_the_truth(busy):
    failures = [s for s in busy.stops if s.kind == "failure" and s.returned_at]
    assert sum(busy.operating_hours) / len(failures) == pytest.approx(54.16, rel=0.08)  # 60 Γ(1 + 1/1.5)
    assert np.mean([s.repair_hours for s in failures]) == pytest.approx(4, rel=0.12)
    assert np.mean([s.subsystem == "engine" for s in failures]) == pytest.approx(0.75, abs=0.06)


def test_a_repair_unfinished_at_the_end_is_open():
    (stop,) = simulate(machines=1, days=20, mean_repair_hours=10_000, repair_cv=0).stops
    assert (stop.returned_at, stop.repair_hours) == (None, None)


@pytest.mark.parametrize("changes", [{"bays": 0}, {"scale_hours": 0}, {"shape": float("nan")}])
def test_an_impossible_fleet_is_refused(changes):
    with pytest.raises(ValueError, match="positive"):
        simulate(**changes)
