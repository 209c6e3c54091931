from datetime import UTC, datetime

import numpy as np
import pytest
from pytest import approx

from analytics import synthetic
from analytics.exposure import HOURS_PER_YEAR, Estimate, Season, Stops, WorkingCalendar, instant
from tests.analytics.logs import ALWAYS, DAY_SHIFT, NAN, exposure_of, stops_of


def clock_of(*args, **options):
    return exposure_of(*args, **options).clocks[0]


def meter(*readings):
    return [(0, at, hours, bool(replaced)) for at, hours, *replaced in readings]


def test_the_calendar_gives_working_time_less_stops():
    clock = clock_of(72, stops_of((14, 34)), calendar=DAY_SHIFT)
    assert clock.operating_hours([8, 14, 34, 40, 72, 999]) == approx([0, 6, 6, 12, 20, 20])


def test_overlapping_stops_lose_time_once():
    assert clock_of(100, stops_of((10, 30), (15, 20), (25, 40))).operating_hours(100) == approx(70)


def test_metered_hours_accrue_while_the_machine_is_working_and_up():
    clock = clock_of(48, stops_of((12, 16)), meter((0, 500), (48, 506)), calendar=DAY_SHIFT)
    assert clock.age_hours([8, 12, 32, 36, 48]) == approx([500, 502, 502, 504, 506])
    assert clock.hours_by_source() == approx([6, 0, 0])


def test_a_meter_that_rose_outside_working_time_loses_nothing():
    clock = clock_of(30, readings=meter((0, 0), (18, 8), (22, 11), (30, 11)), calendar=DAY_SHIFT)
    assert clock.operating_hours([18, 20, 30]) == approx([8, 9.5, 11])


def test_a_replaced_meter_continues_the_count():
    clock = clock_of(200, readings=meter((0, 9000), (100, 9060), (100, 5, True), (200, 45)))
    assert clock.age_hours([0, 100, 200]) == approx([9000, 9060, 9100])


def test_time_with_no_meter_runs_at_the_measured_pace():
    clock = clock_of(400, readings=meter((100, 1000), (200, 1050), (240, 0, True), (340, 50)))
    assert clock.age_hours([0, 100, 240, 400]) == approx([950, 1000, 1070, 1150])
    assert clock.hours_by_source() == approx([100, 0, 100])
    assert clock.hours_by_source(150, 220) == approx([25, 0, 10])


def test_a_machine_cannot_have_run_more_than_its_first_reading():
    assert clock_of(200, readings=meter((100, 10), (200, 110))).age_hours([0, 50, 200]) == approx([0, 5, 110])


def test_a_reading_from_before_observation_sets_the_age_but_adds_no_hours():
    clock = clock_of(200, readings=meter((0, 1000), (200, 1100)), observed_from=[100])
    assert (clock.start_age_hours, clock.operating_hours(200)) == approx((1050, 50))


def test_a_reading_slightly_out_of_order_adds_no_hours():
    assert clock_of(72, readings=meter((0, 0), (24, 20), (30, 14), (72, 50))).operating_hours(72) == approx(50)


def test_a_schedule_estimate_gives_its_yearly_hours_within_the_season():
    estimate = Estimate(0, Estimate.yearly_hours(6, 5, 3), start=0, end=4 * HOURS_PER_YEAR)
    calendar = WorkingCalendar(10, season=Season((6, 1), (8, 31)))
    clock = clock_of(4 * HOURS_PER_YEAR, stops_of((4000, 4100)), calendar=calendar, estimates=[estimate])
    assert clock.hours_by_source() == approx([0, 4 * 6 * 5 * 13.0446, 0], rel=1e-5)
    assert clock.operating_hours(24 * 150) == 0


def test_oil_changes_fill_the_time_between_a_broken_meter_and_its_replacement():
    oil = Estimate(0, 3 * 125, per_year=False, start=100, end=900)
    clock = clock_of(1000, readings=meter((0, 0), (100, 50), (900, 0, True), (1000, 50)), estimates=[oil])
    assert clock.hours_by_source() == approx([100, 375, 0])


@pytest.mark.parametrize(
    ("last_reading", "start", "expected"),
    [(0, 0, [0, 400, 0]), (30, 100, [30, 400, 0]), (450, 100, [450, 0, 0]), (300, 0, [300, 0, 0])],
    ids=["stuck throughout", "stuck from the estimate on", "rose enough", "read within the estimate"],
)
def test_an_estimate_replaces_a_meter_only_where_the_meter_failed(last_reading, start, expected):
    estimate = Estimate(0, 400, per_year=False, start=start, end=1000)
    clock = clock_of(1000, readings=meter((0, 0), (1000, last_reading)), estimates=[estimate])
    assert clock.hours_by_source() == approx(expected)


def test_an_estimate_stops_accruing_at_an_open_repair():
    estimate = Estimate(0, HOURS_PER_YEAR / 2, start=0)
    assert clock_of(1000, stops_of((100, NAN)), estimates=[estimate]).operating_hours(1000) == approx(50)


@pytest.mark.parametrize("seed", range(60))
def test_any_log_gives_a_clock_that_never_falls_and_intervals_that_add_up(seed):
    rng = np.random.default_rng(seed)
    count, epoch = rng.integers(0, 15), 490_000
    stopped = epoch + rng.integers(0, 900, count)
    returned = np.where(rng.random(count) < 0.15, NAN, np.minimum(stopped + rng.integers(0, 60, count), epoch + 1000))
    stops = Stops.of(rng.integers(0, 2, count), stopped, returned_at=returned, date_only=rng.random(count) < 0.2)
    readings = [
        (rng.integers(2), epoch + rng.integers(1000), rng.uniform(0, 300), rng.random() < 0.2)
        for _ in range(rng.integers(0, 8))
    ]
    exposure = exposure_of(
        epoch + 1000,
        stops,
        readings,
        calendar=rng.choice([ALWAYS, WorkingCalendar(7.3, 5, 20.1, time_zone="Europe/Berlin")]),
        observed_from=rng.choice([NAN, epoch, epoch + 500], 2),
        retired_at=rng.choice([NAN, epoch + 700], 2),
        estimates=[Estimate(0, 2000, start=epoch + rng.integers(1000))] * rng.integers(2),
    )
    intervals = exposure.intervals()
    assert (intervals.hours > 0).all()
    for machine, clock in enumerate(exposure.clocks):
        hours = clock.operating_hours(np.linspace(epoch - 10, epoch + 1010, 500))
        assert hours[0] == 0
        assert (np.diff(hours) > -1e-9).all()
        assert clock.hours_by_source().sum() == approx(hours[-1])
        assert intervals.hours[intervals.machine == machine].sum() == approx(hours[-1], abs=1e-5)


@pytest.mark.parametrize("metered", [False, True])
def test_a_simulated_fleet_gives_back_its_true_hours_at_every_stop(metered):
    history = synthetic.fleet(
        np.random.default_rng(5),
        machines=4,
        start=datetime(2023, 1, 1, tzinfo=UTC),
        days=400,
        shape=1.4,
        scale_hours=60,
        mean_repair_hours=9,
        bays=1,
        work=synthetic.Shifts(hours_per_day=10, start_hour=6),
    )
    stops = Stops.of(
        [stop.machine for stop in history.stops],
        [instant(stop.stopped_at) for stop in history.stops],
        returned_at=[stop.returned_at and instant(stop.returned_at) for stop in history.stops],
        key=range(len(history.stops)),
    )
    readings = [(each.machine, instant(each.at), each.meter_hours, False) for each in history.readings if metered]
    start, end = instant(history.start), instant(history.end)
    exposure = exposure_of(end, stops, readings, calendar=WorkingCalendar(10, 7, 6), observed_from=[start] * 4)
    assert exposure.stop_age_hours == approx([history.stops[key].meter_hours for key in stops.key], abs=0.02)
    assert [clock.operating_hours(end) for clock in exposure.clocks] == approx(history.operating_hours, abs=0.02)
