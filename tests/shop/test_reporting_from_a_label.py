from datetime import timedelta
from uuid import uuid4

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from maintenance.accounts.models import Change
from maintenance.records import merging, writing
from maintenance.records.models import Event, Fleet, Reading
from maintenance.shop.models import DriverReport, Photo
from tests.factories import at, make_event, make_fleet, make_machine, make_reading, rename
from tests.shop.drivers import label_of, report, scan
from tests.shop.pictures import upload

BOARD = reverse("shop:board")


@pytest.fixture
def secret(machine):
    return label_of(machine)


def press(client, move, **typed):
    return client.post(reverse(f"shop:{move}_report", args=[DriverReport.objects.latest("pk").pk]), typed, follow=True)


def printed(client):
    return [label["url"] for label in client.get(reverse("shop:labels")).context["labels"]]


def test_labels_hold_a_secret_only_once_the_company_wants_it_and_never_for_a_viewer(clerk, client_as, machine):
    with_login = ["http://testserver/admin/shop/breakdown/?company=acme&machine=T-1"]
    assert printed(clerk) == with_login
    secret = label_of(machine)
    assert printed(clerk) == printed(clerk) == [f"http://testserver/driver/en/#{secret}"]
    assert printed(client_as("viewer")) == with_login
    assert clerk.get(with_login[0], follow=True).context["form"]["machine"].value() == "T-1"


def test_a_label_shows_its_own_code_and_no_record(secret, machine, clerk, now):
    make_reading(machine, "2025-03-01", 123)
    assert scan(secret).json() == {"now": now.timestamp() * 1000, "machine": "T-1", "odometer": False, "form": ""}
    assert scan(secret, clerk).json()["form"].endswith("machine=T-1")


def test_a_report_waits_on_the_board_and_counts_in_nothing(secret, clerk):
    revision = Fleet.objects.get().revision
    assert report(secret, note="<b>Smoke", meter_hours="۱۲۰", photo=upload()).json() == {"stored": True}
    assert "&lt;b&gt;Smoke" in clerk.get(BOARD).text
    assert (Event.objects.count(), Reading.objects.count(), Fleet.objects.get().revision) == (0, 0, revision)
    assert Change.objects.filter(table="shop.driverreport").get().actor == "driver"


def test_one_press_makes_a_stop_with_the_drivers_time_meter_and_photo(tehran, secret, clerk):
    report(secret, sent=1_000_000 + 2 * 3_600_000, meter_hours="120.5", photo=upload())
    url = reverse("shop:take_report", args=[DriverReport.objects.get().pk])
    clerk.post(url)
    assert "dealt with already" in clerk.post(url, follow=True).text
    stop = Event.objects.get()
    assert (stop.stopped_at, stop.note, stop.meter_hours) == (at("2025-03-20 10:00"), "Smoke", 120.5)
    assert (stop.photos.count(), DriverReport.objects.count()) == (1, 0)


def test_a_report_that_cannot_be_a_stop_as_it_is_opens_the_form(secret, machine, clerk):
    make_reading(machine, "2025-03-01", 500)
    report(secret, meter_hours="50", photo=upload())
    form = press(clerk, "take").context["form"]
    assert (list(form.errors), Event.objects.count()) == (["meter_hours"], 0)
    press(clerk, "take", **{**form.data.dict(), "meter_hours": "550"})
    assert Photo.objects.get().event.meter_hours == 550


def test_the_clerk_checks_the_time_from_a_phone_whose_clock_was_set(secret, clerk, now):
    report(secret, sent=1_000_000 + 3_600_000, phone_before=0, server_before=round(now.timestamp() - 86400) * 1000)
    assert "the time is not certain" in clerk.get(BOARD).text
    assert "Check this time" in press(clerk, "take").text
    assert not Event.objects.exists()


def test_a_second_report_joins_the_open_stop(secret, machine, clerk):
    stop = make_event(machine, "2025-03-20 09:00", note="Leak")
    report(secret, photo=upload())
    assert "Add to its open stop" in clerk.get(BOARD).text
    press(clerk, "add")
    assert (Event.objects.get().note, Photo.objects.get().event) == ("Leak\nSmoke", stop)


def test_a_dismissal_can_be_taken_back_for_a_month(secret, clerk, now, monkeypatch):
    report(secret, photo=upload())
    assert "Smoke" not in press(clerk, "dismiss").text
    assert "Smoke" in press(clerk, "recall").text
    press(clerk, "dismiss")
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(days=31))
    clerk.force_login(clerk.user)
    report(secret)
    press(clerk, "dismiss")
    assert (DriverReport.objects.count(), Photo.objects.count()) == (1, 0)


@pytest.mark.parametrize("move", ["take", "add", "dismiss", "recall"])
def test_a_viewer_does_nothing_with_a_report(secret, client_as, move):
    report(secret)
    assert press(client_as("viewer"), move).status_code == 403


def test_a_report_that_is_sent_again_is_stored_once_even_after_it_became_a_stop(secret, clerk):
    token = uuid4().hex
    report(secret, token=token)
    press(clerk, "take")
    assert report(secret, token=token).json() == {"stored": True}
    assert not DriverReport.objects.exists()


@pytest.mark.parametrize(
    "typed",
    [{"note": " "}, {"note": "x" * 501}, {"note": "\0"}, {"meter_hours": "-1"}, {"odometer_km": "far"}, {"token": ""}],
)
def test_a_bad_report_is_refused_with_a_reason(secret, typed):
    assert report(secret, **typed).json()["reason"]
    assert not DriverReport.objects.exists()


def test_a_report_with_a_bad_or_huge_photo_is_not_stored(secret):
    assert report(secret, photo=upload(b"text")).status_code == 422
    assert report(secret, photo=upload(bytes(15_000_001))).status_code == 413
    assert not DriverReport.objects.exists()


def test_a_label_sends_ten_reports_an_hour_and_twenty_may_wait(secret, now, monkeypatch):
    other = label_of(make_machine("T-2"))
    for hours, accepted in enumerate((10, 10, 0)):
        monkeypatch.setattr(timezone, "now", lambda hours=hours: now + timedelta(hours=hours))
        assert [report(secret).status_code for _ in range(accepted + 1)] == [200] * accepted + [429]
    assert report(other).status_code == 200


def test_labels_and_reports_follow_a_rename_and_a_merge(secret, machine, clerk):
    kept = make_machine("T-9", fleet=make_fleet("other"))
    report(secret)
    rename(machine, "T-2")
    assert scan(secret).json()["machine"] == "T-2"
    merging.merge(kept, [machine])
    assert scan(secret).json()["machine"] == "T-9"
    assert "Smoke" not in clerk.get(BOARD, {"fleet": "main"}).text
    assert "Smoke" in clerk.get(BOARD, {"fleet": "other"}).text
    press(clerk, "take")
    assert Event.objects.get().machine == kept


def test_a_deleted_machines_report_stays_and_its_label_works_again_once_it_is_back(secret, machine, clerk):
    report(secret)
    writing.delete(machine)
    assert scan(secret).status_code == 404
    assert "There is no machine" in press(clerk, "take").text
    make_machine("T-1")
    assert scan(secret).status_code == 200


def test_a_manager_replaces_every_label_of_a_machine(secret, machine, client_as, clerk):
    rename(machine, "T-2")
    secrets, other = [secret, label_of(machine)], label_of(make_machine("T-3"))
    assert clerk.post(reverse("shop:replace_label"), {"machine": "T-2"}).status_code == 403
    (new,) = client_as("manager").post(reverse("shop:replace_label"), {"machine": "t-2"}, follow=True).context["labels"]
    answers = [scan(each).status_code for each in (*secrets, new["url"].partition("#")[2], other)]
    assert answers == [404, 404, 200, 200]


def test_no_label_works_for_a_retired_machine_or_once_the_company_turns_it_off(secret, machine, company):
    assert report(label_of(make_machine("T-2", retired_on=at("2025-01-01").date()))).status_code == 404
    company.driver_reports = False
    company.save()
    assert report(secret).status_code == 404


def test_the_secret_is_in_no_trail_and_no_export(secret, client_as, tmp_path):
    report(secret)
    call_command("export_records", tmp_path, company="acme")
    assert "QR label" in client_as("owner").get(reverse("admin:accounts_change_changelist")).text
    assert secret not in str([*Change.objects.values(), *(file.read_bytes() for file in tmp_path.iterdir())])
