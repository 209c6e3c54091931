import numpy as np
import pandas as pd
import pytest

from analytics import recurrence
from analytics.recurrence import Histories, PowerLaw, Trend


def from_ages(machine, ages, failed=None):
    machine, ages = np.asarray(machine), np.asarray(ages, dtype=float)
    first = np.append(True, machine[1:] != machine[:-1])
    return Histories.of(machine, np.where(first, ages, np.diff(ages, prepend=0)), failed)


@pytest.fixture
def loaders(shared_data):
    rows = pd.read_csv(shared_data / "lhd_hydraulics.csv")
    return Histories.of(rows.machine, rows.gap_hours)


@pytest.fixture
def trucks(shared_data):
    rows = pd.read_csv(shared_data / "dump_trucks.csv")
    return from_ages(rows.truck, rows.time)


def test_the_harvester_studys_own_statistic_is_an_improving_trend():
    test = Trend.chi_square(129.80, 84)
    assert not test.worsening
    assert test.p_value == pytest.approx(0.002, abs=0.0005)


@pytest.mark.parametrize(("point", "degrees_of_freedom"), [(77.93, 100), (43.19, 60)])
def test_the_lower_five_percent_points_are_ten_percent_two_sided(point, degrees_of_freedom):
    test = Trend.chi_square(point, degrees_of_freedom)
    assert test.worsening
    assert test.p_value == pytest.approx(0.10, abs=0.0002)


def test_nists_time_truncated_example():
    ages = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478, 1500]
    histories = from_ages([0] * 11, ages, [True] * 10 + [False])
    test = recurrence.mil_hdbk(histories)
    assert (test.statistic, test.degrees_of_freedom) == (pytest.approx(37.228, abs=0.0005), 20)
    assert recurrence.unbiased_shape(histories) == pytest.approx(0.483506, abs=1e-6)


def test_the_loaders_records_end_at_failures_and_route_to_the_power_law(loaders):
    route = recurrence.choose_route(loaders)
    assert route.name == "power_law"
    assert route.trend["mil_hdbk"].statistic == pytest.approx(208.678, abs=0.0005)
    assert route.trend["mil_hdbk"].degrees_of_freedom == 292
    assert route.trend["lewis_robinson"].p_value == pytest.approx(0.019, abs=0.0005)


def test_each_loaders_shape(loaders):
    shapes = [PowerLaw.fit(loaders.take(loaders.machine == number)).process.shape for number in range(6)]
    assert shapes == pytest.approx([1.628, 1.493, 1.654, 1.316, 1.528, 1.220], abs=0.0005)


def test_the_mean_cumulative_function_of_valve_seats(shared_data):
    rows = pd.read_csv(shared_data / "valve_seats.csv").sort_values(["engine", "days", "event"], ascending=[1, 1, 0])
    mean = recurrence.mean_cumulative(from_ages(rows.engine, rows.days, rows.event == "replacement"), [653])
    assert (mean.failures[0], mean.standard_errors[0]) == pytest.approx((1.543, 0.312), abs=0.0005)


def test_imperfect_repair_of_dump_trucks(trucks):
    fit = recurrence.imperfect_repair(trucks, 2)
    assert (fit.shape, fit.scale, fit.age_kept) == pytest.approx((1.806, 7.594, 0.598), abs=0.0005)


def test_the_power_law_of_dump_trucks(trucks):
    fit = PowerLaw.fit(trucks)
    assert fit.parameters == pytest.approx({"shape": 1.1362, "scale": 5.9218}, abs=0.00005)
    assert fit.log_likelihood == pytest.approx(-307.181, abs=0.0005)
