import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.exposure import Distances, Log, Readings, Stops, WorkingCalendar, measure
from analytics.kpis import repair_times, summarise

CALENDAR = WorkingCalendar(hours_per_day=8, days_per_week=7, day_start_hour=8)
DAY = 24.0


def fleet(*odometers, failures=((), ()), readings=None, days=100, **columns):
    """Each odometer is read every ten days, from day 0."""
    machine = [number for number, km in enumerate(odometers) for _each in km]
    at = [10 * DAY * step for km in odometers for step in range(len(km))]
    unknown = np.full(len(odometers), np.nan)
    stopped = np.multiply(failures[1], DAY)
    stops = Stops.of(failures[0], stopped, returned_at=stopped)
    distances = Distances.of(machine, at, np.concatenate(odometers), **columns)
    return measure(Log(days * DAY, unknown, unknown, stops, readings or Readings.of(), distances=distances), CALENDAR)


def kpis(exposure, start=-np.inf, end=np.inf):
    return summarise(exposure, repair_times(exposure, CALENDAR), start * DAY, end * DAY)


def test_only_failures_on_the_measured_way_share_its_distance():
    found = kpis(fleet([1000, 1400, 2200], failures=([0] * 4, [0, 5, 20, 25]), days=30))
    assert (found.distance_km, found.mean_km_between_failures) == (1200, 600)


def test_a_period_gets_its_share_of_a_step_and_none_is_not_zero():
    exposure = fleet([1000, 1400, 2200], days=30)
    assert kpis(exposure, 5, 15).distance_km == pytest.approx(200 + 400)
    assert kpis(exposure, 21, 30).distance_km is None and kpis(exposure).mean_km_between_failures is None


@pytest.mark.parametrize(
    ("km", "distance", "passed_over"),
    [
        ([1000, 1100, 12000, 1300, 1400], 400, 1),
        ([1000, 1100, 120, 1300, 1400], 400, 1),
        ([1000, 0, 0, 1300, 1400], 400, 0),
        ([1000, 1100, 1200, 1300, 14000], 300, 1),
        ([100, 101_100, 101_200, 101_300], 200, 1),
        ([9000, 9100, 9200, 50, 150, 250], 400, 1),
    ],
)
def test_a_slip_or_an_unmarked_new_odometer_adds_no_distance(km, distance, passed_over):
    exposure = fleet(km)
    assert (kpis(exposure).distance_km, exposure.odometers[0].passed_over) == (distance, passed_over)


def test_a_marked_new_odometer_is_no_slip():
    exposure = fleet([9000, 9100, 0, 150], replaced=[False, False, True, False])
    assert (kpis(exposure).distance_km, exposure.odometers[0].passed_over) == (250, 0)


def test_with_no_hour_meter_the_calendars_hours_are_shared_out_by_distance():
    exposure = fleet([0.5, 100.5, 400.5], [10, 210, 410], days=20)
    hours = [np.diff(clock.operating_hours([0, 10 * DAY, 20 * DAY])) for clock in exposure.clocks]
    assert np.concatenate(hours) == pytest.approx([40, 120, 80, 80])
    assert kpis(exposure).hours_source == "estimate"


def test_a_machine_with_both_meters_keeps_its_hours_and_sets_the_others_speed():
    exposure = fleet([100, 600, 700], [100, 400, 1000], readings=Readings.of([0, 0], [0, 20 * DAY], [50, 70]), days=20)
    assert [clock.operating_hours(20 * DAY) for clock in exposure.clocks] == pytest.approx([20, 30])
    assert exposure.by_distance == {1}


def test_machines_that_fail_alike_by_the_kilometre_get_one_mtbf_however_far_they_drive():
    rng = np.random.default_rng(0)
    odometers = [1 + np.cumsum(rng.gamma(4, pace / 4, 100)) for pace in (400, 1200)]
    days = [
        np.interp(rng.uniform(km[0], km[-1], rng.poisson(np.ptp(km) / 100)), km, range(0, 1000, 10)) for km in odometers
    ]
    exposure = fleet(*odometers, failures=([0] * len(days[0]) + [1] * len(days[1]), np.concatenate(days)), days=990)
    slow, fast = (clock.operating_hours(990 * DAY) / len(at) for clock, at in zip(exposure.clocks, days, strict=True))
    assert slow == pytest.approx(fast, rel=0.15)
    assert kpis(exposure).mean_km_between_failures == pytest.approx(100, rel=0.08)


@given(st.lists(st.integers(0, 50_000), min_size=1, max_size=9), st.integers(1, 89))
def test_whatever_was_typed_periods_add_up_and_no_machine_outruns_the_clock(km, cut):
    exposure = fleet(km)
    parts = [kpis(exposure, *period).distance_km or 0 for period in ((-np.inf, cut), (cut, np.inf))]
    assert min(parts) >= 0 and sum(parts) == pytest.approx(kpis(exposure).distance_km or 0)
    assert 0 <= exposure.clocks[0].operating_hours(100 * DAY) <= 100 * DAY
