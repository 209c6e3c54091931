from datetime import date

import pytest
from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.records.models import Event, Operator, Subsystem
from tests.factories import PASSWORD, at, make_event, make_machine, make_reading

FORM = reverse("shop:breakdown")


def record(client, **typed):
    return client.post(FORM, {"machine": "T-1", "token": "one", **typed}, follow=True)


def test_the_machine_alone_is_enough_with_now_and_the_last_operator(clerk, machine):
    for day, code in ((1, "Ali"), (2, "Sara")):
        make_event(machine, f"2025-03-0{day}", f"2025-03-0{day}", operator=Operator.objects.create(code=code))
    assert "Recorded: T-1 2025-03-20 12:00." in record(clerk).text
    event = Event.objects.first()
    assert (event.kind, event.is_open, event.operator.code) == ("failure", True, "Sara")
    assert Change.objects.first().actor == "acme-clerk"


@pytest.mark.parametrize(("typed", "code"), [({"operator": "۱۷"}, "17"), ({"no_operator": "on"}, None)])
def test_the_operator_can_be_another_or_unknown(clerk, machine, typed, code):
    Operator.objects.create(code="17")
    make_event(machine, "2025-03-01", "2025-03-01", operator=Operator.objects.create(code="Ali"))
    record(clerk, **typed)
    assert Event.objects.values_list("operator__code", flat=True)[0] == code


def test_the_last_meter_reading_is_shown_whether_a_reading_or_on_a_stop(clerk, machine):
    make_reading(machine, "2025-03-01 08:00", 500)
    assert "500 h on 2025-03-01 08:00" in clerk.get(FORM, {"machine": "t-۱"}).text
    make_event(machine, "2025-03-05 08:00", meter_hours=520.5)
    answer = clerk.get(reverse("shop:codes", args=["machine"]), {"q": "t-1"}).json()
    assert "520.5 h on 2025-03-05 08:00" in answer["facts"]
    assert [each["code"] for each in answer["codes"]] == ["T-1"]


def test_arabic_letters_persian_digits_and_a_jalali_date_are_understood(clerk, tehran):
    make_machine("کمباین 12")
    Subsystem.objects.create(code="هیدرولیک")
    record(clerk, machine="كمباين ١٢", subsystem="هيدروليك", stopped_at="۱۴۰۳/۱۲/۳۰ ۸:۳۰", meter_hours="۱۲۰۰٫۵")
    event = Event.objects.get()
    assert (event.stopped_at, event.meter_hours) == (at("2025-03-20 05:00"), 1200.5)
    assert event.subsystem == Subsystem.objects.get()


def test_a_new_subsystem_is_added_and_announced(clerk, machine):
    assert "“Belts” is a new subsystem." in record(clerk, subsystem=" Belts ").text
    assert Event.objects.get().subsystem.code == "Belts"


@pytest.mark.parametrize("extra", [{}, {"separate": "on"}])
def test_a_second_submit_makes_no_second_record(clerk, machine, extra):
    record(clerk, **extra)
    assert "No second record was made" in record(clerk, **extra).text
    assert Event.objects.count() == 1


def test_a_form_fetched_back_and_filled_in_anew_is_recorded(clerk, machine):
    make_machine("T-2")
    record(clerk)
    record(clerk, machine="T-2")
    assert Event.objects.count() == 2


@pytest.mark.parametrize(
    ("stopped", "returned", "fields", "queried"),
    [
        ("2025-03-02 08:00", None, {}, True),
        ("2025-03-20 11:15", "2025-03-20 11:30", {}, True),
        ("2025-03-20 00:00", "2025-03-20 00:00", {"date_only": True}, True),
        ("2025-03-20 10:45", "2025-03-20 11:30", {}, False),
        ("2025-03-20 11:15", None, {"kind": "service"}, False),
    ],
)
def test_a_likely_duplicate_is_queried_and_can_be_confirmed(clerk, machine, stopped, returned, fields, queried):
    make_event(machine, stopped, returned, **fields)
    assert ("Is this the same stop?" in record(clerk, subsystem="Cab").text) == queried
    assert (Event.objects.count(), Subsystem.objects.count()) == ((1, 0) if queried else (2, 1))
    record(clerk, subsystem="Cab", separate="on")
    assert Event.objects.count() == 2


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"machine": "T-"}, "Did you mean T-1?"),
        ({"machine": "X"}, "There is no machine “X”."),
        ({"machine": "old"}, "old is retired."),
        ({"machine": "\x00"}, "Null characters"),
        ({"operator": "Nobody"}, "There is no operator"),
        ({"stopped_at": "2025-03-21 08:00"}, "is in the future"),
        ({"stopped_at": "soon"}, "is not a valid date"),
        ({"meter_hours": "400"}, "would run backwards"),
    ],
)
def test_a_refused_form_says_why_keeps_what_was_typed_and_stores_nothing(clerk, machine, typed, message):
    make_machine("old", retired_on=date(2025, 1, 1))
    make_reading(machine, "2025-03-01 08:00", 500)
    html = record(clerk, subsystem="Cab", note="belt snapped", **typed).text
    assert message in html
    assert all(f'value="{value}"' in html for value in ("Cab", "belt snapped", *typed.values()))
    assert not Event.objects.exists() and not Subsystem.objects.exists()


def test_neither_a_viewer_nor_an_outsider_can_record_one(client_as, machine, other_company):
    outsider = client_as("owner", other_company)
    assert record(client_as("viewer")).status_code == 403
    assert "There is no machine" in record(outsider).text
    assert outsider.get(reverse("shop:codes", args=["machine"]), {"q": "T-1"}).json() == {"codes": [], "facts": ""}
    assert not Event.unscoped.exists()


def test_a_label_opens_its_machines_form_after_login(client, clerk, now):
    make_machine("دروگر 1/A&B")
    sheet = clerk.get(reverse("shop:labels"))
    (label,) = sheet.context["labels"]
    assert label["picture"].startswith("<svg")
    login = client.get(label["url"]).url
    assert login.startswith("/admin/login/")
    page = client.post(login, {"username": "acme-clerk", "password": PASSWORD}, follow=True)
    assert page.context["form"]["machine"].value() == "دروگر 1/A&B"


def test_labels_warn_of_an_address_that_no_phone_can_reach(clerk, machine):
    assert "works only on this computer" in clerk.get(reverse("shop:labels"), headers={"host": "localhost"}).text
    assert "works only on this computer" not in clerk.get(reverse("shop:labels")).text


def test_labels_hold_the_public_address_where_one_is_set(clerk, machine, settings):
    settings.PUBLIC_URL = "https://fleet.example"
    (label,) = clerk.get(reverse("shop:labels")).context["labels"]
    assert label["url"] == "https://fleet.example/admin/shop/breakdown/?company=acme&machine=T-1"
