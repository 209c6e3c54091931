"""The simulations alone, which are quick enough to try on many days and with many seeds."""

from datetime import timedelta

import numpy as np
import pytest

from analytics.recurrence import Histories, choose_route
from maintenance.operations.demo import combines, harvesters, haulers, strategies, tractors, trucks
from tests.factories import at

# Every month and every weekday, at all hours.
DAYS = [at("2026-12-24 15:00") + number * timedelta(days=30, hours=7) for number in range(12)]
SIMULATIONS = {
    "tractors": tractors.simulate,
    "harvesters": harvesters.simulate,
    "haulers": haulers.simulate,
    "combines": combines.simulate,
    "trucks": lambda rng, now: trucks.simulate(rng, now).history,
    "strategies": lambda rng, now: strategies.simulate(rng, now)[0],
}


def failure_meters(fleet, seed, now):
    """For each machine, its meter at each failure so far."""
    history = SIMULATIONS[fleet](np.random.default_rng(seed), now)
    meters = [[] for _ in history.operating_hours]
    for stop in history.stops:
        if stop.kind == "failure" and stop.stopped_at <= now:
            meters[stop.machine].append(stop.meter_hours)
    return meters


@pytest.mark.parametrize("fleet", SIMULATIONS)
def test_the_day_changes_only_where_a_machines_failures_end(fleet):
    for on_each_day in zip(*(failure_meters(fleet, 0, now) for now in DAYS), strict=True):
        longest = max(on_each_day, key=len)
        for meters in on_each_day:
            assert meters == pytest.approx(longest[: len(meters)])
            assert len(meters) > 0.9 * len(longest)


@pytest.mark.parametrize("fleet", ["tractors", "harvesters", "combines", "trucks", "haulers"])
def test_no_seed_on_any_day_gives_a_steady_fleet_a_trend(fleet):
    for seed, now in enumerate(2 * DAYS):
        gaps = [np.diff(meters) for meters in failure_meters(fleet, seed, now)]
        machines = np.repeat(np.arange(len(gaps)), [len(each) for each in gaps])

        assert choose_route(Histories.of(machines, np.concatenate(gaps))).trend["lewis_robinson"].p_value > 0.05
