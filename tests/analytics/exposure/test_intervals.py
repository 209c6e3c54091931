import numpy as np
from pytest import approx

from analytics.exposure import Kind, Stops, WorkingCalendar
from tests.analytics.logs import NAN, excavators, exposure_of, stops_of


def test_the_time_since_the_last_failure_and_machines_that_never_failed_are_censored():
    intervals = exposure_of(100, stops_of((10, 15), (45, 50)), observed_from=[0, 20]).intervals()
    assert intervals.machine.tolist() == [0, 0, 0, 1]
    assert intervals.hours == approx([10, 30, 50, 80])
    assert intervals.failed.tolist() == [True, True, False, False]
    assert intervals.first.tolist() == [True, False, False, True]
    assert intervals.stop.tolist() == [0, 1, -1, -1]


def test_a_service_takes_time_but_does_not_end_an_interval():
    stops = stops_of((10, 15), (45, 50), kind=[Kind.SERVICE, Kind.FAILURE])
    assert exposure_of(100, stops).intervals().hours == approx([40, 50])


def test_a_machine_in_repair_has_no_censored_interval():
    assert exposure_of(100, stops_of((10, NAN))).intervals().failed.tolist() == [True]


def test_orders_at_one_time_or_during_one_stop_are_one_stoppage():
    stops = stops_of((10, 10), (10, 40), (20, 25), (30, 45), (60, 61), (10, 12), machine=[0, 0, 0, 0, 0, 1])
    exposure = exposure_of(100, stops, observed_from=[0, 0])
    assert exposure.stoppages().tolist() == [0, 4, 5]
    assert exposure.intervals().hours == approx([10, 15, 39, 10, 88])


def test_a_dated_order_joins_a_timed_one_on_the_same_local_date():
    midnight = 24 - 3.5
    stops = Stops.of([0] * 3, midnight + np.array([0, 9, 24]), date_only=[True, False, True], return_unknown=True)
    assert exposure_of(100, stops, calendar=WorkingCalendar(time_zone="Asia/Tehran")).stoppages().tolist() == [0, 2]


def test_intervals_can_be_cut_at_one_subsystem_or_kept_to_some_machines():
    stops = stops_of((10, 15), (45, 50), (30, 31), machine=[0, 0, 1], subsystem=[7, 8, 8])
    exposure = exposure_of(100, stops, observed_from=[0, 0])
    assert exposure.intervals(stops.subsystem == 8, np.array([True, False])).hours == approx([40, 50])


def test_a_fleet_with_no_machines_has_no_intervals():
    assert len(exposure_of(100, observed_from=[]).intervals()) == 0


def test_excavator_orders_make_one_stoppage_a_machine_and_date(shared_data):
    exposure = excavators(shared_data)
    stops = exposure.log.stops.take(exposure.log.stops.failed)
    assert len(exposure.stoppages()) == len(set(zip(stops.machine, stops.stopped_at, strict=True))) < len(stops)
    assert exposure.intervals().hours.min() == approx(8)
