from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from analytics.exposure import LocalTime, Season, Spans, WorkingCalendar, instant, moment


def local(text, zone="UTC"):
    return instant(datetime.fromisoformat(text).replace(tzinfo=ZoneInfo(zone)))


def hours(calendar, start, end):
    return calendar.shifts(local(start, calendar.time_zone), local(end, calendar.time_zone)).hours


@pytest.mark.parametrize(("first_weekday", "worked"), [(0, [8, 8, 8, 8, 8, 0, 0]), (5, [8, 8, 8, 0, 0, 8, 8])])
def test_the_week_runs_from_its_first_weekday(first_weekday, worked):
    calendar = WorkingCalendar(8, 5, 7, first_weekday)
    assert [hours(calendar, f"2024-01-0{day}", f"2024-01-0{day + 1}") for day in range(1, 8)] == worked


def test_half_a_day_ends_the_week():
    assert hours(WorkingCalendar(8, 5.5), "2024-01-01", "2024-01-08") == 44


def test_a_night_shift_belongs_to_the_day_it_starts():
    calendar = WorkingCalendar(10, 5, 20)
    assert hours(calendar, "2024-01-06", "2024-01-08") == 6  # Friday's shift runs into Saturday.
    assert hours(calendar, "2024-01-08", "2024-01-09") == 4


def test_a_season_includes_both_its_days_and_may_cross_the_new_year():
    assert hours(WorkingCalendar(10, season=Season((6, 1), (6, 30))), "2023-01-01", "2025-01-01") == 600
    winter = WorkingCalendar(10, season=Season((12, 1), (2, 29)))
    assert hours(winter, "2022-07-01", "2024-07-01") == 10 * (90 + 91)
    assert winter.hours_per_year == pytest.approx(902.5)


@pytest.mark.parametrize(("day", "following", "length"), [("03-31", "04-01", 23), ("10-27", "10-28", 25)])
def test_round_the_clock_work_follows_summer_time(day, following, length):
    assert hours(WorkingCalendar(time_zone="Europe/Berlin"), f"2024-{day}", f"2024-{following}") == length


@pytest.mark.parametrize("zone", ["Asia/Tehran", "America/Sao_Paulo", "Australia/Lord_Howe", "Pacific/Kiritimati"])
def test_shifts_start_at_the_same_wall_time_all_year(zone):
    shifts = WorkingCalendar(8, 7, 6.5, time_zone=zone).shifts(local("2017-01-01", zone), local("2024-01-01", zone))
    assert {f"{moment(at).astimezone(ZoneInfo(zone)):%H:%M}" for at in shifts.starts} == {"06:30"}


def test_a_day_whose_midnight_was_skipped_starts_when_the_clocks_change():
    start = LocalTime("Asia/Tehran").instants(np.array([local("2021-03-22")]))[0]
    assert moment(start).astimezone(ZoneInfo("Asia/Tehran")).isoformat() == "2021-03-22T01:00:00+04:30"


@pytest.mark.parametrize("setting", [{"hours_per_day": 0}, {"days_per_week": 8}, {"day_start_hour": 24}])
def test_an_impossible_calendar_is_refused(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        WorkingCalendar(**setting)


def test_spans_agree_with_sets_of_whole_hours():
    rng = np.random.default_rng(1)
    for _ in range(100):
        starts = rng.integers(0, 50, (2, 6))
        ends = starts + rng.integers(0, 12, (2, 6))
        one, other = (Spans.merged(starts[side] * 1.0, ends[side] * 1.0) for side in (0, 1))
        sets = [{hour for a, b in zip(starts[i], ends[i], strict=True) for hour in range(a, b)} for i in (0, 1)]
        assert one.hours == len(sets[0])
        assert one.without(other).hours == len(sets[0] - sets[1])
        assert one.outside(10, 40).hours == len(set(range(10, 40)) - sets[0])
        assert one.hours_between(10, 40) == len(set(range(10, 40)) & sets[0])
