from datetime import date, timedelta

import numpy as np
import pytest
from django.core.management import call_command
from django.utils import timezone

from analytics.exposure import instant
from analytics.exposure.presence import machines_ahead
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.records import merging, writing
from maintenance.records.models import Assignment, Event, Fleet, Machine, Reading, Schedule, ServicePlan, Subsystem
from maintenance.refits.context import Context
from maintenance.refits.kpis import period_kpis
from maintenance.refits.report import build_report
from tests.exchange.test_exporting import contents
from tests.factories import at, make_event, make_fleet, make_machine, make_reading, rename

END = at("2024-01-31")


def assign(machine, since, fleet=None, state=""):
    writing.save(Assignment(machine=machine, starts_at=at(since), fleet=fleet, state=state))


def kpis(fleet, first=None, end=None, as_of=END):
    bounds = instant(at(first)) if first else -np.inf, instant(at(end)) if end else np.inf
    return period_kpis(Context(fleet, as_of), *bounds)


@pytest.fixture
def farm(company):
    return make_fleet("farm", hours_per_day=8)


@pytest.fixture
def mine(company):
    return make_fleet("mine", hours_per_day=16)


@pytest.fixture
def machine(farm):
    """Both fleets start their day at 08:00."""
    machine = make_machine(fleet=farm, observed_from=at("2024-01-01"))
    make_event(machine, "2024-01-05 09:00", "2024-01-05 11:00")
    make_event(machine, "2024-01-25 09:00", "2024-01-25 13:00")
    return machine


def test_a_move_leaves_the_past_with_the_old_fleet(farm, mine, machine):
    assign(machine, "2024-01-11", mine)
    assert [(each.failures, each.operating_hours) for each in map(kpis, (farm, mine))] == [
        (1, 10 * 8 - 2),
        (1, 20 * 16 - 4),
    ]
    assert (kpis(farm, "2024-01-11").machines, kpis(mine, end="2024-01-11").machines) == (0, 0)
    assert [Context(each, END).exposure.in_service.tolist() for each in (farm, mine)] == [[False], [True]]


def test_a_meter_s_rise_is_divided_by_both_calendars_and_the_age_goes_along(farm, mine):
    machine = make_machine(fleet=farm)
    make_reading(machine, "2024-01-01", 1000)
    make_reading(machine, "2024-01-31", 1200)
    assign(machine, "2024-01-11", mine)
    assert [kpis(each).operating_hours for each in (farm, mine)] == pytest.approx([200 * 80 / 400, 200 * 320 / 400])
    assert Context(mine, END).exposure.clocks[0].start_age_hours == pytest.approx(1040)


def test_a_machine_that_is_moved_while_down_is_down_in_each_fleet_in_turn(farm, mine, machine):
    make_event(machine, "2024-01-10 12:00", "2024-01-12 10:00")
    assign(machine, "2024-01-11", mine)
    assert [(each.failures, each.lost_working_hours) for each in map(kpis, (farm, mine))] == [
        (2, 2 + 4),
        (1, 16 + 2 + 4),
    ]
    assert [kpis(each, end="2024-01-12").backlog for each in (farm, mine)] == [0, 1]


def test_a_machine_that_comes_back_is_counted_for_both_stays(farm, mine, machine):
    assign(machine, "2024-01-11", mine)
    assign(machine, "2024-01-21", farm)
    assert (kpis(farm).operating_hours, kpis(mine).operating_hours) == (20 * 8 - 6, 10 * 16)
    assert kpis(farm, "2024-01-12", "2024-01-20").machines == 0


@pytest.mark.parametrize("state", ["parked", "lent"])
def test_a_parked_or_lent_machine_is_neither_running_nor_down(farm, machine, state):
    make_event(machine, "2024-01-10 12:00", "2024-01-21 10:00")
    assign(machine, "2024-01-11", state=state)
    assign(machine, "2024-01-21", state="working")
    found = kpis(farm)
    assert (found.operating_hours, found.lost_working_hours) == (20 * 8 - 12, 2 + 4 + 2 + 4)
    assert found.mean_downtime_hours == pytest.approx((2 + 22 + 4) / 3)


@pytest.mark.parametrize(("state", "hours"), [("parked", 120), ("lent", 80)])
def test_only_a_lent_machine_s_meter_runs_while_it_is_away(farm, state, hours):
    machine = make_machine(fleet=farm)
    make_reading(machine, "2024-01-01", 0)
    make_reading(machine, "2024-01-31", 120)
    assign(machine, "2024-01-11", state=state)
    assign(machine, "2024-01-21", state="working")
    assert kpis(farm).operating_hours == pytest.approx(hours)


def test_the_months_ahead_follow_what_is_planned(farm, mine, machine):
    make_machine("stays", farm, observed_from=at("2024-01-01"))
    assign(make_machine("comes", mine, observed_from=at("2024-01-01")), "2024-04-16", farm)
    assign(machine, "2024-03-01", state="lent")
    bounds = np.array([instant(at(f"2024-0{month}-01")) for month in range(2, 7)])
    assert machines_ahead(Context(farm, END).exposure, bounds).tolist() == [2, 1, 1.5, 2]


def test_a_fleet_that_is_all_parked_is_still_planned_for(farm, machine):
    assign(machine, "2024-01-28", state="parked")
    context = Context(farm, END)
    assert context.exposure.in_service.all()
    assert "all_machines_off" in [each.code for each in context.assumptions]


def test_a_failure_while_lent_counts_and_says_so(farm, machine):
    assign(machine, "2024-01-20", state="lent")
    assert kpis(farm).failures == 2
    assert "failures_while_off" in [each.code for each in Context(farm, END).assumptions]


def test_a_moved_machine_s_records_revise_all_its_fleets(farm, mine, machine):
    other = make_fleet("other")
    assign(machine, "2024-01-11", mine)
    for change in (
        lambda: make_reading(machine, "2024-01-30", 5),
        lambda: writing.save(Schedule(fleet=farm, starts_on=date(2024, 1, 2), weekdays="Mon")),
    ):
        before = dict(Fleet.objects.values_list("pk", "revision"))
        change()
        same = [pk for pk, revision in Fleet.objects.values_list("pk", "revision") if before[pk] == revision]
        assert same == [other.pk]


def random_company(rng, first, states=("",)):
    """Three fleets with their own weeks, and four metered machines that fail, and move three times each."""
    fleets = [make_fleet(f"F{n}", hours_per_day=6 + 4 * n, days_per_week=5 + n) for n in range(3)]
    subsystems = [Subsystem.objects.create(code=f"S{n}") for n in range(3)]
    machines = [make_machine(f"M{n}", fleets[n % 3], observed_from=first) for n in range(4)]
    rows = []
    for machine in machines:
        meter = np.cumsum(rng.uniform(20, 60, 5)).round()
        rows += [Reading(machine=machine, at=first + timedelta(30 * n), meter_hours=meter[n]) for n in range(5)]
        for hour in 24 * np.arange(0, 115, 8) + rng.integers(0, 96, 15):
            stopped = first + timedelta(hours=int(hour))
            back = stopped + timedelta(hours=int(rng.integers(1, 60)))
            rows.append(Event(machine=machine, stopped_at=stopped, returned_at=back, subsystem=rng.choice(subsystems)))
        for day in rng.choice(119, 3, replace=False):
            where = {"fleet": rng.choice(fleets), "state": str(rng.choice(states))}
            rows.append(Assignment(machine=machine, starts_at=first + timedelta(int(day) + 1), **where))
    writing.save(*rows)
    return fleets, machines, subsystems


@pytest.mark.parametrize("seed", range(6))
def test_the_fleets_hours_and_failures_add_up_to_the_company_s(company, seed):
    first = at("2024-01-01")
    fleets, machines, _subsystems = random_company(np.random.default_rng(seed), first)
    found = [kpis(fleet, as_of=first + timedelta(120)) for fleet in fleets]
    metered = sum(np.ptp(machine.readings.values_list("meter_hours")) for machine in machines)
    assert sum(each.operating_hours or 0 for each in found) == pytest.approx(metered)
    assert sum(each.failures for each in found) == Event.objects.count()


@pytest.mark.parametrize("days_ago", [121, 900])
@pytest.mark.parametrize("seed", range(4))
def test_a_move_or_state_dated_today_leaves_earlier_periods_alone(company, seed, days_ago):
    rng, now = np.random.default_rng(seed), timezone.now()
    today = now.replace(hour=0, minute=0, second=0, microsecond=0)
    fleets, machines, _subsystems = random_company(rng, today - timedelta(days_ago), ("", "working", "parked", "lent"))
    bounds = [-np.inf, *(instant(today - timedelta(days)) for days in (days_ago - 40, days_ago - 90, 1))]

    def past():
        periods = [(Context(fleet, now), *bounds[n : n + 2]) for fleet in fleets for n in range(3)]
        return [period_kpis(*each).model_dump() for each in periods]

    before = past()
    for machine, state in zip(machines, ("", "working", "parked", "lent"), strict=True):
        writing.save(Assignment(machine=machine, starts_at=today, fleet=rng.choice(fleets), state=state))
    assert past() == before


@pytest.mark.parametrize("seed", range(3))
def test_an_export_comes_back_the_same_after_moves_renames_and_merges(company, only_analyses, tmp_path, seed):
    only_analyses("forecast", "policy")
    rng = np.random.default_rng(seed)
    fleets, machines, subsystems = random_company(rng, at("2024-01-01"), ("", "parked", "working"))
    ServicePlan.objects.create(fleet=machines[0].fleet, machine=machines[0], name="Oil", every_days=30)
    double = make_machine("M1 again", fleets[2])
    make_event(double, "2024-05-02 08:00", "2024-05-02 09:00")

    def correct_the_first_fleet():
        machine = Machine.objects.get(pk=machines[0].pk)
        machine.fleet = make_fleet("new")
        writing.save(machine)

    steps = [
        correct_the_first_fleet,
        lambda: rename(Machine.objects.get(pk=machines[1].pk), "renamed"),
        lambda: rename(Subsystem.objects.get(pk=subsystems[0].pk), "engine"),
        lambda: merging.merge(Subsystem.objects.get(pk=subsystems[0].pk), subsystems[1:2]),
        lambda: merging.merge(Machine.objects.get(pk=machines[1].pk), [double]),
    ]
    for step in rng.permutation(len(steps)):
        steps[step]()
    call_command("export_records", str(tmp_path), "--company", company.code)
    import_path(tmp_path, "copy", Options())
    copy = Company.objects.get(code="copy")

    def reports(owner):
        with scope(owner):
            return [build_report(fleet, at("2024-05-10")) for fleet in Fleet.objects.all()]

    assert contents(copy) == contents(company)
    assert reports(copy) == (found := reports(company))
    assert "'status': 'failed'" not in str(found)
