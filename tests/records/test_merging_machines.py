from datetime import date

import pytest
from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.records import rules
from maintenance.records.merging import merge
from maintenance.records.models import Alias, Condition, Event, Machine, Operator, Reading, ServicePlan, UsageEstimate
from tests.api.records import fill
from tests.factories import at, make_event, make_machine, make_reading, rename

MACHINES = reverse("admin:records_machine_changelist")


def merging(kept, *others):
    return {"action": "merge", "_selected_action": [each.pk for each in (kept, *others)], "keep": kept.pk}


def test_a_manager_moves_all_of_a_machines_records_and_names_to_another(client_as):
    other = fill("a")[Machine]
    ServicePlan.objects.create(fleet=other.fleet, machine=other, name="Own", every_days=9)
    kept = make_machine("kept", other.fleet, strategy="corrective")
    client_as("clerk").post(MACHINES, merging(kept, other))
    assert Machine.objects.count() == 2
    client_as("manager").post(MACHINES, merging(kept, other))
    assert list(Machine.objects.values_list("code", "model", "strategy")) == [("kept", "a-model", "corrective")]
    counts = {Event: 2, Reading: 1, UsageEstimate: 1, Condition: 1, ServicePlan: 1}
    assert {model: model.objects.filter(machine=kept).count() for model in counts} == counts
    assert dict(Alias.objects.values_list("alias", "code")) == {"a-alias": "kept", "a-machine": "kept"}
    trail = Change.objects.filter(actor="acme-manager")
    assert trail.filter(before__machine_id=other.pk, after__machine_id=kept.pk).count() == 7
    assert trail.get(action="deleted").before["strategy"] == "preventive"


@pytest.mark.parametrize(
    ("when", "hours", "reason"),
    [("2024-03-01", 101, "A 2024-03-01 00:00” already has this value"), ("2024-04-01", 50, "would run backwards")],
)
def test_readings_that_clash_are_named_and_nothing_changes(client_as, when, hours, reason):
    kept, other, manager = make_machine("A"), make_machine("B", model="MF"), client_as("manager")
    for machine in (kept, other):
        make_reading(machine, "2024-01-01", 10)
    make_reading(kept, "2024-03-01", 100)
    make_reading(other, when, hours)
    changes = Change.objects.count()
    page = manager.post(MACHINES, merging(kept, other), follow=True).text
    assert f"Nothing was merged. Correct what clashes (1), then merge again. B {when}" in page
    assert reason in page
    assert (Change.objects.count(), other.readings.count(), Machine.objects.count()) == (changes, 2, 2)


def test_a_reading_that_both_have_is_kept_once_but_every_stop_stays(company):
    machines = [make_machine(code) for code in "ABC"]
    for machine in machines:
        make_reading(machine, "2024-03-01", 100)
        make_event(machine, "2024-03-02")
    merge(machines[0], machines[1:])
    assert (Reading.objects.count(), machines[0].events.count()) == (1, 3)


def test_machines_with_different_serials_are_not_one(company):
    with pytest.raises(rules.Refused, match="serial numbers differ: 1, 2"):
        merge(make_machine("A", serial="1"), [make_machine("B", serial="2")])


@pytest.mark.parametrize(("last_stop", "retired_on"), [("2024-05-01", date(2024, 6, 1)), ("2024-07-01", None)])
def test_the_merged_machine_is_observed_for_all_the_stops_of_both(company, last_stop, retired_on):
    kept, other = make_machine("A", observed_from=at("2024-03-01"), retired_on=date(2024, 6, 1)), make_machine("B")
    for stopped in ("2024-01-10", last_stop):
        make_event(other, stopped)
    merge(kept, [other])
    assert Machine.objects.values_list("observed_from", "retired_on").get() == (at("2024-01-10"), retired_on)


def test_operators_are_merged_too_and_the_alias_follows_a_rename(client_as):
    kept, other = Operator.objects.create(code="7"), Operator.objects.create(code="07", name="Ali")
    make_event(make_machine(), "2024-03-01", operator=other)
    client_as("manager").post(reverse("admin:records_operator_changelist"), merging(kept, other))
    rename(Operator.objects.get(), "8")
    assert str(Event.objects.get().operator) == "8 Ali"
    assert dict(Alias.objects.values_list("alias", "code")) == {"07": "8", "7": "8"}
