from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintenance.localization.durations import parse_hours


@pytest.mark.parametrize(
    "text",
    [
        "2.5",
        "2,5 h",
        "۲/۵",
        "2:30",
        "۰۲:۳۰:۰۰",
        "2h30",
        "2h 30m",
        "150 min",
        "PT2H30M",
        "۲ ساعت و ۳۰ دقیقه",
        "0 days 2:30",
    ],
)
def test_two_and_a_half_hours_however_written(text):
    assert parse_hours(text) == Decimal("2.5")


def test_a_duration_can_pass_a_day():
    assert parse_hours("100:00") == 100
    assert parse_hours("1 day, 2:30:00") == parse_hours("1d 2h 30m") == Decimal("26.5")


@pytest.mark.parametrize("text", ["", "h", "pt", "2:75", "2:3", "-2:30", "2:30 PM", "soon"])
def test_what_is_not_a_duration_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="2:30"):
        parse_hours(text)


@given(st.integers(0, 10**7))
def test_a_duration_comes_back_to_the_second(seconds):
    assert round(parse_hours(f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}") * 3600) == seconds


@settings(max_examples=300)
@given(st.text() | st.text("0159۲:.,hmdpt ", max_size=10))
def test_any_text_gives_hours_or_a_value_error(text):
    with suppress(ValueError):
        assert parse_hours(text).is_finite()
