from datetime import date, timedelta

import pytest
from django.utils import timezone

from maintenance.accounts.models import Company
from maintenance.records.models import Event, Fleet, Reading
from maintenance.refits.inputs.calendars import fleet_calendar
from maintenance.refits.kpis import current_kpis
from tests.factories import at, make_event, make_fleet, make_machine, make_reading


@pytest.fixture
def change(company, client_as):
    owner, shown = client_as("owner"), {"name": "Acme", "code": "acme", "time_zone": "UTC", "calendar": "gregorian"}
    return lambda **typed: owner.post(f"/admin/accounts/company/{company.pk}/change/", shown | typed, follow=True)


def day_figures(day):
    kpis = current_kpis(Fleet.objects.get(), day, day)
    return kpis.failures, kpis.operating_hours


@pytest.mark.parametrize("zone", ["America/Chicago", "Asia/Tehran"])
def test_a_new_time_zone_leaves_past_days_and_their_hours_alone(change, zone):
    machine = make_machine(fleet=make_fleet(hours_per_day=8), observed_from=at("2024-02-01"))
    make_event(machine, "2024-03-01 09:00", "2024-03-01 12:00")
    make_event(machine, "2024-03-02", "2024-03-03", date_only=True)
    make_event(machine, "2024-03-04 23:00", "2024-03-04 23:30")
    days = [date(2024, 3, day) for day in range(1, 5)]
    assert [day_figures(day) for day in days] == [(1, 5), (1, 0), (0, 8), (1, 8)]
    change(time_zone=zone)
    assert Company.objects.get().time_zone == zone
    assert [day_figures(day) for day in days] == [(1, 5), (1, 0), (0, 8), (1, 8)]


@pytest.mark.parametrize("zone", ["Etc/GMT+1", "Etc/GMT-1"])
def test_readings_an_hour_apart_move_together(change, zone):
    machine = make_machine()
    for hour in range(3):
        make_reading(machine, f"2024-03-01 0{hour}:00", hour)
    change(time_zone=zone)
    company = Company.objects.get()
    assert company.time_zone == zone
    assert all(each.at.astimezone(company.zone).hour == each.meter_hours for each in Reading.objects.all())


def test_past_times_are_converted_on_request(change):
    make_event(make_machine(), "2024-03-01 09:00")
    change(time_zone="Asia/Tehran", convert_past="on")
    assert (Company.objects.get().time_zone, Event.objects.get().stopped_at) == ("Asia/Tehran", at("2024-03-01 09:00"))


def test_a_zone_in_which_the_last_stop_is_yet_to_come_is_refused(change):
    Event.objects.create(machine=make_machine(), stopped_at=timezone.now() - timedelta(hours=1))
    assert "Nothing was saved" in change(time_zone="America/Chicago").text
    assert Company.objects.get().time_zone == "UTC"


def test_a_new_calendar_leaves_weeks_and_seasons_alone(change):
    make_fleet(days_per_week=5, season_start=date(2023, 4, 1), season_end=date(2023, 9, 30))
    before = fleet_calendar(Fleet.objects.get())
    change(calendar="jalali")
    after = fleet_calendar(Fleet.objects.get())
    assert Company.objects.get().calendar == "jalali"
    assert after == before and (after.first_weekday, after.season.first) == (0, (4, 1))
    change(calendar="gregorian")
    assert Fleet.objects.get().calendar == ""
    change(calendar="jalali", convert_past="on")
    assert fleet_calendar(Fleet.objects.get()).first_weekday == 5


def test_holidays_need_a_country_that_is_known(change):
    assert "No holidays are known" in change(holidays="Iran").text
    change(holidays="ir")
    assert (date(2024, 3, 20) - date(1970, 1, 1)).days in fleet_calendar(
        make_fleet(company=Company.objects.get())
    ).holidays
