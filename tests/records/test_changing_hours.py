from datetime import date, time

import pytest
from django.test import Client
from django.utils import timezone

from maintenance.accounts.models import ApiKey
from maintenance.records import rules, writing
from maintenance.records.models import Schedule, Workshop
from tests.factories import make_fleet, make_machine

SHOWN = {"code": "shop", "bays": "2", "day_start": "07:00", "hours_per_day": "8", "days_per_week": "5"}


@pytest.fixture
def shop(company):
    shop = Workshop.objects.create(code="shop", bays=2, day_start=time(7), hours_per_day=8, days_per_week=5)
    make_machine(fleet=make_fleet(workshop=shop, hours_per_day=8))
    return shop


@pytest.fixture
def manager(client_as):
    return client_as("manager")


def page(record):
    return f"/admin/records/{record._meta.model_name}/{record.pk}/change/"


def schedules():
    return list(Schedule.objects.order_by("starts_on").values_list("starts_on", "shifts", "weekdays", "bays"))


def test_a_change_from_a_day_becomes_a_schedule_and_the_pages_show_it(shop, manager, client_as):
    changed = {"bays": "3", "hours_per_day": "18", "days_per_week": "6", "changed_from": "2024-03-01"}
    assert manager.post(page(shop), SHOWN | changed).status_code == 302
    shop.refresh_from_db()
    assert (shop.bays, shop.hours_per_day, shop.days_per_week) == (2, 8, 5)
    assert schedules() == [(date(2024, 3, 1), "07:00-01:00", "Mon-Sat", 3)]
    form = manager.get(page(shop)).context["adminform"].form
    assert [form[name].value() for name in ("bays", "hours_per_day", "days_per_week")] == ["3", "18", "6"]
    assert ">18<" in manager.get("/admin/records/workshop/").text
    assert ">18<" in client_as("viewer").get(page(shop)).text


def test_saving_what_is_shown_changes_nothing(shop, manager):
    writing.save(Schedule(workshop=shop, starts_on=date(2024, 1, 1), shifts="7-12 13-18", bays=4))
    assert manager.post(page(shop), SHOWN | {"bays": "4", "hours_per_day": "10"}).status_code == 302
    shop.refresh_from_db()
    assert (shop.bays, shop.hours_per_day, shop.version, len(schedules())) == (2, 8, 1, 1)


def test_a_form_that_was_already_open_does_not_undo_anothers_change(shop, manager):
    assert 'name="initial-bays" value="2"' in manager.get(page(shop)).text
    writing.save(Schedule(workshop=shop, starts_on=date(2024, 1, 1), bays=4))
    assert manager.post(page(shop), SHOWN | {"initial-bays": "2", "bay_cost_per_hour": "9"}).status_code == 302
    assert (schedules(), Workshop.objects.get().bay_cost_per_hour) == ([(date(2024, 1, 1), "", "", 4)], 9)


def test_with_no_day_a_change_holds_from_today_and_a_first_value_always(shop, manager):
    fleet = shop.fleets.get()
    manager.post(page(fleet), {"code": "main", "hours_per_day": "16", "days_per_week": "6"})
    fleet.refresh_from_db()
    assert (fleet.hours_per_day, fleet.days_per_week) == (8, 6)
    assert schedules() == [(timezone.localdate(), "08:00-24:00", "", None)]


def test_it_was_always_so_corrects_whatever_gives_todays_value(shop, manager):
    writing.save(Schedule(workshop=shop, starts_on=date(2024, 1, 1), weekdays="Sun-Thu", bays=2))
    manager.post(page(shop), SHOWN | {"bays": "5", "hours_per_day": "9", "days_per_week": "6", "always_so": "on"})
    shop.refresh_from_db()
    assert (shop.bays, shop.hours_per_day, schedules()) == (2, 9, [(date(2024, 1, 1), "", "Sun-Fri", 5)])


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"hours_per_day": "12"}, "several shifts"),
        ({"hours_per_day": "25"}, "less than or equal to 24"),
        ({"bays": "", "changed_from": "2024-05-01"}, "An empty box"),
        ({"bays": "3", "changed_from": "2024-02-01"}, "A temporary schedule"),
        ({"bays": "3", "changed_from": "2024-05-01", "always_so": "on"}, "not both"),
    ],
)
def test_a_change_that_cannot_be_dated_is_explained(shop, manager, typed, message):
    writing.save(
        Schedule(workshop=shop, starts_on=date(2024, 1, 1), shifts="7-11 12-16"),
        Schedule(workshop=shop, starts_on=date(2024, 2, 1), ends_on=date(2024, 2, 5), shifts="none"),
    )
    before = schedules()
    assert message in manager.post(page(shop), SHOWN | typed).text
    assert schedules() == before


def test_the_api_sets_the_column_for_all_time_as_it_did(shop):
    api = Client(headers={"Authorization": f"Api-Key {ApiKey(name='test', can_write=True).issue()}"})
    assert api.patch(f"/api/v1/workshops/{shop.pk}/", {"bays": 3, "version": 1}, "application/json").status_code == 200
    assert (Workshop.objects.get().bays, schedules()) == (3, [])


def test_a_bad_schedule_is_refused_at_the_field_to_blame(shop):
    def blamed(**fields):
        return [each.field for each in rules.check([Schedule(starts_on=date(2024, 1, 1), **fields)])]

    fleet = shop.fleets.get()
    assert blamed(shifts="none") == blamed(fleet=fleet, workshop=shop, shifts="none") == [""]
    assert blamed(fleet=fleet, bays=2) == ["bays"]
    assert blamed(fleet=fleet) == ["shifts"]
    assert blamed(fleet=fleet, shifts="early", weekdays="most") == ["shifts", "weekdays"]
    assert blamed(workshop=shop, bays=0, ends_on=date(2024, 1, 1)) == ["ends_on"]
