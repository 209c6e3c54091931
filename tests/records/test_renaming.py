from datetime import date

import pytest
from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.accounts.scoping import scope
from maintenance.records import names, rules, writing
from maintenance.records.models import Alias, Machine, Operator, Subsystem
from maintenance.shop.machines import last_operator
from tests.factories import make_event, make_fleet, make_machine, make_reading, rename

MACHINES = reverse("admin:records_machine_changelist")


def aliases():
    return dict(Alias.objects.values_list("alias", "code"))


@pytest.mark.parametrize("model", [Machine, Subsystem, Operator])
def test_every_former_code_leads_to_the_record_until_it_is_deleted(company, model):
    record = make_machine("A") if model is Machine else model.objects.create(code="A")
    for code in ("B", "C", "c"):
        rename(record, code)
    assert aliases() == {"A": "c", "B": "c"}
    assert [names.find(model, name) for name in ("a", "B", "C", "D", "\0")] == [record] * 3 + [None] * 2
    rename(record, "A")
    assert aliases() == {"B": "A", "c": "A"}
    writing.delete(record)
    assert aliases() == {}
    assert Change.objects.filter(table="records.alias", action="deleted").count() == 3


def test_an_alias_stays_within_its_kind_and_company(company, other_company):
    rename(make_machine("A"), "B")
    Subsystem.objects.create(code="B")
    assert names.find(Subsystem, "A") is None
    with scope(other_company):
        make_machine("B")
        assert names.find(Machine, "A") is None
        rename(Machine.objects.get(), "C")
    assert aliases() == {"A": "B"}


def test_a_code_that_is_used_again_leads_to_the_new_machine_and_the_clerk_is_told(client_as):
    rename(make_machine("T1"), "T1 sold")
    typed = {"code": "T 1", "fleet": make_fleet().pk}
    page = client_as("clerk").post(reverse("admin:records_machine_add"), typed, follow=True)
    assert "“T 1” was an alias of “T1 sold”" in page.text
    assert (names.find(Machine, "T1").code, aliases()) == ("T 1", {})


@pytest.mark.parametrize(
    ("alias", "code", "field", "message"),
    [
        ("X", "T7", "code", "There is no machine “T7”."),
        ("t2", "T1", "alias", "“t2” already names the machine “T2”. If the two are one, merge them."),
        ("T 2", "T1", "alias", "“T 2” already names the machine “T2”. If the two are one, merge them."),
        ("old", "T2", "alias", "“old” already names the machine “T1”. If the two are one, merge them."),
        ("OLD", "T1", "alias", "The alias “old” already has this value."),
        ("T1", "T1", "alias", "“T1” is already its code."),
    ],
)
def test_an_alias_is_refused_with_the_reason(company, alias, code, field, message):
    rename(make_machine("old"), "T1")
    make_machine("T2")
    problems = rules.check([Alias(kind="machine", alias=alias, code=code)])
    assert [(each.field, each.message) for each in problems] == [(field, message)]


def test_a_new_code_cannot_differ_only_in_spacing_except_between_digits(company):
    for code in ("S2 - Pump", "گیر\u200cبکس", "1 12"):
        Subsystem.objects.create(code=code)
    for code in ("S2-Pump", "گیربکس"):
        with pytest.raises(rules.Refused, match="only in spacing"):
            writing.save(Subsystem(code=code))
    writing.save(Subsystem(code="11 2"))
    assert Subsystem.objects.count() == 4


def test_machines_that_were_stored_under_two_spacings_stay_apart_and_editable(client_as):
    twins, clerk = [make_machine("T 1"), make_machine("T1")], client_as("clerk")
    for twin in twins:
        typed = {"code": twin.code, "fleet": twin.fleet_id, "model": "MF"}
        assert clerk.post(reverse("admin:records_machine_change", args=[twin.pk]), typed).status_code == 302
        assert clerk.get(f"/fleets/main/reliability/machines/{twin.code}/").context["machine"] == twin
    assert list(Machine.objects.values_list("model", flat=True)) == ["MF", "MF"]


def test_lists_and_labels_find_a_machine_by_a_former_code_or_its_serial(client_as):
    machine, clerk = make_machine("Old 7", serial="VIN-۴۴2"), client_as("clerk")
    make_machine("other")
    rename(machine, "New - 7")
    reading = make_reading(machine, "2024-03-01", 1)
    for typed in ("old 7", "old7", "new-7", "vin-442"):
        assert list(clerk.get(MACHINES, {"q": typed}).context["cl"].result_list) == [machine]
        assert [each["machine"] for each in clerk.get(reverse("shop:labels"), {"q": typed}).context["labels"]] == [
            machine
        ]
        assert list(clerk.get(reverse("admin:records_reading_changelist"), {"q": typed}).context["cl"].result_list) == [
            reading
        ]
        assert names.find_machine(typed) == machine
    make_machine("third", serial="VIN-442")
    assert names.find_machine("vin-442") is None


def test_a_machines_former_report_address_leads_to_the_present_one(client_as):
    rename(make_machine("A/1"), "B")
    make_fleet("other")
    viewer = client_as("viewer")
    former = reverse("reports:reliability:machine", args=["main", "A/1"])
    assert viewer.get(former).url == "/fleets/main/reliability/machines/B/"
    assert viewer.get("/fleets/other/reliability/machines/B/").status_code == 404


def test_an_operator_who_has_left_is_offered_only_for_earlier_days_or_by_the_whole_code(client_as):
    gone, machine = Operator.objects.create(code="Ali", left_on=date(2024, 3, 5)), make_machine()
    Operator.objects.create(code="Alireza")
    make_event(machine, "2024-03-01", operator=gone)
    assert [last_operator(machine, day) for day in (date(2024, 3, 5), date(2024, 3, 6), None)] == [gone, None, None]
    clerk, box = client_as("clerk"), {"app_label": "records", "model_name": "event", "field_name": "operator"}
    for typed, offered in (("al", ["Alireza"]), ("ali", ["Ali", "Alireza"])):
        answer = clerk.get(reverse("admin:autocomplete"), box | {"term": typed}).json()
        assert [each["text"] for each in answer["results"]] == offered
