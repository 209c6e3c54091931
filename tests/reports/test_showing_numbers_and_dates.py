import math
from decimal import Decimal

import pytest
from django.template import Context, Template
from django.utils import timezone, translation

from maintenance.localization.calendars import JALALI, use_calendar


def shown(value, filters):
    template = Template("{% load quantities days reports %}{{ value|" + filters + " }}")
    return template.render(Context({"value": value}, autoescape=False))


@pytest.mark.parametrize(
    ("value", "filters", "text"),
    [
        (0, "number", "0"),
        (0.012345, "number", "0.0123"),
        (999.96, "number", "1,000"),
        (Decimal("12345.6"), "number", "12,346"),
        (1e300, "number", "1.00e+300"),
        (1137, "about", "1,100"),
        (-0.001, "fixed", "0.00"),
        (57.33, "hours", "57.3 h"),
        (0.9612, "percent:1", "96.1%"),
        (0.9999, "percent", ">99%"),
        (0.0001, "percent:1", "<0.1%"),
        (1, "percent", "100%"),
        (0.00001, "p_value", "<0.001"),
        (None, "hours|or_unknown", "not enough data"),
    ],
)
def test_numbers_are_rounded_for_reading(value, filters, text):
    assert shown(value, filters) == text


@pytest.mark.parametrize("name", ["number", "about", "fixed", "percent", "p_value", "hours", "money"])
def test_an_unknown_is_never_zero_or_nan(name):
    assert {shown(value, name) for value in (None, math.nan, math.inf, "")} == {"—"}


def test_money_has_the_companys_currency(company):
    company.currency = "EUR"
    assert shown(240000.4, "money") == "240,000 EUR"


def test_stored_times_are_shown_in_the_companys_zone_and_calendar():
    with timezone.override("Asia/Tehran"), use_calendar(JALALI):
        assert shown("2025-03-20T21:00:00+00:00", "moment") == "1404/01/01 00:30"
        assert shown("2025-03-20", "month") == "Esfand 1403"
        with translation.override("fa"):
            assert shown(7, "month_name") == "مهر"
            assert shown("2025-03-20", "day") == "\u2066۱۴۰۳/۱۲/۳۰\u2069"


def test_a_day_alone_stays_that_day_west_of_greenwich():
    with timezone.override("America/Sao_Paulo"):
        assert shown("2025-03-01", "month") == "March 2025"
