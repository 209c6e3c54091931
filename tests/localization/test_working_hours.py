import pytest

from maintenance.localization.working_hours import parse_shifts, parse_weekdays


@pytest.mark.parametrize(
    ("text", "shifts"),
    [
        ("06:00-14:00 15:00-19:00", ((6, 14), (15, 19))),
        ("22:00 – 6:30, 14-22", ((14, 22), (22, 30.5))),
        ("۶:۰۰ تا ۱۴:۰۰ و ۱۵ تا ۱۹", ((6, 14), (15, 19))),
        ("00:00-24:00", ((0, 24),)),
        ("06:00-06:00", ((6, 30),)),
        ("None", ()),
        ("تعطیل", ()),
    ],
)
def test_shifts_are_read_as_people_write_them(text, shifts):
    assert parse_shifts(text) == shifts


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Sun-Thu", (0, 1, 2, 3, 6)),
        ("Sat Mon Wed", (0, 2, 5)),
        ("monday to Friday, sun", (0, 1, 2, 3, 4, 6)),
        ("شنبه تا چهارشنبه", (0, 1, 2, 5, 6)),
        ("يك شنبه، سه\u200cشنبه و پنجشنبه", (1, 3, 6)),
    ],
)
def test_weekdays_are_read_in_both_languages(text, days):
    assert parse_weekdays(text) == days


@pytest.mark.parametrize("text", ["morning", "6", "25:00-26:00", "06:70-14:00", "6-14-18", "none 6-14", ","])
def test_what_is_not_a_shift_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="Write shifts like"):
        parse_shifts(text)


@pytest.mark.parametrize("text", ["06:00-14:00 13:00-19:00", "06:00-14:00 22:00-07:00"])
def test_shifts_cannot_overlap_even_over_midnight(text):
    with pytest.raises(ValueError, match="overlap"):
        parse_shifts(text)


@pytest.mark.parametrize("text", ["Sun-", "1-5", "Mon-Wed-Fri", "Funday", ","])
def test_what_is_not_a_weekday_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="Write the days like"):
        parse_weekdays(text)
