import json
from datetime import date, timedelta

import numpy as np
import pytest

from analytics import synthetic
from analytics.workshop import simulation
from maintenance.records import writing
from maintenance.records.models import Event, Schedule, Workshop
from maintenance.refits.report import build_report
from tests.factories import at, make_fleet, make_machine, make_reading


@pytest.fixture(autouse=True)
def _only_what_capacity_reads(monkeypatch, only_analyses):
    only_analyses("forecast", "capacity")
    monkeypatch.setattr(simulation, "_MOST_YEARS", 40)


def fleet_of(first, **fields):
    shop = Workshop.objects.create(code="shop", bays=1)
    return make_machine(fleet=make_fleet(workshop=shop, hours_per_day=8, **fields), observed_from=at(first))


def fail_daily(machine, first, end, *hours):
    """Stops that take no time from the day's work, so that hours can be counted by hand."""
    days = [at(first) + timedelta(days=day) for day in range((at(end) - at(first)).days)]
    times = [day + timedelta(hours=hour) for day in days for hour in hours]
    writing.save(*(Event(machine=machine, stopped_at=time, returned_at=time, repair_hours=1) for time in times))


def by_month(section, rows, key):
    return {row["start"][:7]: row[key] for row in section[rows]}


def test_a_second_shift_doubles_the_months_ahead_and_leaves_the_rate_alone(company):
    machine = fleet_of("2022-07-01")
    fail_daily(machine, "2022-07-01", "2024-01-01", 12)
    fail_daily(machine, "2024-01-01", "2024-06-15", 12, 20)
    writing.save(
        Schedule(fleet=machine.fleet, starts_on=date(2024, 1, 1), shifts="08:00-16:00 16:00-24:00"),
        Schedule(fleet=machine.fleet, starts_on=date(2024, 11, 1), ends_on=date(2024, 12, 1), shifts="none"),
    )
    report = build_report(machine.fleet, date(2024, 6, 14))
    assert report["kpis"]["mtbf_hours"] == pytest.approx(8)
    hours = by_month(report["forecast"], "periods", "operating_hours")
    assert [hours[month] for month in ("2024-09", "2024-11", "2025-03")] == pytest.approx([30 * 16, 0, 31 * 16])
    assert by_month(report["forecast"], "periods", "failures")["2024-09"] == pytest.approx(60, rel=0.03)
    assert report["capacity"]["working_hours"] == (365 - 30) * 16
    assert {row["lever"] for row in report["capacity"]["levers"]["rows"]} == {"bay", "hours", "spare", "faster"}


@pytest.mark.parametrize("metered", [False, True])
def test_a_mine_that_closed_once_and_reopened_works_all_of_the_next_year(company, metered):
    machine = fleet_of("2023-01-01")
    fail_daily(machine, "2023-01-01", "2023-04-01", 12)
    fail_daily(machine, "2024-02-01", "2024-03-15", 12)
    if metered:
        for day, worked in (("2023-01-01", 0), ("2023-04-01", 90), ("2024-02-01", 90), ("2024-03-15", 133)):
            make_reading(machine, day, 8 * worked)
    report = build_report(machine.fleet, date(2024, 3, 15))
    assert report["forecast"]["total"]["operating_hours"] == pytest.approx(365 * 8, rel=0.02)
    assert report["capacity"]["working_hours"] == 365 * 8
    rates = by_month(report["capacity"], "months", "failures_per_working_hour")
    assert list(rates.values()) == pytest.approx([1 / 8] * 12, rel=0.05)


def test_a_closure_of_years_leaves_work_to_plan_for(company):
    machine = fleet_of("2020-01-01")
    fail_daily(machine, "2020-01-01", "2020-07-01", 12)
    fail_daily(machine, "2024-02-01", "2024-03-15", 12)
    capacity = build_report(machine.fleet, date(2024, 3, 15))["capacity"]
    assert (capacity["recommended_bays"], capacity["working_hours"]) == (1, 365 * 8)


def test_months_that_were_idle_in_two_years_are_a_season(company):
    machine = fleet_of("2022-03-01")
    for first, end in (("2022-03-01", "2023-01-01"), ("2023-03-01", "2024-01-01"), ("2024-03-01", "2024-06-15")):
        fail_daily(machine, first, end, 12)
    report = build_report(machine.fleet, date(2024, 6, 14))
    assert by_month(report["forecast"], "periods", "operating_hours")["2025-01"] == 0
    assert by_month(report["capacity"], "months", "working")["2025-01"] is False


def test_a_workshop_that_is_closed_for_good_is_not_planned(company):
    machine = fleet_of("2024-01-01")
    fail_daily(machine, "2024-01-01", "2024-03-01", 12)
    writing.save(Schedule(workshop=machine.fleet.workshop, starts_on=date(2024, 3, 1), shifts="none"))
    assert build_report(machine.fleet, date(2024, 3, 1))["capacity"]["reason"] == "workshop_closed"


def test_the_stored_scenario_leaves_out_years_of_past_schedules(company):
    machine = fleet_of("2024-01-01")
    fail_daily(machine, "2024-01-01", "2024-03-01", 12)
    days = [date(2024, 2, 26) - timedelta(weeks=week) for week in range(520)]
    writing.save(*(Schedule(fleet=machine.fleet, starts_on=day, shifts=f"8-{16 + day.day % 2}") for day in days))
    assert len(json.dumps(build_report(machine.fleet, date(2024, 3, 1))["capacity"]["inputs"])) < 6000


@pytest.mark.parametrize("repair_start_known", [True, False])
def test_the_past_is_read_with_the_bays_that_it_had(company, repair_start_known):
    shop = Workshop.objects.create(code="shop", bays=1)
    fleet, start = make_fleet(workshop=shop, hours_per_day=24), at("2023-01-01")
    machines = [make_machine(f"T-{number}", fleet, observed_from=start) for number in range(8)]
    settings = {"machines": 8, "days": 365, "shape": 1, "scale_hours": 100, "mean_repair_hours": 14, "bays": 1}
    stops = synthetic.fleet(np.random.default_rng(0), start=start, **settings).stops
    names = ["stopped_at", "returned_at", *["repair_started_at"] * repair_start_known]
    writing.save(*(Event(machine=machines[s.machine], **{n: getattr(s, n) for n in names}) for s in stops))

    def capacity():
        return build_report(fleet, at("2023-12-31 23:00"))["capacity"]

    before = capacity()
    writing.save(Schedule(workshop=shop, starts_on=date(2023, 12, 31), bays=4))
    after = capacity()
    assert (before["current_bays"], after["current_bays"]) == (1, 4)
    assert after["repair_basis"] == before["repair_basis"]
    assert after["replay"]["agrees"]
    assert after["replay"]["simulated_hours"] == pytest.approx(before["replay"]["simulated_hours"], rel=0.02)
