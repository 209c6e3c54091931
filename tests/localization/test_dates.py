from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintenance.localization.calendars import JALALI, parts
from maintenance.localization.dates import DAY_FIRST, MONTH_FIRST, AmbiguousDate, localize, parse_clock, parse_moment

TEHRAN = ZoneInfo("Asia/Tehran")
MOMENTS = st.datetimes(datetime(1950, 1, 1), datetime(2099, 1, 1))


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-20 14:30",
        "2025-03-20T14:30:00.000",
        "20250320T143000",
        "20.03.2025 14:30",
        "20/3/25 14h30",
        "20.3.2025 14.30",
        "3/20/2025 2:30 PM",
        "3/20/2025, 2:30\u202fp.m.",
        "20-Mar-25 14:30",
        "Thursday, March 20th, 2025 at 2:30pm",
        "1403/12/30 14:30",
        "30/12/1403 - 14:30",
        "\u200f۱۴:۳۰ ۱۴۰۳/۱۲/۳۰",
        "١٤٠٣/١٢/٣٠ ٠٢:٣٠ ب.ظ",
        "پنج‌شنبه ۳۰ اسفند ۱۴۰۳ ساعت ۱۴:۳۰",
    ],
)
def test_one_moment_however_written(text):
    assert parse_moment(text) == datetime(2025, 3, 20, 14, 30)


@pytest.mark.parametrize(
    ("text", "day"),
    [("1399/02/31", date(2020, 5, 20)), ("14031230", date(2025, 3, 20)), ("05/01/1404", date(2025, 3, 25))],
)
def test_a_date_alone_stays_a_date(text, day):
    assert parse_moment(text) == day


@pytest.mark.parametrize(
    "text", ["", "2025", "2025-02-30", "1404/12/30", "1403/07/31", "0001-01-01", "9999-12-31", "30 اسفند 2025", "14:30"]
)
def test_a_day_that_does_not_exist_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="like 2025-03-20"):
        parse_moment(text)


def test_day_and_month_are_never_guessed():
    with pytest.raises(AmbiguousDate, match="2025-05-04 or 2025-04-05"):
        parse_moment("04/05/2025")
    assert parse_moment("04/05/2025", MONTH_FIRST) == date(2025, 4, 5)
    assert parse_moment("04/04/2025") == date(2025, 4, 4)
    with pytest.raises(ValueError, match="day first"):
        parse_moment("03/20/2025", DAY_FIRST)


@pytest.mark.parametrize("text", ["۰۳/۰۵/۲۰", "99/02/31"])
def test_a_short_jalali_year_is_not_taken_for_a_gregorian_one(text):
    with pytest.raises(ValueError, match="four digits"):
        parse_moment(text)


def test_noon_midnight_and_the_end_of_the_day():
    assert [parse_clock(text) for text in ("12:05 AM", "12:05 PM", "930")] == [time(0, 5), time(12, 5), time(9, 30)]
    assert parse_moment("2025-03-20 24:00") == datetime(2025, 3, 21)


@pytest.mark.parametrize("text", ["25:00", "24:01", "9:60", "14:30 AM", "9.30", "08:00-12:00"])
def test_what_is_not_a_time_of_day_is_refused(text):
    with pytest.raises(ValueError, match="like 14:30"):
        parse_clock(text)


def test_a_skipped_time_moves_on_and_a_repeated_one_is_the_first():
    assert localize(datetime(2022, 3, 22, 0, 30), TEHRAN).astimezone(TEHRAN).time() == time(1, 30)
    assert localize(datetime(2022, 9, 21, 23, 30), TEHRAN) == datetime(2022, 9, 21, 19, 0, tzinfo=UTC)


def test_tehran_has_had_no_summer_time_since_2022():
    assert localize(datetime(2022, 7, 1, 12), TEHRAN).time() == time(7, 30)
    assert localize(datetime(2023, 7, 1, 12), TEHRAN).time() == time(8, 30)


@given(MOMENTS, st.integers(-12 * 60, 14 * 60))
def test_an_iso_time_keeps_its_offset_and_microseconds(moment, minutes):
    text = moment.replace(tzinfo=timezone(timedelta(minutes=minutes))).isoformat()
    assert parse_moment(text).isoformat() == text


@given(MOMENTS)
def test_a_written_moment_comes_back(moment):
    moment = moment.replace(microsecond=0)
    year, month, day = parts(moment.date(), JALALI)
    assert parse_moment(f"{moment:%d/%m/%Y %H:%M:%S}", DAY_FIRST) == moment
    assert parse_moment(f"{moment:%m/%d/%Y %I:%M:%S %p}", MONTH_FIRST) == moment
    assert (
        parse_moment(f"{year}/{month}/{day} {moment:%X}".translate(str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹"))) == moment
    )


PIECES = ["2025", "1403", "12", "0", "31", "۳", "²", "/", "-", ":", " ", "T", "Z", "+", "pm", "mar", "دی", "."]


@settings(max_examples=300)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join), st.sampled_from(["", "2025-03-20 "]))
def test_any_text_gives_a_date_or_a_value_error(text, start):
    with suppress(ValueError):
        assert isinstance(parse_moment(start + text), date)
