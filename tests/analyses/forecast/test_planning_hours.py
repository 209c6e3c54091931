from datetime import date

import pytest
from django.utils import timezone

from maintenance.accounts.models import Change
from maintenance.records.models import PlannedHours
from tests.factories import at, make_machine

PAGE = "/fleets/main/forecast/plan/"


@pytest.fixture
def fleet(company, monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: at("2024-06-10"))
    return make_machine().fleet


@pytest.fixture
def manager(fleet, client_as):
    return client_as("manager")


def boxes(response):
    return {field.name: "" if field.value() is None else field.value() for field in response.context["form"]}


def plans():
    return dict(PlannedHours.objects.values_list("month", "hours"))


def test_a_manager_adds_changes_and_clears_months(manager, fleet):
    for month in (7, 8):
        PlannedHours.objects.create(fleet=fleet, month=date(2024, month, 1), hours=100)
    revision, changes = type(fleet).objects.get().revision, Change.objects.count()
    typed = {"2024-07-01": "۲۵۰", "2024-08-01": "", "2024-09-01": "0"}
    assert manager.post(PAGE, boxes(manager.get(PAGE)) | typed).url == "/fleets/main/forecast/"
    assert plans() == {date(2024, 7, 1): 250, date(2024, 9, 1): 0}
    assert Change.objects.count() == changes + 3
    assert type(fleet).objects.get().revision != revision


@pytest.mark.parametrize(("typed", "message"), [("-5", "greater than or equal"), ("many", "many"), ("9000", "744")])
def test_a_mistyped_month_saves_nothing_and_keeps_what_was_typed(manager, typed, message):
    response = manager.post(PAGE, boxes(manager.get(PAGE)) | {"2024-07-01": typed, "2024-08-01": "120"})
    assert message in response.context["form"].errors["2024-07-01"][0]
    assert (plans(), boxes(response)["2024-08-01"]) == ({}, "120")


def test_a_plan_changed_meanwhile_is_replaced_only_after_a_warning(manager, fleet):
    opened = boxes(manager.get(PAGE))
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 7, 1), hours=100)
    warned = manager.post(PAGE, opened | {"2024-07-01": "300"})
    assert "The plan has changed" in warned.text
    assert plans() == {date(2024, 7, 1): 100}
    manager.post(PAGE, boxes(warned))
    assert plans() == {date(2024, 7, 1): 300}


def test_the_months_are_the_companys_and_a_plan_survives_a_change_of_calendar(manager, fleet, company):
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 7, 1), hours=100)
    company.calendar = "jalali"
    company.save()
    page = manager.get(PAGE)
    assert "Tir 1403" in page.text
    assert boxes(page)["2024-06-21"] == "100"
    manager.post(PAGE, boxes(page) | {"2024-06-21": "200"})
    assert plans() == {date(2024, 6, 21): 200}


def test_a_clerk_and_an_outsider_cannot_plan(manager, client_as, other_company):
    typed = boxes(manager.get(PAGE)) | {"2024-07-01": "5"}
    assert client_as("clerk").post(PAGE, typed).status_code == 403
    assert client_as("owner", other_company).post(PAGE, typed).status_code == 404
    assert not plans()
