"""Whatever the rules let in comes back, even where it looks like a total, a unit, a header or a drawn line."""

from contextlib import suppress
from itertools import count

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.exchange.arguments import options_from
from maintenance.exchange.exporting import export_folder
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.reading import limits
from maintenance.records import rules, writing
from maintenance.records.models import Condition, Covariate, Event, Labour, Machine, Operator, Part, Subsystem
from tests.exchange.test_exporting import contents
from tests.factories import at, make_event, make_fleet, make_machine

ODD = [
    *(
        "Total",
        "جمع",
        "Count",
        "subsystem",
        "operator",
        "part",
        "machine",
        "(h)",
        "h",
        "___",
        "—",
        "-",
        "---",
        "N/A",
        "null",
    ),
    *(
        " padded ",
        "\u200fنام\u200f",
        "a\x1a",
        "\n",
        "\r",
        '"',
        '" "\n" ',
        "'",
        "'=1",
        '="007"',
        "=□",
        "1,5",
        "1.234",
        "sep=;",
    ),
    *("\x01\x02\x03" * 30, "<html>", "a\u2028b", "\ufeff", "yes", "2024-01-01", "note", "condition:x"),
]
NUMBERS = [1e-300, 5e-324, 1.234, 0.1 + 0.2, 1e300, -1.7e308, 1234.0, 0.0]
_copies = count()


def kept(record):
    """The record, if the rules let it in."""
    with suppress(rules.Refused):
        writing.save(record)
        return record
    return None


def fill(texts, numbers):
    fleet = make_fleet()
    plain, size = make_machine(fleet=fleet), kept(Covariate(code="size", kind="number"))
    for day, text in enumerate(texts, 1):
        when = at("2024-01-01").replace(hour=day % 24, minute=day // 24)
        machine = kept(Machine(code=text, fleet=fleet, model=text, serial=text)) or plain
        named = {
            "subsystem": kept(Subsystem(code=text)),
            "operator": kept(Operator(code=text, name=text, experience_years=2)),
        }
        kept(Part(code=text, name=text if day % 2 else "", unit_price=5))
        stop = kept(Event(machine=machine, stopped_at=when, note=text, reference=text, failure_mode=text, **named))
        if stop:
            kept(Labour(event=stop, mechanic=text, hours=1))
        if covariate := kept(Covariate(code=text, kind="category", unit=text)):
            kept(Condition(covariate=covariate, machine=machine, starts_at=when, category=text))
    for day, number in enumerate(numbers, 1):
        when = at("2024-02-01").replace(day=day)
        kept(Event(machine=plain, stopped_at=when, repair_hours=number))
        kept(Condition(covariate=size, fleet=fleet, starts_at=when, number=number))


def assert_comes_back(company, folder):
    export_folder(folder, company, overwrite=True)
    copy = import_path(folder, f"copy{next(_copies)}", Options()).company
    assert contents(Company.objects.get(code=copy)) == contents(company)


def test_odd_texts_and_numbers_come_back(company, tmp_path):
    fill(ODD, NUMBERS)
    assert Event.objects.count() > len(ODD)
    assert_comes_back(company, tmp_path)


@settings(max_examples=3, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(
    st.lists(
        st.text(st.characters(codec="utf-8") | st.sampled_from(" \"',;\r\n=-"), max_size=6), min_size=6, max_size=6
    ),
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=4, max_size=4),
)
def test_any_text_and_number_comes_back(db, tmp_path, texts, numbers):
    with transaction.atomic(), scope(company := Company.objects.create(code="any", name="Any")):
        fill(texts, numbers)
        assert_comes_back(company, tmp_path)
        transaction.set_rollback(True)


def test_a_note_of_one_and_a_half_million_characters_comes_back(company, tmp_path):
    make_event(make_machine(), "2024-03-01", note='a "long", long\nnote ' * 75_000)
    assert_comes_back(company, tmp_path)


def test_the_command_takes_an_export_that_has_outgrown_the_limits_of_a_file(company, tmp_path, monkeypatch):
    make_event(make_machine(), "2024-03-01")
    export_folder(tmp_path, company)
    monkeypatch.setattr(limits, "ROWS", 0)
    with pytest.raises(ImportRefused, match="limit of 0 rows"):
        import_path(tmp_path, "copy", Options())
    assert import_path(tmp_path, "copy", options_from({})).tables["events"].added == 1
