from datetime import date

import pytest
from django.urls import reverse

from maintenance.accounts.models import Audited, Change
from maintenance.records import rules, writing
from maintenance.records.models import Condition, Covariate, Event, Fleet, Machine, Stale, Subsystem, UsageEstimate
from tests.factories import at, make_event, make_fleet, make_machine


def test_a_machine_with_history_is_retired_and_not_deleted(client_as):
    machine, manager = make_machine(), client_as("manager")
    make_event(machine, "2024-03-01")
    response = manager.post(reverse("admin:records_machine_delete", args=[machine.pk]), {"post": "yes"})
    assert "Retire it instead" in response.text
    manager.post(reverse("admin:records_machine_changelist"), {"action": "retire", "_selected_action": machine.pk})
    assert Machine.objects.get().retired_on is not None


def test_a_machine_without_history_can_go_and_the_trail_keeps_its_values(client_as):
    machine = make_machine(model="MF 399")
    url = reverse("admin:records_machine_delete", args=[machine.pk])
    assert client_as("clerk").post(url, {"post": "yes"}).status_code == 403
    client_as("manager").post(url, {"post": "yes"})
    assert not Machine.objects.exists()
    assert (Change.objects.first().action, Change.objects.first().before["model"]) == ("deleted", "MF 399")


def test_deleting_several_stops_audits_each_and_the_values_on_them(client_as):
    machine = make_machine()
    events = [make_event(machine, f"2024-03-0{day}") for day in (1, 2)]
    Condition.objects.create(covariate=Covariate.objects.create(code="load"), event=events[0], number=3)
    chosen = {"action": "delete_selected", "post": "yes", "_selected_action": [event.pk for event in events]}
    client_as("clerk").post(reverse("admin:records_event_changelist"), chosen)
    assert not Event.objects.exists()
    deleted = Change.objects.filter(action="deleted").values_list("table", flat=True)
    assert sorted(deleted) == ["records.condition", "records.event", "records.event"]


def test_codes_that_differ_only_in_keyboard_are_one_code(company):
    make_machine("کمباین 1")
    with pytest.raises(rules.Refused, match="already has this value"):
        writing.save(Machine(code="كمباين  ۱", fleet=make_fleet()))


@pytest.mark.parametrize("typed", ["كمباين", "۱۲", "هيدروليك", "شیلنگ", "HOSE"])
def test_search_finds_a_stop_by_machine_subsystem_or_note_in_any_spelling(client_as, typed):
    hydraulics = Subsystem.objects.create(code="هیدرولیک")
    wanted = make_event(make_machine("کمباین 12"), "2024-03-01", subsystem=hydraulics, note="شيلنگ hose")
    make_event(make_machine("T"), "2024-03-02")
    response = client_as("viewer").get(reverse("admin:records_event_changelist"), {"q": typed})
    assert list(response.context["cl"].result_list) == [wanted]


def test_the_period_filter_uses_jalali_months(client_as, company):
    company.calendar = "jalali"
    company.save()
    machine = make_machine()
    last_of_esfand = make_event(machine, "2025-03-20 12:00")
    make_event(machine, "2025-03-21 12:00")
    response = client_as("viewer").get(reverse("admin:records_event_changelist"), {"period": "1403-12"})
    assert list(response.context["cl"].result_list) == [last_of_esfand]
    assert "Esfand 1403" in response.text


def test_a_change_gives_a_new_revision_to_its_own_fleet_alone(company):
    machine, other = make_machine(), make_fleet("other")
    before = dict(Fleet.objects.values_list("code", "revision"))
    writing.save(Event(machine=machine, stopped_at=at("2024-03-01")))
    after = dict(Fleet.objects.values_list("code", "revision"))
    assert after["main"] != before["main"]
    assert after["other"] == before["other"]
    machine.fleet = other
    machine.save()
    assert not set(after.values()) & set(Fleet.objects.values_list("revision", flat=True))


def test_saving_an_old_copy_is_refused(company):
    first = make_machine()
    second = Machine.objects.get()
    first.model = "A"
    first.save()
    second.model = "B"
    with pytest.raises(Stale):
        second.save()


def test_the_two_usage_estimates_need_their_own_values_and_may_not_overlap(company):
    machine = make_machine()

    def estimate(first, last, **fields):
        return UsageEstimate(machine=machine, starts_on=date(2024, first, 1), ends_on=date(2024, last, 28), **fields)

    assert [problem.field for problem in rules.check([estimate(1, 2)])] == ["hours_per_day", "days_per_week"]
    writing.save(estimate(1, 2, hours_per_day=8, days_per_week=6))
    oil = {"method": "oil_changes", "change_interval_hours": 150}
    assert "starts on 2024-01-01" in rules.check([estimate(2, 4, oil_changes=2, **oil)])[0].message
    assert "has only 672" in rules.check([estimate(3, 3, oil_changes=5, **oil)])[0].message
    assert rules.check([estimate(3, 4, oil_changes=2, **oil)]) == []


def test_a_days_weather_lasts_one_day_and_must_be_of_its_covariates_kind(client_as):
    rain = Covariate.objects.create(code="rainfall", unit="mm")
    typed = {"covariate": rain.pk, "fleet": make_fleet().pk, "starts_at": "2024-03-01"}
    clerk, url = client_as("clerk"), reverse("admin:records_condition_add")
    assert "rainfall takes a number" in clerk.post(url, {**typed, "category": "heavy"}).text
    clerk.post(url, {**typed, "number": "2,5"})
    assert (Condition.objects.get().number, Condition.objects.get().ends_at) == (2.5, at("2024-03-02"))
    rain.kind = "category"
    assert [problem.field for problem in rules.check([rain])] == ["kind"]


def test_the_admin_stores_through_writing_as_every_other_entry_does(client_as, monkeypatch):
    monkeypatch.delattr(Audited, "save")  # What is left would store a row with no trail and no new version.
    clerk = client_as("clerk")
    clerk.post(reverse("admin:records_subsystem_add"), {"code": "Engin"})
    clerk.post(reverse("admin:records_subsystem_change", args=[Subsystem.objects.get().pk]), {"code": "Engine"})
    trail = Change.objects.filter(table="records.subsystem").order_by("pk")
    assert [change.after for change in trail] == [{"code": "Engin"}, {"code": "Engine"}]
    assert Subsystem.objects.get().version == 2
