from contextlib import suppress
from datetime import UTC, date, datetime, time
from decimal import Decimal
from functools import partial
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintenance.exchange import reading
from maintenance.exchange.reading import columns

TEHRAN = ZoneInfo("Asia/Tehran")


def test_codes_keep_their_zeros_and_lose_their_padding():
    assert columns.texts(["007", 7.0, " T1\xa0", '="012"', "", 1e15]).values == [
        "007",
        "7",
        "T1",
        "012",
        "",
        f"{10**15}",
    ]


@pytest.mark.parametrize(
    ("other", "value"), [("2.5", "1234"), ("2,5", "1.234"), ("1,000,000", "1234"), ("۲/۵", "1234")]
)
def test_one_number_settles_its_column(other, value):
    assert columns.numbers(["1,234", other]).values[0] == Decimal(value)


def test_an_unsettled_number_column_asks():
    with pytest.raises(reading.Ambiguous, match="1,234") as caught:
        columns.numbers(["12", "1,234", 2.5])
    assert (caught.value.option, caught.value.choices, caught.value.index) == ("decimal_mark", ("point", "comma"), 1)
    assert columns.numbers(["1,234", 1.234], decimal_mark="comma").values == [Decimal("1.234")] * 2


def test_one_column_settles_another_unless_they_disagree():
    assert reading.infer_decimal_mark([["1.234"], ["2,5 h"]]) == "comma"
    assert reading.infer_decimal_mark([["2.5"], ["2,5"]]) is None
    assert reading.infer_date_order([["04/05/2025"], ["04/13/2025 9:30"]]) == "month-first"
    assert reading.infer_date_order([["13/04/2025"], ["04/13/2025"]]) is None


def test_a_comma_separated_file_has_a_decimal_point():
    assert reading.infer_decimal_mark([["1.234"]], delimiter=",") == "point"
    assert reading.infer_decimal_mark([["1.234"]], delimiter=";") is None
    assert reading.infer_decimal_mark([["1,234"]], delimiter=",") is None


def test_blanks_are_unknown_and_bad_cells_are_problems_by_row():
    converted = columns.numbers(["1.5", "", "N/A", "-", "lots", "2.5", "3,5", True, date(2025, 1, 1)])
    assert converted.values == [Decimal("1.5"), *[None] * 4, Decimal("2.5"), *[None] * 3]
    assert list(converted.problems) == [4, 6, 7, 8]


def test_dates_ask_only_when_the_readings_differ():
    assert columns.days(["04/04/2025", "05/05/2025"]).values == [date(2025, 4, 4), date(2025, 5, 5)]
    assert columns.days(["04/05/2025", "13/05/2025"]).values[0] == date(2025, 5, 4)
    with pytest.raises(reading.Ambiguous) as caught:
        columns.days(["04/04/2025", "04/05/2025"])
    assert (caught.value.option, caught.value.example) == ("date_order", "04/05/2025")


def test_a_slip_is_a_problem_but_a_mixed_column_asks():
    assert list(columns.days([*(f"{day}/05/2025" for day in range(10, 20)), "05/20/2025"]).problems) == [10]
    with pytest.raises(reading.Ambiguous):
        columns.days(["13/05/2025", "05/14/2025", "04/05/2025"])


def test_short_years_that_may_come_first_are_refused():
    assert list(columns.days(["03/05/20", "03/06/14", "03/07/22"]).problems) == [0, 1, 2]
    assert columns.days(["20/05/24", "14/06/24"]).values == [date(2024, 5, 20), date(2024, 6, 14)]


def test_spreadsheet_day_counts_are_dates():
    converted = columns.moments(
        [45736.395833333, "45736,39583", datetime(2025, 3, 20, 9, 29, 59, 999000), 2025], zone=UTC
    )
    assert converted.values == [*[datetime(2025, 3, 20, 9, 30, tzinfo=UTC)] * 3, None]
    assert list(converted.problems) == [3]


def test_times_are_local_unless_they_have_an_offset():
    converted = columns.moments(["2025-03-20 09:30", "2025-03-20T09:30:00.000001Z", "2025-03-20", ""], zone=TEHRAN)
    assert [moment.isoformat() for moment in converted.values[:3]] == [
        "2025-03-20T06:00:00+00:00",
        "2025-03-20T09:30:00.000001+00:00",
        "2025-03-19T20:30:00+00:00",
    ]
    assert converted.date_only == [False, False, True, False]


@pytest.mark.parametrize("clock", ["14:30", "2:30 PM", "۱۴:۳۰", 1430.0, time(14, 30), 14.5 / 24, "0.604166667"])
def test_the_time_can_have_its_own_column(clock):
    converted = columns.moments(["1403/12/30", date(2025, 3, 20)], zone=UTC, times=[clock, ""])
    assert converted.values[0] == datetime(2025, 3, 20, 14, 30, tzinfo=UTC)
    assert converted.date_only == [False, True]
    assert columns.clock_times([clock]).values == [time(14, 30)]


def test_a_time_that_is_bad_alone_or_contradicted_is_a_problem():
    converted = columns.moments(["2025-03-20", "", "2025-03-20 08:00"], zone=UTC, times=["25:00", "9:30", "9:30"])
    assert (converted.values, list(converted.problems)) == ([None] * 3, [0, 1, 2])


def test_yes_and_no_in_both_languages():
    converted = columns.flags(["Yes", "بله", True, 1.0, "NO", "خير", "۰", "ندارد", "", "maybe"])
    assert (converted.values, list(converted.problems)) == ([True] * 4 + [False] * 4 + [None] * 2, [9])


CELLS = st.text() | st.floats() | st.integers() | st.booleans() | st.datetimes() | st.dates() | st.times()


@given(st.lists(CELLS | st.timedeltas(), max_size=6))
def test_any_cell_gives_a_value_or_a_problem(cells):
    moments = partial(columns.moments, zone=TEHRAN)
    converters = [columns.numbers, columns.hours, columns.days, columns.clock_times, columns.flags, moments]
    for convert in [*converters, partial(moments, times=cells[::-1])]:
        with suppress(reading.Ambiguous):
            converted = convert(cells)
            assert len(converted.values) == len(cells)
            assert all(converted.values[index] is None for index in converted.problems)
