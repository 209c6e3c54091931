from datetime import date, timedelta

import numpy as np
import pytest
from django.utils import timezone

from analytics.exposure import instant
from maintenance.records import writing
from maintenance.records.models import Schedule, UsageEstimate, Workshop
from maintenance.refits.context import Context
from maintenance.refits.inputs.calendars import fleet_calendar, workshop_calendar
from maintenance.refits.kpis import current_kpis, period_kpis
from tests.factories import at, make_event, make_fleet, make_machine, make_reading


def schedule(first, end=None, **fields):
    writing.save(Schedule(starts_on=date.fromisoformat(first), ends_on=end and date.fromisoformat(end), **fields))


def hours(calendar, first, end):
    return calendar.shifts(instant(at(first)), instant(at(end))).hours


def test_the_later_schedule_wins_and_a_blank_keeps_what_would_hold(company):
    fleet = make_fleet(hours_per_day=8, days_per_week=5)
    schedule("2024-01-08", fleet=fleet, shifts="06:00-14:00 15:00-19:00")
    schedule("2024-01-15", "2024-01-29", fleet=fleet, weekdays="Sat Mon Wed")
    schedule("2024-01-22", "2024-01-24", fleet=fleet, shifts="none")
    mondays = [f"{date(2024, 1, 1) + timedelta(weeks=week)}" for week in range(6)]
    weeks = [hours(fleet_calendar(fleet), *mondays[week : week + 2]) for week in range(5)]
    assert weeks == [5 * 8, 5 * 12, 3 * 12, 2 * 12, 5 * 12]


def test_a_second_shift_is_no_trend(company):
    """It fails after every 32 hours of work: each fourth day on one shift, and each second day on two."""
    machine = make_machine(fleet=make_fleet(hours_per_day=8), observed_from=at("2024-01-01 12:00"))
    for day in (*range(4, 61, 4), *range(62, 121, 2)):
        noon = f"{date(2024, 1, 1) + timedelta(day)} 12:00"
        make_event(machine, noon, noon)

    def runs():
        return Context(machine.fleet, at(noon)).exposure.intervals().hours.tolist()

    assert runs() == [32] * 15 + [16] * 30
    schedule("2024-03-01", fleet=machine.fleet, shifts="08:00-16:00 16:00-24:00")
    assert runs() == [32] * 45


def test_a_night_shift_belongs_to_the_day_on_which_it_starts(company):
    schedule("2024-01-01", "2024-01-08", fleet=(fleet := make_fleet()), shifts="22:00-06:00", weekdays="Fri")
    calendar = fleet_calendar(fleet)
    assert (hours(calendar, "2024-01-01", "2024-01-06"), hours(calendar, "2024-01-06", "2024-01-08")) == (2, 6)


def test_a_repair_over_a_break_a_weekend_and_nowruz_counts_its_two_open_hours(company):
    company.holidays = "IR"
    company.save()
    shop = Workshop.objects.create(code="shop")
    schedule("2024-01-01", workshop=shop, shifts="07:00-12:00 13:00-16:00", weekdays="Sun-Thu")
    machine = make_machine(fleet=make_fleet(workshop=shop, hours_per_day=24))
    # Monday 15:00 to 16:00; 19 to 23 March are holidays; Sunday 07:00 to 08:00.
    make_event(machine, "2024-03-18 15:00", "2024-03-24 08:00", repair_started_at=at("2024-03-18 15:00"))
    # Thursday 15:30 to 16:00, and Sunday 07:00 to 08:30.
    make_event(machine, "2024-04-18 15:30", "2024-04-21 08:30", repair_started_at=at("2024-04-18 15:30"))
    make_event(machine, "2024-04-22 11:00", "2024-04-22 14:00", repair_started_at=at("2024-04-22 11:00"))
    assert Context(machine.fleet, at("2024-05-01")).repairs.hours.tolist() == [2, 2, 2]


def test_a_schedule_for_a_holiday_alone_overrules_it_and_a_longer_one_does_not(company):
    company.holidays = "IR"
    company.save()
    fleet = make_fleet(hours_per_day=8)
    schedule("2024-03-20", fleet=fleet, shifts="06:00-16:00")
    assert hours(fleet_calendar(fleet), "2024-03-19", "2024-03-25") == 10
    # As if the moon had been seen a day later than the estimate of 17 June.
    schedule("2024-06-17", "2024-06-18", fleet=fleet, shifts="06:00-16:00")
    schedule("2024-06-18", "2024-06-19", fleet=fleet, shifts="none")
    assert [hours(fleet_calendar(fleet), f"2024-06-{day}", f"2024-06-{day + 1}") for day in (17, 18)] == [10, 0]


def test_a_workshop_follows_its_fleets_schedule_only_where_it_has_no_hours(company):
    fleet = make_fleet(hours_per_day=8, workshop=(shop := Workshop.objects.create(code="shop")))
    schedule("2024-01-01", fleet=fleet, shifts="06:00-22:00", weekdays="Mon-Fri")
    assert hours(workshop_calendar(fleet, fleet_calendar(fleet)), "2024-01-01", "2024-01-08") == 5 * 16
    shop.hours_per_day = 10
    assert hours(workshop_calendar(fleet, fleet_calendar(fleet)), "2024-01-01", "2024-01-08") == 5 * 10


def test_a_usage_estimate_keeps_its_hours_when_the_fleet_works_longer(company):
    machine = make_machine(fleet=make_fleet(hours_per_day=8), observed_from=at("2024-01-01"))
    period = {"starts_on": date(2024, 1, 1), "ends_on": date(2024, 1, 20)}
    UsageEstimate.objects.create(machine=machine, hours_per_day=6, days_per_week=7, **period)
    schedule("2024-01-11", fleet=machine.fleet, shifts="06:00-22:00")
    assert Context(machine.fleet, at("2024-01-21")).kpis.operating_hours == pytest.approx(20 * 6)


def test_default_hours_are_mentioned_only_if_a_stop_is_older_than_the_schedule(company):
    make_event(machine := make_machine(), "2024-02-01 09:00", "2024-02-01 10:00")
    for first, mentioned in (("2024-03-01", True), ("2024-01-01", False)):
        schedule(first, fleet=machine.fleet, shifts="06:00-14:00")
        codes = {each.code for each in Context(machine.fleet, at("2024-04-01")).assumptions}
        assert ("default_hours_per_day" in codes) == mentioned


@pytest.mark.django_db(transaction=True)
def test_kpis_follow_a_new_schedule_at_once(company):
    machine = make_machine(fleet=make_fleet(hours_per_day=8), observed_from=at("2024-01-01"))
    make_event(machine, "2024-01-10 20:00", "2024-01-10 21:00")
    assert current_kpis(machine.fleet).operating_hours == 10 * 8
    schedule("2024-01-06", fleet=machine.fleet, shifts="06:00-18:00")
    assert current_kpis(machine.fleet).operating_hours == 5 * 8 + 5 * 12
    row = Schedule.objects.get()
    row.shifts = "06:00-16:00"
    writing.save(row)
    assert current_kpis(machine.fleet).operating_hours == 5 * 8 + 5 * 10
    writing.delete(row)
    assert current_kpis(machine.fleet).operating_hours == 10 * 8


@pytest.mark.parametrize("seed", range(12))
def test_a_change_dated_today_leaves_every_earlier_periods_kpis_alone(company, seed):
    rng, now = np.random.default_rng(seed), timezone.now()
    today, shop = now.date(), Workshop.objects.create(code="shop", bays=2)
    fleet = make_fleet(workshop=shop, hours_per_day=int(rng.integers(6, 25)), days_per_week=int(rng.integers(5, 8)))

    def change(day):
        shifts = str(rng.choice(["none", "06:00-14:00 15:00-19:00", "22:00-06:00", "00:00-24:00"]))
        weekdays = str(rng.choice(["", "Sun-Thu", "Sat Mon Wed"]))
        end = f"{day + timedelta(int(rng.integers(1, 60)))}" if rng.random() < 0.5 else None
        for subject in ({"fleet": fleet}, {"workshop": shop, "bays": 3})[: rng.integers(1, 3)]:
            schedule(f"{day}", end, shifts=shifts, weekdays=weekdays, **subject)

    def ago(days):
        return at(f"{today}") - timedelta(days=float(days))

    for days in rng.choice(np.arange(1, 200), 4, replace=False):
        change(ago(days).date())
    machines = [make_machine(f"T-{number}", fleet, observed_from=ago(200)) for number in range(3)]
    for machine in machines:
        for days in rng.uniform(3, 200, 12):
            back = ago(days - rng.uniform(0.1, 2))
            make_event(machine, f"{ago(days):%F %R}", f"{back:%F %R}", repair_started_at=ago(days - 0.05))
    for days in (190, 100, 10):
        make_reading(machines[0], f"{ago(days):%F %R}", 3 * (200 - days))
    # One with no end is spread over today's hours too, so its past moves a little with every hour that passes.
    ended = {"starts_on": ago(150).date(), "ends_on": ago(1).date()}
    UsageEstimate.objects.create(machine=machines[1], hours_per_day=5, days_per_week=6, **ended)
    periods = [(200, 0), *(sorted(rng.uniform(0, 200, 2), reverse=True) for _ in range(5))]

    def figures():
        context = Context(fleet, now)
        found = [period_kpis(context, instant(ago(first)), instant(ago(end))) for first, end in periods]
        nested = {"maintainability", "hours_by_source", "repairs_by_basis", "downtime_by_cause"}
        return [each.model_dump(exclude=nested) | dict(each.downtime_by_cause or {}) for each in found]

    before = figures()
    change(today)
    for old, new in zip(before, figures(), strict=True):
        assert new == pytest.approx(old)
