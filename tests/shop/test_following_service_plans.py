from datetime import date

import pytest
from django.urls import reverse

from maintenance.records import writing
from maintenance.records.models import Event, ServicePlan, Subsystem
from maintenance.records.rules import Refused
from maintenance.shop import services
from tests.factories import make_event, make_machine, make_reading


def make_plan(machine, name="Oil", /, **fields):
    return ServicePlan.objects.create(fleet=machine.fleet, name=name, **fields)


def serve(machine, day, **fields):
    return make_event(machine, f"{day} 08:00", f"{day} 09:00", kind="service", **fields)


def standing(machine):
    (row,) = services.standings(machine.fleet)
    return row


@pytest.mark.parametrize(
    ("meter", "every_days", "hours_left", "days_left", "state"),
    [
        (1100, 90, 150, 60, "ok"),
        (1225, 90, 25, 60, "soon"),
        (1260, 90, -10, 60, "overdue"),
        (1100, 30, 150, 0, "soon"),
        (1100, 29, 150, -1, "overdue"),
    ],
)
def test_a_service_is_due_by_hours_or_days_whichever_comes_first(
    machine, meter, every_days, hours_left, days_left, state
):
    serve(machine, "2025-02-18", meter_hours=1000, plan=make_plan(machine, every_hours=250, every_days=every_days))
    make_reading(machine, "2025-03-20 12:00", meter)
    row = standing(machine)
    assert (row.hours_left, row.days_left, row.state, row.hours_estimated) == (hours_left, days_left, state, False)
    assert len(services.due(machine.fleet)) == (state != "ok")


def test_a_service_done_early_moves_the_next_one(machine):
    plan = make_plan(machine, every_days=30)
    serve(machine, "2025-03-01", plan=plan)
    assert standing(machine).due_on == date(2025, 3, 31)
    serve(machine, "2025-03-10", plan=plan)
    assert standing(machine).due_on == date(2025, 4, 9)


def test_hours_are_counted_across_a_replaced_meter(machine):
    serve(machine, "2025-02-01", meter_hours=1000, plan=make_plan(machine, every_hours=250))
    make_reading(machine, "2025-03-01 08:00", 1150)
    make_reading(machine, "2025-03-01 08:00", 0, meter_replaced=True)
    make_reading(machine, "2025-03-20 12:00", 60)
    assert standing(machine).hours_left == 40


def test_hours_without_a_meter_are_marked_as_estimated(machine):
    serve(machine, "2025-03-10", plan=make_plan(machine, every_hours=250))
    row = standing(machine)
    # Eight hours a day from 08:00: 7 after the service, 9 whole days, and 4 today.
    assert (row.hours_left, row.hours_estimated) == (250 - 83, True)


def test_with_no_records_the_hours_are_unknown_and_not_zero(clerk, machine):
    make_plan(machine, every_hours=250)
    assert (standing(machine).hours_left, standing(machine).state) == (None, "unknown")
    html = clerk.get(reverse("shop:services")).text
    assert "Its hours are unknown" in html and "not enough data" in html


def test_compliance_counts_the_last_years_services_and_those_missed(machine):
    plan = make_plan(machine, every_days=30)
    # Too old to count; 300 days; 33 days, just on time; 34; a second order that day; 10; then 64 days and none.
    for day in ("2023-12-01", "2024-01-04", "2024-10-30", "2024-12-02", "2025-01-05", "2025-01-05", "2025-01-15"):
        serve(machine, day, plan=plan)
    assert services.compliance(services.standings(machine.fleet)) == services.Compliance(on_time=2, judged=5)


def test_a_service_that_names_no_plan_counts_only_where_it_can_mean_just_one(machine):
    engine = Subsystem.objects.create(code="Engine")
    make_plan(machine, every_days=30, subsystem=engine)
    make_plan(machine, "Small", every_days=30)
    make_plan(machine, "Large", every_days=90)
    serve(machine, "2025-03-01", subsystem=engine)
    serve(machine, "2025-03-05")
    done = {row.plan.name: row.last_done and row.last_done.day for row in services.standings(machine.fleet)}
    assert done == {"Oil": 1, "Small": None, "Large": None}


def test_a_plan_skips_retired_machines_and_those_it_is_not_for(machine):
    make_machine("gone", retired_on=date(2025, 1, 1))
    make_plan(machine, every_days=30)
    make_plan(machine, "Own", every_days=30, machine=make_machine("T-2"))
    rows = {(row.machine.code, row.plan.name) for row in services.standings(machine.fleet)}
    assert rows == {("T-1", "Oil"), ("T-2", "Oil"), ("T-2", "Own")}


def test_recording_a_due_service_takes_it_off_the_list(clerk, machine):
    plan, due_list = make_plan(machine, every_days=30), reverse("shop:services")
    serve(machine, "2025-02-01", plan=plan)
    assert "Overdue" in clerk.get(due_list).text
    typed = {"machine": machine.pk, "kind": "service", "plan": plan.pk, "stopped_at": "2025-03-20 10:00"}
    after = clerk.post(f"{reverse('admin:records_event_add')}?next={due_list}", typed, follow=True)
    assert "Nothing is due." in after.text
    assert Event.objects.count() == 2


def test_the_larger_service_does_the_smaller_ones_that_it_includes(machine):
    """Done in turn every 10 days: the small one was on time all 3 times that it was judged."""
    small = make_plan(machine, "250 h", every_days=10)
    middle = make_plan(machine, "500 h", every_days=20, includes="250 H")
    large = make_plan(machine, "1000 h", every_days=40, includes="500 h")
    for day, plan in (("02-13", small), ("02-23", middle), ("03-05", None), ("03-15", large)):
        serve(machine, f"2025-{day}", plan=plan)
    rows = {row.plan: row for row in services.standings(machine.fleet)}
    assert [rows[plan].due_on for plan in (small, middle, large)] == [
        date(2025, *at) for at in ((3, 25), (4, 4), (4, 24))
    ]
    assert rows[small].compliance == services.Compliance(3, 3)


def test_a_plan_includes_only_another_of_its_fleet_and_follows_its_renaming(machine):
    small, large = ServicePlan(name="Oil", every_days=10), ServicePlan(name="Filters", every_days=20, includes="Oil")
    small.fleet = large.fleet = machine.fleet
    with pytest.raises(Refused, match="no service plan named “Oil”"):
        writing.save(large)
    writing.save(large, small)
    small.includes = "Filters"
    with pytest.raises(Refused, match="cannot include itself"):
        writing.save(small)
    small.name, small.includes = "Engine oil", ""
    writing.save(small)
    assert ServicePlan.objects.get(name="Filters").includes == "Engine oil"
    writing.delete(small)
    assert ServicePlan.objects.get().includes == ""
