import io
from datetime import date, time
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.forms import HiddenInput
from django.utils import translation
from django.utils.translation import gettext

from maintenance.exchange.tables import TABLES
from maintenance.exchange.vocabulary import header_rank, table_named
from maintenance.localization import fields
from maintenance.localization.display import latin_digits, local_dates
from maintenance.localization.templatetags.quantities import number, percent
from maintenance.reports.components import money
from tests.factories import at
from tests.localization.wording import Wording, latin_in


@pytest.fixture(autouse=True)
def _persian(_english):
    with translation.override("fa"):
        yield


def bare(text):
    return text.replace("\u2066", "").replace("\u2069", "")


def test_a_quantity_has_persian_digits_and_signs():
    shown = number(12345), number(0.25), percent(0.96), percent(0.999), number(2e-9)
    assert list(map(bare, shown)) == ["۱۲٬۳۴۵", "۰٫۲۵", "۹۶٪", "بیش از ۹۹٪", "۲٫۰۰×۱۰^-۹"]


def test_a_sentence_converts_its_numbers_but_not_a_code_made_of_digits():
    sentence = gettext("See also row %(row)s of %(file)s.")
    assert sentence % {"row": 12, "file": "101"} == "ردیف ۱۲ از 101 را هم ببینید."
    assert "۳" in gettext("Successfully deleted %(count)d %(items)s.") % {"count": 3, "items": ""}
    assert local_dates("1402 1403/12/30 14:30") == "1402 ۱۴۰۳/۱۲/۳۰ ۱۴:۳۰"
    with latin_digits():
        assert (gettext("row %(row)s") % {"row": 3}, bare(percent(0.5))) == ("ردیف 3", "50%")


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        (fields.NumberField, 1.234),
        (fields.NumberField, -1234.5),
        (fields.MoneyField, Decimal("1234567.125")),
        (fields.CountField, 1000),
        (fields.HoursField, 2.5),
        (fields.ClockField, time(7, 5)),
        (fields.DayField, date(2025, 3, 4)),
        (fields.MomentField, at("2025-03-20 14:30")),
    ],
)
def test_a_box_reads_back_what_it_shows_even_after_a_change_of_language(kind, value):
    shown = kind().prepare_value(value)
    assert not latin_in(shown)
    assert kind(widget=HiddenInput).prepare_value(value).isascii()
    for language in ("fa", "en"):
        with translation.override(language):
            assert (kind().clean(shown), kind().has_changed(value, shown)) == (value, False)


@pytest.mark.parametrize(("currency", "shown"), [("تومان", "۱٬۲۵۱"), ("IRR", "۱٬۲۵۱"), ("یورو", "۱٬۲۵۰٫۷۵")])
def test_rials_and_tomans_have_no_decimals(company, currency, shown):
    company.currency = currency
    assert bare(money(Decimal("1250.75"))) == f"{shown} {currency}"


def test_a_header_that_pages_once_showed_is_still_read():
    columns = TABLES["events"].columns
    for header, name in [("زمان توقف دستگاه", "stopped_at"), ("زمان تحویل: ساعت", "returned_at")]:
        assert header_rank(header, columns[name]) is not None
    assert table_named("تعلیق‌ها") is table_named("معطلی‌ها") is TABLES["holds"]


def test_analyze_writes_its_text_and_its_file_in_the_language_asked_for(tmp_path):
    (table := tmp_path / "لودر.csv").write_text("tbf\n" + "12 40 7 95 33 61 18 27 140 52 9 74".replace(" ", "\n"))
    with translation.override("en"):
        flags = ["--language=fa", f"--html={tmp_path / 'a.html'}"]
        call_command("analyze", table, *flags, stdout=(text := io.StringIO()), stderr=io.StringIO())
    said = [text.getvalue(), *Wording((tmp_path / "a.html").read_text()).texts]
    assert "میانگین زمان بین خرابی‌ها" in said[0]
    assert [each for each in said if latin_in(each, {"tbf", ".csv"})] == []
