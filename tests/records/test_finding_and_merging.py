import pytest
from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.records.models import Event, ServicePlan, Subsystem
from tests.factories import at, make_event, make_machine

STOPS, SUBSYSTEMS = reverse("admin:records_event_changelist"), reverse("admin:records_subsystem_changelist")


def found(client, **query):
    return {stop.reference for stop in client.get(STOPS, query).context["cl"].result_list}


def test_search_finds_machine_subsystem_and_note_in_either_spelling(client_as):
    one, ten = make_machine("T-1"), make_machine("T-10")
    make_event(one, "2024-03-01", reference="a", subsystem=Subsystem.objects.create(code="هیدرولیک"))
    make_event(ten, "2024-03-02", reference="b", note="پارگي شيلنگ ۳۴ Revisão")
    clerk = client_as("clerk")
    expected = {"t-۱": "a", "t-": "ab", "هيدروليك": "a", "شیلنگ": "b", "34": "b", "REVISÃO": "b", "T-1 پارگی": "b"}
    for words, references in (expected | {"%": "", "(۱": ""}).items():
        assert found(clerk, q=words) == set(references), words


def test_filters_follow_jalali_months_and_days(client_as, company):
    company.time_zone, company.calendar = "Asia/Tehran", "jalali"
    company.save()
    machine, clerk = make_machine(), client_as("clerk")
    make_event(machine, "2025-03-20 20:29", reference="last of Esfand")
    make_event(machine, "2025-03-20 20:30", reference="Nowruz")
    assert found(clerk, period="1403-12") == {"last of Esfand"}
    assert found(clerk, first_day="۱۴۰۳/۱۲/۳۰", last_day="1403/12/30") == {"last of Esfand"}
    assert found(clerk, first_day="1404/1/1", last_day="") == {"Nowruz"}
    assert "is not a valid date" in clerk.get(STOPS, {"last_day": "1404/12/30"}).text


def test_the_far_end_of_a_long_list_can_be_reached(client_as, company):
    machine, clerk = make_machine(), client_as("clerk")
    Event.objects.bulk_create(Event(company=company, machine=machine, stopped_at=at("2024-03-01")) for _ in range(620))
    assert "Select all" not in clerk.get(STOPS).text.replace("Select all objects on this page", "")
    last = clerk.get(STOPS, {"p": 13}).context["cl"]
    assert (last.result_count, len(last.result_list)) == (620, 20)


@pytest.fixture
def spellings(company):
    machine = make_machine()
    right, wrong = (Subsystem.objects.create(code=code) for code in ("Hydraulics", "Hidraulics"))
    make_event(machine, "2024-03-01", subsystem=wrong)
    ServicePlan.objects.create(fleet=machine.fleet, name="Filter", every_days=9, subsystem=wrong)
    return {"action": "merge", "_selected_action": [right.pk, wrong.pk]}


def test_two_spellings_are_merged_after_choosing_one_and_it_is_audited(client_as, spellings):
    clerk = client_as("clerk")
    assert "Which spelling stays?" in clerk.post(SUBSYSTEMS, spellings).text
    assert Subsystem.objects.count() == 2
    clerk.post(SUBSYSTEMS, spellings | {"keep": spellings["_selected_action"][0]})
    assert Event.objects.get().subsystem == ServicePlan.objects.get().subsystem == Subsystem.objects.get()
    assert Subsystem.objects.get().code == "Hydraulics"
    assert Change.objects.filter(actor="acme-clerk").count() == 4


def test_neither_a_viewer_nor_an_outsider_can_merge(client_as, spellings, other_company):
    for client in (client_as("viewer"), client_as("owner", other_company)):
        client.post(SUBSYSTEMS, spellings | {"keep": spellings["_selected_action"][0]})
    assert Subsystem.objects.count() == 2
