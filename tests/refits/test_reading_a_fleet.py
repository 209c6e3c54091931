from datetime import date, time, timedelta

import pytest
from django.utils import timezone
from pytest import approx

from maintenance.accounts.scoping import scope
from maintenance.records.models import Event, Subsystem, UsageEstimate, Workshop
from maintenance.refits.context import Context
from maintenance.refits.kpis import current_kpis
from tests.factories import at, make_event, make_fleet, make_machine, make_reading

START = at("2024-01-01")


@pytest.fixture
def fleet(company):
    return make_fleet(hours_per_day=24, days_per_week=7)


def codes(context):
    return [each.code for each in context.assumptions]


def test_current_kpis_by_hand(fleet):
    engine = Subsystem.objects.create(code="Engine")
    one, two = make_machine("A", model="MF 399", observed_from=START), make_machine("B", observed_from=START)
    make_event(one, "2024-01-02 00:00", "2024-01-02 10:00", repair_hours=4, subsystem=engine, cost=460)
    make_event(one, "2024-01-05 00:00", "2024-01-05 02:00", repair_hours=1, kind="service")
    make_event(two, "2024-01-10 16:00", "2024-01-11 00:00")
    kpis = current_kpis(fleet).as_json()
    expected = {"operating_hours": 460, "mtbf_hours": 230, "mttr_hours": 6, "mean_downtime_hours": 9, "services": 1}
    assert {key: kpis[key] for key in expected} == expected
    assert (kpis["availability"], kpis["cost_per_operating_hour"]) == approx((460 / 480, 1))
    assert (kpis["observed_to"], kpis["mttr_is_upper_bound"]) == ("2024-01-11T00:00:00+00:00", True)
    groups = kpis["maintainability"]
    assert [(row["model"], row["mean_maintenance_hours"]) for row in groups["by_model"]] == [("MF 399", 2.5), (None, 8)]
    assert {row["subsystem"]: row["mean_repair_hours"] for row in groups["by_subsystem"]} == {"Engine": 4, None: 8}


def test_a_period_of_dates_is_local_and_includes_its_last_day(company, fleet):
    company.time_zone = fleet.company.time_zone = "Asia/Tehran"
    machine = make_machine(observed_from=START)
    for stopped in ("2024-01-04 20:29", "2024-01-04 20:30", "2024-01-06 20:29", "2024-01-06 20:30"):
        make_event(machine, stopped, stopped)
    kpis = current_kpis(fleet, date(2024, 1, 5), date(2024, 1, 6)).as_json()
    assert (kpis["failures"], kpis["operating_hours"]) == (2, 48)
    assert current_kpis(fleet, date.min, date.max).failures == 4


def test_a_failure_entered_this_moment_shows_at_once(fleet):
    Event.objects.create(
        machine=make_machine(observed_from=timezone.now() - timedelta(days=1)), stopped_at=timezone.now()
    )
    kpis = current_kpis(fleet).as_json()
    assert (kpis["failures"], kpis["backlog"], kpis["mttr_hours"]) == (1, 1, None)


def test_a_fleet_with_no_machines_or_no_records_has_unknown_figures(fleet):
    assert current_kpis(fleet).operating_hours is None
    make_machine()
    kpis = current_kpis(fleet).as_json()
    assert (kpis["machines"], kpis["operating_hours"], kpis["availability"]) == (1, None, None)


def test_other_fleets_and_companies_are_not_read(fleet, other_company):
    make_event(make_machine(), "2024-01-02", "2024-01-03")
    make_event(make_machine("X", make_fleet("other")), "2024-01-02", "2024-01-03")
    with scope(other_company):
        make_event(make_machine(), "2024-01-02", "2024-01-03")
        assert current_kpis(fleet).failures == 1


@pytest.mark.parametrize("machines", [1, 12])
def test_the_number_of_queries_is_fixed(fleet, machines, django_assert_num_queries):
    for number in range(machines):
        machine = make_machine(f"T-{number}")
        make_event(machine, "2024-01-02", "2024-01-03", meter_hours=5)
        UsageEstimate.objects.create(machine=machine, starts_on=date(2024, 1, 1), hours_per_day=4, days_per_week=7)
    assert fleet.company
    with django_assert_num_queries(5):
        current_kpis(fleet)


@pytest.mark.django_db(transaction=True)
def test_records_are_read_again_only_after_a_change(fleet, django_assert_num_queries):
    event = make_event(make_machine(observed_from=START), "2024-01-02", "2024-01-03", repair_hours=2)
    assert Context(fleet, at("2024-01-02 12:00")).kpis.mttr_hours is None
    with django_assert_num_queries(3) as made:
        assert current_kpis(fleet).mttr_hours == 2
    assert all(query["sql"].startswith('SELECT "records_fleet"."revision"') for query in made)
    event.repair_hours = 3
    event.save()
    assert current_kpis(fleet).mttr_hours == 3


def test_nothing_after_as_of_is_known(fleet):
    machine = make_machine(observed_from=START)
    make_event(machine, "2024-01-05", "2024-01-20", repair_hours=9, cost=50, repair_started_at=at("2024-01-12"))
    make_event(machine, "2024-02-01", "2024-02-02", meter_hours=300)
    make_reading(machine, "2024-01-01", 100)
    make_event(make_machine("joins later"), "2024-03-01", "2024-03-02")
    make_machine("observed later", observed_from=at("2024-02-01"))
    context = Context(fleet, at("2024-01-11"))
    kpis = context.kpis
    assert (kpis.machines, kpis.failures, kpis.backlog, kpis.operating_hours) == (1, 1, 1, 96)
    assert (kpis.mttr_hours, kpis.cost, kpis.hours_source) == (None, None, "calendar")


def test_readings_on_events_join_the_others(fleet):
    machine = make_machine()
    make_reading(machine, "2024-01-01", 1000)
    make_event(machine, "2024-01-10", "2024-01-11", meter_hours=1070.5)
    make_reading(machine, "2024-01-11", 0, meter_replaced=True)
    make_reading(machine, "2024-01-20", 30)
    context = Context(fleet, at("2024-01-20"))
    assert context.exposure.intervals().end_age_hours == approx([1070.5, 1100.5])
    assert context.kpis.hours_source == "meter"


@pytest.mark.parametrize(
    ("estimate", "hours"),
    [
        ({"method": "oil_changes", "oil_changes": 4, "change_interval_hours": 150}, 600),
        ({"hours_per_day": 6, "days_per_week": 5, "months_per_year": 6}, 6 * 5 * 366 / 7 / 2),
        ({"hours_per_day": 6, "days_per_week": 5}, 6 * 5 * 366 / 7),
    ],
)
def test_a_usage_estimate_stands_in_for_the_meter(fleet, estimate, hours):
    machine = make_machine()
    UsageEstimate.objects.create(machine=machine, starts_on=date(2024, 1, 1), ends_on=date(2024, 12, 31), **estimate)
    make_event(machine, "2024-03-01", "2024-03-03")
    kpis = current_kpis(fleet).as_json()
    assert (kpis["operating_hours"], kpis["hours_source"]) == (approx(hours), "estimate")


def test_a_machine_works_through_its_day_of_retirement(fleet):
    make_machine(observed_from=START, retired_on=date(2024, 1, 2))
    assert current_kpis(fleet).operating_hours == 48


def test_a_fleet_with_no_calendar_gets_stated_defaults(company):
    fleet = make_machine(observed_from=START).fleet
    context = Context(fleet, at("2024-01-08"))
    assert context.kpis.operating_hours == 56
    assert {"default_hours_per_day", "default_days_per_week", "default_day_start"} <= set(codes(context))


def test_failures_outside_the_working_day_are_pointed_out(company):
    machine = make_machine(observed_from=START)
    for day in "234":
        make_event(machine, f"2024-01-0{day} 22:00", f"2024-01-0{day} 23:00")
    assert "failures_outside_working_time" in codes(Context(machine.fleet, at("2024-01-08")))


@pytest.mark.parametrize(("shop_hours", "mttr"), [(None, 12), (4, 4)])
def test_a_workshop_with_no_hours_keeps_its_fleets(company, shop_hours, mttr):
    shop = Workshop.objects.create(code="shop", hours_per_day=shop_hours)
    fleet = make_fleet(workshop=shop, hours_per_day=12, day_start=time(6))
    make_event(make_machine(observed_from=START), "2024-01-02", "2024-01-03", repair_started_at=at("2024-01-02"))
    context = Context(fleet, at("2024-01-08"))
    assert context.kpis.mttr_hours == mttr
    assert ("workshop_keeps_fleet_hours" in codes(context)) == (shop_hours is None)
