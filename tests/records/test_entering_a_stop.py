from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError
from django.urls import reverse
from django.utils import timezone

from maintenance.accounts.models import Change
from maintenance.accounts.scoping import scope
from maintenance.records.models import Event
from tests.factories import at, make_event, make_machine, make_reading

ADD = reverse("admin:records_event_add")


@pytest.fixture
def machine(company):
    return make_machine("T-1")


def enter(client, machine, url=ADD, **typed):
    return client.post(url, {"machine": machine.pk, "kind": "failure", "stopped_at": "2024-03-01 08:00", **typed})


def errors(response):
    return response.context["adminform"].form.errors


def test_a_clerk_records_an_open_failure_and_the_trail_names_them(client_as, machine):
    assert enter(client_as("clerk"), machine).status_code == 302
    event = Event.objects.get()
    change = Change.objects.get(table="records.event")
    assert event.is_open
    assert (change.actor, change.action, change.object_id) == ("acme-clerk", "created", event.pk)
    assert change.after["stopped_at"] == "2024-03-01T08:00:00+00:00"


def test_a_viewer_cannot_record_one(client_as, machine):
    assert enter(client_as("viewer"), machine).status_code == 403
    assert not Event.objects.exists()


def test_an_outsider_cannot_record_one_on_our_machine(client_as, machine, other_company):
    assert list(errors(enter(client_as("owner", other_company), machine))) == ["machine"]
    assert not Event.unscoped.exists()


def test_persian_digits_and_jalali_dates_are_read_in_the_companys_zone(client_as, company, machine):
    company.time_zone, company.calendar = "Asia/Tehran", "jalali"
    company.save()
    clerk = client_as("clerk")
    enter(clerk, machine, stopped_at="۱۴۰۳/۱۲/۳۰ ۰۸:۳۰", meter_hours="۱۲۰۰٫۵", repair_hours="۲:۳۰", cost="۱٬۲۰۰٬۰۰۰")
    event = Event.objects.get()
    assert event.stopped_at == at("2025-03-20 05:00")
    assert (event.meter_hours, event.repair_hours, event.cost) == (1200.5, 2.5, Decimal(1_200_000))
    assert "1403/12/30 08:30" in clerk.get(reverse("admin:records_event_changelist")).text
    assert "1403/12/30 08:30" in client_as("viewer").get(reverse("admin:records_event_change", args=[event.pk])).text


def test_a_date_alone_is_kept_as_a_date(client_as, machine):
    enter(client_as("clerk"), machine, stopped_at="2024-03-01")
    assert Event.objects.get().date_only


def test_a_return_before_the_stop_is_refused_and_what_was_typed_stays(client_as, machine):
    response = enter(client_as("clerk"), machine, returned_at="2024-03-01 07:00", note="belt")
    assert errors(response) == {
        "returned_at": ["The return at 2024-03-01 07:00 is before T-1 stopped, at 2024-03-01 08:00."]
    }
    assert 'value="2024-03-01 07:00"' in response.text
    assert "belt" in response.text


@pytest.mark.parametrize("field", ["stopped_at", "repair_started_at", "returned_at"])
def test_a_time_in_the_future_is_refused(client_as, machine, field):
    response = enter(client_as("clerk"), machine, **{field: f"{timezone.now() + timedelta(hours=1):%Y-%m-%d %H:%M}"})
    assert "is in the future" in errors(response)[field][0]


@pytest.mark.parametrize("typed", ["0001-01-01 00:00", "9999-12-31 23:59", "yesterday", "2024-02-30"])
def test_an_impossible_time_is_an_error_on_its_field(client_as, machine, typed):
    assert list(errors(enter(client_as("clerk"), machine, stopped_at=typed))) == ["stopped_at"]


def test_a_meter_that_runs_backwards_names_the_reading(client_as, machine):
    make_reading(machine, "2024-02-20 08:00", 500)
    assert (
        "500 h in the reading of 2024-02-20 08:00"
        in errors(enter(client_as("clerk"), machine, meter_hours=400))["meter_hours"][0]
    )


def test_a_reference_is_used_once_in_a_company(client_as, machine, other_company):
    with scope(other_company):
        make_event(make_machine("X"), "2024-01-01", reference="7")
    clerk = client_as("clerk")
    assert enter(clerk, machine, reference="7").status_code == 302
    assert "T-1 2024-03-01 08:00" in errors(enter(clerk, machine, reference="۷"))["reference"][0]


def test_editing_the_note_leaves_the_seconds_alone(client_as, machine):
    event = make_event(machine, "2024-03-01 08:00:42")
    enter(client_as("clerk"), machine, reverse("admin:records_event_change", args=[event.pk]), note="belt")
    event.refresh_from_db()
    assert (event.stopped_at, event.note) == (at("2024-03-01 08:00:42"), "belt")
    assert (Change.objects.first().before, Change.objects.first().after) == ({"note": None}, {"note": "belt"})


def test_the_second_of_two_clerks_is_told_what_the_first_changed(client_as, machine):
    event = make_event(machine, "2024-03-01 08:00")
    url, second = reverse("admin:records_event_change", args=[event.pk]), client_as("manager")
    assert 'name="seen_version" value="1"' in second.get(url).text
    enter(client_as("clerk"), machine, url, note="belt", seen_version=1)

    response = enter(second, machine, url, note="chain", seen_version=1)
    assert "acme-clerk changed this" in response.text
    assert "note: belt" in response.text
    assert Event.objects.get().note == "belt"
    assert 'name="seen_version" value="2"' in response.text

    enter(second, machine, url, note="chain", seen_version=2)
    assert Event.objects.get().note == "chain"


def test_saving_again_keeps_what_the_other_changed_in_boxes_left_alone(client_as, machine):
    event = make_event(machine, "2024-03-01 08:00", cost=5)
    url, second = reverse("admin:records_event_change", args=[event.pk]), client_as("manager")
    enter(client_as("clerk"), machine, url, returned_at="2024-03-01 09:00", cost="", severity="major", seen_version=1)

    refused = enter(second, machine, url, note="chain", cost="5", seen_version=1)
    second.post(url, refused.context["adminform"].form.data.dict())
    event.refresh_from_db()
    assert (event.note, event.returned_at, event.cost) == ("chain", at("2024-03-01 09:00"), None)
    assert event.severity == "major"


def test_an_edit_of_a_stop_that_was_deleted_meanwhile_keeps_the_typing_for_a_new_one(client_as, machine, other_company):
    pk = make_event(machine, "2024-03-01 08:00").pk
    url, clerk = reverse("admin:records_event_change", args=[pk]), client_as("clerk")
    client_as("manager").post(reverse("admin:records_event_delete", args=[pk]), {"post": "yes"})

    response = enter(clerk, machine, f"{url}?next=/admin/", note="chain", seen_version=1)
    assert "T-1 2024-03-01 08:00 was deleted by acme-manager at" in response.text
    assert f'action="{ADD}?next=%2Fadmin%2F"' in response.text
    assert not Event.objects.exists()
    clerk.post(ADD, response.context["adminform"].form.data.dict())
    assert Event.objects.get().note == "chain"
    assert enter(client_as("owner", other_company), machine, url).status_code == 404


@pytest.mark.parametrize("page", ["change", "delete"])
def test_a_link_to_a_deleted_stop_says_who_deleted_it(client_as, machine, page):
    event, clerk = make_event(machine, "2024-03-01 08:00"), client_as("clerk")
    url = reverse(f"admin:records_event_{page}", args=[event.pk])
    event.delete()
    assert "T-1 2024-03-01 08:00 was deleted by system at" in clerk.get(url, follow=True).text
    assert clerk.get(reverse(f"admin:records_event_{page}", args=[999_999])).status_code == 404


def test_pressing_save_twice_on_an_edit_is_no_conflict(client_as, machine):
    url = reverse("admin:records_event_change", args=[make_event(machine, "2024-03-01 08:00").pk])
    clerk = client_as("clerk")
    assert [enter(clerk, machine, url, note="belt", seen_version=1).status_code for _ in range(2)] == [302, 302]


def test_the_full_form_also_ignores_a_second_submit_and_queries_a_duplicate(client_as, machine):
    clerk = client_as("clerk")
    assert [enter(clerk, machine, token="one").status_code for _ in range(2)] == [302, 302]
    queried = enter(clerk, machine, token="two")
    assert "Is this the same stop?" in queried.text and 'name="separate"' in queried.text
    assert Event.objects.count() == 1
    enter(clerk, machine, token="two", separate="on")
    assert Event.objects.count() == 2


@pytest.mark.parametrize(("asked", "lands"), [("/admin/", "/admin/"), ("//example.org/", "/admin/records/event/")])
def test_a_form_returns_to_the_page_that_opened_it_if_that_is_ours(client_as, machine, asked, lands):
    assert enter(client_as("clerk"), machine, f"{ADD}?next={asked}").url == lands


def test_the_database_itself_refuses_a_return_before_the_stop(machine):
    with pytest.raises(IntegrityError):
        make_event(machine, "2024-03-01 08:00", "2024-03-01 07:00")
