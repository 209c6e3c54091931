import numpy as np

from analytics.exposure import Period, WorkingCalendar

SPLIT = Period(7, ((6, 12), (13, 17)), (0, 1, 2, 3, 6))
CALENDAR = WorkingCalendar(8, 7, 8, periods=(SPLIT, Period(21, (), SPLIT.weekdays)), holidays=(1, 400))


def weeks(calendar):
    return np.diff(calendar.shifts(0, 4 * 168).hours_until(np.arange(5) * 168)).tolist()


def test_a_day_is_lengthened_at_its_end_and_keeps_its_break_while_it_can():
    assert SPLIT.lasting(12).shifts == ((6, 12), (13, 19))
    assert SPLIT.lasting(4).shifts == ((6, 10),)
    assert SPLIT.lasting(24).shifts == ((6, 30),)


def test_longer_hours_and_another_day_apply_to_every_period_but_a_closure():
    assert weeks(CALENDAR) == [48, 50, 50, 0]
    assert weeks(CALENDAR.with_hours(lambda hours: hours + 2)) == [60, 60, 60, 0]
    assert weeks(CALENDAR.with_another_day()) == [48, 60, 60, 0]


def test_a_calendar_cut_to_a_time_keeps_its_shifts_and_names_the_last_hours_worked():
    cut = CALENDAR.between(0, 4 * 168, today=25 * 24)
    assert weeks(cut) == weeks(CALENDAR)
    assert (cut.hours_per_day, cut.days_per_week, cut.holidays) == (10, 5, (1,))
