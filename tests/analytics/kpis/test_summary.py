import numpy as np
import pytest
from pytest import approx
from scipy.stats import chi2

from analytics.exposure import Kind, Stops
from analytics.kpis import mtbf_interval, repair_times, summarise
from tests.analytics.logs import ALWAYS, DAY_SHIFT, NAN, excavators, exposure_of, stops_of, sugarcane

F, S = Kind.FAILURE, Kind.SERVICE


def kpis_of(exposure, *period, **subset):
    return summarise(exposure, repair_times(exposure, ALWAYS), *period, **subset)


@pytest.fixture
def two_machines():
    stops = stops_of(
        *[(10, 20), (15, 25), (50, 52), (40, 46), (90, NAN)],
        machine=[0, 0, 0, 1, 1],
        kind=[F, F, S, F, F],
        repair_hours=[4, 2, 1, 3, 50],
        cost=[100, -20, 10, NAN, 77],
        subsystem=[1, 2, 2, 1, 1],
    )
    return exposure_of(100, stops, observed_from=[0, 0])


def test_a_small_fleet_by_hand(two_machines):
    kpis = kpis_of(two_machines)
    assert (kpis.machines, kpis.failures, kpis.stoppages, kpis.services, kpis.backlog) == (2, 4, 3, 1, 1)
    assert (kpis.operating_hours, kpis.lost_working_hours, kpis.availability) == approx((167, 33, 0.835))
    assert (kpis.mtbf_hours, kpis.failure_rate_per_hour) == approx((167 / 4, 4 / 167))
    assert (kpis.mttr_hours, kpis.mean_downtime_hours) == approx((3, 26 / 3))
    assert (kpis.cost_per_operating_hour, kpis.preventive_share) == approx((1, 0.2))
    assert (kpis.hours_source, kpis.mttr_basis, kpis.mttr_is_upper_bound) == ("calendar", "repair_hours", False)


def test_a_stop_counts_where_it_began_and_loses_time_in_each_period(two_machines):
    before, after = kpis_of(two_machines, 0, 15), kpis_of(two_machines, 15, 200)
    assert (before.failures, before.lost_working_hours, before.operating_hours, before.backlog) == (1, 5, 25, 1)
    assert (after.failures, after.lost_working_hours, after.operating_hours) == (3, 28, 142)


def test_a_subset_of_machines_or_of_stops(two_machines):
    second = kpis_of(two_machines, machines=np.array([False, True]))
    assert (second.machines, second.failures, second.operating_hours) == (1, 2, 84)
    subsystem = kpis_of(two_machines, stops=two_machines.log.stops.subsystem == 2)
    assert (subsystem.failures, subsystem.operating_hours, subsystem.lost_working_hours) == (1, 167, 12)


def test_only_working_time_is_lost():
    kpis = kpis_of(exposure_of(48, stops_of((15, 33)), calendar=DAY_SHIFT))
    assert (kpis.mean_downtime_hours, kpis.availability) == approx((18, 14 / 16))


def test_no_failure_gives_a_lower_bound_only():
    kpis = kpis_of(exposure_of(1000))
    assert (kpis.mtbf_hours, kpis.mtbf_high_hours, kpis.mttr_hours, kpis.failure_rate_per_hour) == (None,) * 4
    assert (kpis.mtbf_low_hours, kpis.availability) == approx((1000 / -np.log(0.05), 1))


def test_a_period_that_was_not_observed_is_unknown(two_machines):
    kpis = kpis_of(two_machines, -50, -10)
    assert (kpis.machines, kpis.failures) == (0, 0)
    assert (kpis.operating_hours, kpis.hours_source, kpis.availability, kpis.mtbf_low_hours, kpis.cost) == (None,) * 5


def test_a_backward_period_is_refused(two_machines):
    with pytest.raises(ValueError, match="ends before it starts"):
        kpis_of(two_machines, 50, 10)


def test_repair_hours_are_the_least_downtime_of_a_stop_with_no_return():
    stops = Stops.of([0], [24], date_only=True, return_unknown=True, repair_hours=3)
    kpis = kpis_of(exposure_of(48, stops, calendar=DAY_SHIFT))
    assert (kpis.mttr_hours, kpis.mean_downtime_hours, kpis.backlog) == (3, None, 0)
    assert (kpis.availability, kpis.availability_is_upper_bound) == (13 / 16, True)


def test_the_sugarcane_check(shared_data):
    kpis = kpis_of(sugarcane(shared_data))
    assert (kpis.failures, kpis.services) == (1150, 186)
    assert kpis.mean_downtime_hours == approx(2.638, abs=5e-4)
    assert 21 < kpis.mtbf_hours < 24
    assert kpis.mttr_is_upper_bound


def test_a_log_with_no_returns_has_an_mtbf_but_no_availability(shared_data):
    kpis = kpis_of(excavators(shared_data))
    assert kpis.mtbf_hours > 0
    assert (kpis.availability, kpis.mean_downtime_hours, kpis.mttr_hours, kpis.backlog) == (None, None, None, 0)


@pytest.mark.parametrize("failures", [1, 7, 1150])
def test_the_mtbf_interval_is_the_chi_square_one(failures):
    expected = 2000 / chi2.ppf(0.95, 2 * failures + 2), 2000 / chi2.ppf(0.05, 2 * failures)
    assert mtbf_interval(1000, failures, 0.9) == approx(expected)


def test_the_mtbf_interval_covers_the_truth():
    bounds = np.array([mtbf_interval(2000, count) for count in np.random.default_rng(2).poisson(50, 2000)])
    assert 0.94 < np.mean((bounds[:, 0] < 40) & (bounds[:, 1] > 40)) < 0.975
