from datetime import date

from django.urls import reverse

from maintenance.records.models import Event, Operator, Subsystem
from tests.factories import make_event, make_machine, rename

FORM = reverse("shop:breakdown")


def offered(client, table, typed):
    return [each["code"] for each in client.get(reverse("shop:codes", args=[table]), {"q": typed}).json()["codes"]]


def test_a_label_printed_before_a_rename_still_records_a_breakdown(client_as):
    machine, clerk = make_machine("Old", serial="VIN-1"), client_as("clerk")
    named = [machine, Subsystem.objects.create(code="Pump 2"), Operator.objects.create(code="Ali")]
    label = clerk.get(reverse("shop:labels")).context["labels"][0]["url"]
    for record in named:
        rename(record, "New")
    assert "No meter reading yet" in clerk.get(label, follow=True).text
    assert offered(clerk, "machine", "ol") == offered(clerk, "machine", "vin-1") == ["New"]
    clerk.post(FORM, {"machine": "Old", "subsystem": "pump2", "operator": "Ali"})
    stop = Event.objects.get()
    assert [stop.machine, stop.subsystem, stop.operator] == named
    for typed in ("old", "pump"):
        assert list(clerk.get(reverse("admin:records_event_changelist"), {"q": typed}).context["cl"].result_list) == [
            stop
        ]


def test_an_operator_who_has_left_is_assumed_only_until_that_day(client_as):
    gone, clerk = Operator.objects.create(code="Ali", left_on=date(2024, 3, 5)), client_as("clerk")
    for serial, day in (("S1", "2024-03-05"), ("S2", "2024-03-06")):
        make_event(make_machine(f"T-{serial}", serial=serial), "2024-01-01", "2024-01-02", operator=gone)
        clerk.post(FORM, {"machine": serial, "stopped_at": day})
    assert [stop.operator for stop in Event.objects.all()[:2]] == [None, gone]
    assert offered(clerk, "operator", "") == []
