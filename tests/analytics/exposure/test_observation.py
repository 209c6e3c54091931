import numpy as np
import pytest
from pytest import approx

from analytics.exposure import HOURS_PER_YEAR, Kind, Season, Stops, WorkingCalendar, moment
from tests.analytics.logs import DAY_SHIFT, NAN, excavators, exposure_of, stops_of, sugarcane


def every(step, start, end):
    return [(at, at + 1) for at in range(start, end, step)]


TWO_SEASONS = every(20, 0, 2000) + every(20, 6000, 8000)


def test_observation_runs_to_now_while_the_log_is_recent():
    windows = exposure_of(2000, stops_of((100, 110))).windows
    assert (windows.end, windows.log_ended) == (2000, False)


def test_observation_ends_with_a_log_that_is_over_a_year_old():
    windows = exposure_of(9000, stops_of((100, 110))).windows
    assert (windows.ends[0], windows.log_ended) == (110, True)


def test_stated_dates_bound_a_machine():
    exposure = exposure_of(1000, observed_from=[100, 300], retired_at=[NAN, 700])
    assert [clock.operating_hours(1000) for clock in exposure.clocks] == [900, 400]
    assert exposure.in_service.tolist() == [True, False]


def test_a_machine_with_few_records_or_none_is_observed_as_long_as_its_fleet():
    stops = stops_of(*every(50, 0, 9000), (5000, 5001), machine=[0] * 180 + [1])
    windows = exposure_of(9000, stops, observed_from=[NAN] * 3).windows
    assert (windows.starts.tolist(), windows.ends.tolist()) == ([0] * 3, [9000] * 3)


def test_a_metered_machine_is_observed_from_its_first_reading():
    readings = [(0, 0, 0, False), (0, 900, 90, False), (1, 500, 7000, False), (1, 900, 7100, False)]
    assert exposure_of(900, readings=readings, observed_from=[NAN] * 2).windows.starts.tolist() == [0, 500]


def test_excavators_enter_and_leave_years_apart(shared_data):
    windows = excavators(shared_data).windows
    years = [(moment(start).year, moment(end).year) for start, end in zip(windows.starts, windows.ends, strict=True)]
    assert years == [(2003, 2008), (2001, 2005), (2003, 2012), (2003, 2011), (2006, 2011)]


def test_the_sugarcane_log_has_two_idle_gaps(shared_data):
    idle = sugarcane(shared_data).idle
    assert idle.ends - idle.starts == approx([2495, 3465], abs=10)


def test_a_service_out_of_season_does_not_hide_the_gap():
    stops = stops_of(*TWO_SEASONS, (4000, 4010), kind=[Kind.FAILURE] * 200 + [Kind.SERVICE])
    exposure = exposure_of(8000, stops)
    assert (exposure.idle.starts.tolist(), exposure.idle.ends.tolist()) == ([1981], [6000])
    assert exposure.clocks[0].operating_hours(8000) == approx(8000 - 4019 - 200)


def test_the_silence_since_the_season_ended_is_idle():
    assert exposure_of(3500, stops_of(*every(20, 0, 2000))).idle.ends.tolist() == [3500]


def test_a_season_or_a_meter_overrules_the_guess():
    stops = stops_of(*TWO_SEASONS)
    assert not exposure_of(8000, stops, calendar=WorkingCalendar(season=Season((1, 1), (11, 30)))).idle
    assert not exposure_of(8000, stops, [(0, 0, 0, False), (0, 8000, 7000, False)]).idle


def test_one_late_reading_does_not_bring_the_idle_months_back():
    assert len(exposure_of(8000, stops_of(*TWO_SEASONS), [(0, 8000, 9000, False)]).idle) == 1


def test_a_long_repair_is_downtime_and_not_idleness():
    assert not exposure_of(8000, stops_of(*TWO_SEASONS, (1990, 5990))).idle


@pytest.mark.parametrize("failures", [5, 20, 60])
def test_ordinary_gaps_of_six_tractors_are_neither_idleness_nor_absence(failures):
    rng = np.random.default_rng(failures)
    for _ in range(100):
        at = rng.uniform(0, 3 * HOURS_PER_YEAR, failures)
        stops = Stops.of(rng.integers(0, 6, failures), at, returned_at=at + 5)
        exposure = exposure_of(at.max() + 5, stops, calendar=DAY_SHIFT, observed_from=[NAN] * 6)
        assert not exposure.idle
        assert (exposure.windows.joined_late | exposure.windows.left_early).sum() == 0


@pytest.mark.parametrize(
    ("later", "readings", "is_open"),
    [
        ([], [], True),
        ([(300, 310, Kind.SERVICE)], [], True),
        ([(300, NAN, Kind.FAILURE)], [], True),
        ([(300, 310, Kind.FAILURE)], [], True),
        ([(at, at + 10, Kind.FAILURE) for at in (200, 300, 400)], [], False),
        ([], [(0, 0, 0, False), (0, 400, 95, False)], True),
        ([], [(0, 0, 0, False), (0, 400, 250, False)], False),
        ([], [(0, 150, 80, False), (0, 400, 90, False)], False),
    ],
)
def test_an_open_stop_is_down_until_later_records_show_work(later, readings, is_open):
    stops = stops_of((100, NAN), *(row[:2] for row in later), kind=[Kind.FAILURE, *(row[2] for row in later)])
    exposure = exposure_of(500, stops, readings)
    assert (exposure.outages.open[0], exposure.outages.forgotten[0]) == (is_open, not is_open)
    assert (np.diff(exposure.clocks[0].operating_hours([100, 500]))[0] == 0) == is_open
