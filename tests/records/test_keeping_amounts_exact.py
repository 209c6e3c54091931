"""Amounts of more digits than a float holds, from each way in to each way out."""

from decimal import Decimal

import pytest
from django.apps import apps
from django.db import models
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from maintenance.accounts.models import ApiKey, Change
from maintenance.accounts.scoping import scope
from maintenance.exchange.exporting import export_folder
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.undoing import undo
from maintenance.records.models import Event, Machine, Workshop
from maintenance.records.money import AmountField, for_sqlite
from maintenance.refits.types import plain
from maintenance.reports.components import money
from tests.api.conftest import JsonClient
from tests.factories import make_event, make_fleet, make_machine

LONG = ["9007199254740993", "12345678901234.56", "1234567890123456.78", "9999999999999999.99"]
TOO_LONG = ["12345678901234567", "9999999999999999.995", "1e30"]
REFUSAL = "at most 16 digits before the decimal mark"


@pytest.fixture
def writer(company):
    return JsonClient(headers={"Authorization": f"Api-Key {ApiKey(name='ERP', can_write=True).issue()}"})


def import_costs(path, company, costs):
    rows = [["reference", "machine", "stopped_at", "cost"]]
    rows += [[f"W{number}", f"T-{number}", "2024-03-01 08:00", cost] for number, cost in enumerate(costs)]
    if path.suffix == ".csv":
        path.write_text("\n".join(map(",".join, rows)))
    else:
        book = Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    return import_path(path, company, Options())


def costs():
    return list(Event.objects.order_by("reference").values_list("cost", flat=True))


def type_price(client, price):
    form = {"code": "T-1", "fleet": make_fleet().pk, "strategy": "corrective", "purchase_price": price}
    return client.post(reverse("admin:records_machine_add"), form)


def test_every_decimal_column_is_an_amount_field():
    fields = [field for model in apps.get_models() for field in model._meta.concrete_fields]
    assert {type(field) for field in fields if isinstance(field, models.DecimalField)} == {AmountField}


@given(st.integers(-(10**18) + 1, 10**18 - 1))
def test_what_sqlite_is_given_holds_any_amount(cents):
    amount = Decimal(cents).scaleb(-2)
    assert AmountField().from_db_value(for_sqlite(amount)) == amount


@pytest.mark.parametrize("name", ["events.csv", "events.xlsx"])
def test_an_import_is_exact_in_the_trail_in_the_export_and_after_an_undo(company, other_company, tmp_path, name):
    typed = [*LONG, "-1234567890123456.78", "0.1"]
    exact = list(map(Decimal, typed))
    import_costs(tmp_path / name, company, typed)
    assert costs() == exact
    assert all(Event.objects.filter(cost=each).count() == 1 for each in exact)
    assert {each.after["cost"] for each in Change.objects.all() if "cost" in each.after} == set(typed)

    changed = import_costs(tmp_path / name, company, [str(each - Decimal("0.01")) for each in exact])
    assert costs() == [each - Decimal("0.01") for each in exact]
    undo(changed.batch)
    export_folder(tmp_path / "export", company)
    import_path(tmp_path / "export", other_company, Options())
    with scope(other_company):
        assert costs() == exact


def test_a_workbooks_numbers_keep_the_digits_that_they_hold(company, tmp_path):
    import_costs(tmp_path / "events.xlsx", company, [1234567890123456, 12345678901234.56, 0.1 + 0.2])
    assert costs() == [1234567890123456, Decimal("12345678901234.56"), Decimal("0.3")]


@pytest.mark.parametrize("amount", LONG)
@pytest.mark.parametrize("written", ["{}", '"{}"'])
def test_the_api_keeps_a_number_or_a_string(writer, amount, written):
    stop = make_event(make_machine(), "2024-03-01", "2024-03-02")
    answer = writer.patch(f"/api/v1/events/{stop.pk}/", f'{{"version": 1, "cost": {written.format(amount)}}}')
    assert answer.json()["cost"] == writer.get(f"/api/v1/events/{stop.pk}/").json()["cost"] == f"{Decimal(amount):.2f}"


@pytest.mark.parametrize("amount", LONG)
def test_a_form_shows_again_what_was_typed(client_as, amount):
    manager = client_as("manager")
    type_price(manager, f"{Decimal(amount):,}")
    page = manager.get(reverse("admin:records_machine_change", args=[Machine.objects.get().pk]))
    assert f'value="{amount}"' in page.text


@pytest.mark.parametrize("amount", TOO_LONG)
def test_an_amount_that_is_too_long_is_refused_in_the_same_words_everywhere(
    company, client_as, writer, tmp_path, amount
):
    assert REFUSAL in type_price(client_as("manager"), amount).text
    answer = writer.post("/api/v1/machines/", f'{{"code": "T-1", "fleet": "main", "purchase_price": {amount}}}')
    assert answer.status_code == 400 and REFUSAL in answer.text
    with pytest.raises(ImportRefused) as caught:
        import_costs(tmp_path / "events.csv", company, [amount])
    assert REFUSAL in caught.value.problems[0].message
    assert not Machine.objects.exists()


def test_a_list_sorts_amounts_by_size(client_as):
    prices = ["9", "10.5", "999999999999999.99", "1234567890123456.78", "9007199254740993"]
    for number, price in enumerate(prices):
        Workshop.objects.create(code=f"W{9 - number}", bay_cost_per_hour=Decimal(price))
    manager, address = client_as("manager"), reverse("admin:records_workshop_changelist")
    column = manager.get(address).context["cl"].list_display.index("shown_bay_cost_per_hour")
    shops = manager.get(address, {"o": column}).context["cl"].result_list
    assert [shop.bay_cost_per_hour for shop in shops] == list(map(Decimal, prices))


def test_a_large_total_keeps_its_cents_in_a_report():
    assert plain([1234567890123.45, 0.1 + 0.2]) == [1234567890123.45, 0.3]


@pytest.mark.parametrize(
    ("amount", "shown"),
    [
        (Decimal("1234567890123456.78"), "1,234,567,890,123,456.78"),
        (Decimal("120.50"), "120.50"),
        (Decimal("120.00"), "120"),
        (120.456, "120"),
        (2.5e15, "2,500,000,000,000,000"),
    ],
)
def test_a_page_rounds_what_is_worked_out_and_not_what_was_recorded(amount, shown):
    assert money(amount) == shown
