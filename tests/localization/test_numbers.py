from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintenance.localization.numbers import COMMA, POINT, AmbiguousNumber, parse_number

STYLES = {POINT: [",.", " .", "'.", "٬٫", ",/"], COMMA: [".,", " ,", "\xa0,", "\u202f,"]}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, "1227.3") for text in ("1227.3", " 1227,3 ", "1,227.30", "1.227,3", "1227/3", "۱٬۲۲۷٫۳", "١٢٢٧٫٣")],
        *[(text, "-12.5") for text in ("−12.5", "(12.50)", "12.5-", "-$12.50", "$-12.5", "\u200f-۱۲/۵")],
        ("1,234,567", "1234567"),
        ("12,34,567", "1234567"),
        ("۲،۵۰۰،۰۰۰ ریال", "2500000"),
        ("0,125", "0.125"),
        ("1234.567", "1234.567"),
        (".5", "0.5"),
        ("1.5E+3", "1500"),
    ],
)
def test_a_number_is_read_as_it_was_meant(text, value):
    assert parse_number(text) == Decimal(value)


@pytest.mark.parametrize(
    "text",
    ["", ".", "abc", "NaN", "inf", "1e999", "1.2.3", "1,23,4", "12 5", "1_000", "--1", "1½", "10²", "1/2/3", "5%"],
)
def test_what_is_not_a_number_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match=r"like 1227\.5"):
        parse_number(text)


def test_three_digits_after_one_mark_need_the_decimal_mark():
    with pytest.raises(AmbiguousNumber, match=r"1\.2340 or 1234"):
        parse_number("1,234")
    assert parse_number("1,234", POINT) == 1234
    assert parse_number("1,234", COMMA) == Decimal("1.234")


def test_the_other_mark_is_refused_once_one_is_stated():
    with pytest.raises(ValueError, match="decimal point"):
        parse_number("12,5", POINT)


@given(st.decimals(-(10**12), 10**12, places=3), st.sampled_from([POINT, COMMA]), st.data())
def test_a_written_number_comes_back(value, mark, data):
    digits = data.draw(st.sampled_from(["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"]))
    style = str.maketrans(",.0123456789", data.draw(st.sampled_from(STYLES[mark])) + digits)
    assert parse_number(format(value, data.draw(st.sampled_from([",f", "f"]))).translate(style), mark) == value


@settings(max_examples=300)
@given(st.text() | st.text("0123۴.,/٫٬' -+e()$", max_size=10), st.sampled_from([None, POINT, COMMA]))
def test_any_text_gives_a_finite_number_or_a_value_error(text, mark):
    with suppress(ValueError):
        assert parse_number(text, mark).is_finite()
