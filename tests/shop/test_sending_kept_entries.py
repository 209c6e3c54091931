from uuid import uuid4

import pytest
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from maintenance.accounts.models import Change
from maintenance.accounts.people import add_member
from maintenance.records.models import Event, Reading
from maintenance.shop.phone_clock import PhoneClock
from tests.factories import at, make_event, make_reading

MINUTE, HOUR = 60_000, 3_600_000
NOW = 1_000_000 * HOUR


@pytest.fixture
def send(clerk, machine):
    """send("return", minutes_ago=5), from a phone that thinks it is 1970."""
    owner = clerk.get(reverse("field:contact")).json()["owner"]

    def post(kind, minutes_ago=0, client=clerk, **typed):
        clock = {"entered": 0, "sent": minutes_ago * MINUTE}
        values = {"kind": kind, "machine": "t-1", "owner": owner, "token": uuid4().hex, **clock, **typed}
        return client.post(reverse("field:entries"), values).json()

    return post


def test_each_kind_is_stored_once_with_the_time_of_its_entry(send, tehran):
    entries = [("breakdown", 180, {"note": "Belt"}), ("return", 60, {}), ("reading", 30, {"meter_hours": "۱۲۰"})]
    tokens = [uuid4().hex for _ in entries]
    for later in (0, 7):
        for (kind, minutes, typed), token in zip(entries, tokens, strict=True):
            assert send(kind, minutes + later, token=token, **typed) == {"stored": True}
    stop, reading = Event.objects.get(), Reading.objects.get()
    assert (stop.stopped_at, stop.returned_at, stop.note) == (at("2025-03-20 09:00"), at("2025-03-20 11:00"), "Belt")
    assert (reading.at, reading.meter_hours) == (at("2025-03-20 11:30"), 120)
    assert set(Change.objects.filter(table="records.event").values_list("actor", flat=True)) == {"acme-clerk"}


def test_an_odometer_alone_is_a_reading(send, clerk):
    send("reading", odometer_km="5,200.5")
    assert Reading.objects.get().odometer_km == 5200.5
    assert clerk.get(reverse("field:contact")).json()["codes"]["odometers"]


@pytest.mark.parametrize(
    ("when", "stored"),
    [("۱۰:۱۵", "2025-03-20 06:45"), ("15:00", "2025-03-19 11:30"), ("1403/12/28 08:00", "2025-03-18 04:30")],
)
def test_a_typed_time_of_day_is_the_last_one_before_the_entry(send, tehran, when, stored):
    send("breakdown", 120, when=when)
    assert Event.objects.get().stopped_at == at(stored)


@pytest.mark.parametrize(
    ("kind", "typed", "reason"),
    [
        ("breakdown", {"machine": "T-7"}, "There is no machine"),
        ("breakdown", {"when": "soon"}, "soon"),
        ("breakdown", {"sent": -HOUR}, "clock was changed"),
        ("breakdown", {"sent": 10**15}, "clock was changed"),
        ("reading", {"meter_hours": "40"}, "500"),
        ("reading", {}, "at least one reading"),
        ("return", {}, "no open stop"),
    ],
)
def test_a_refused_entry_gets_its_reason_and_can_be_sent_again_corrected(send, machine, kind, typed, reason):
    make_reading(machine, "2025-03-01", 500)
    token = uuid4().hex
    assert reason in send(kind, token=token, **typed)["reason"]
    assert (Event.objects.count(), Reading.objects.count()) == (0, 1)
    send("breakdown", token=token)
    assert Event.objects.exists()


def test_a_likely_duplicate_is_asked_about_and_keeps_its_time(send, machine):
    make_event(machine, "2025-03-20 09:00")
    answer = send("breakdown", 60)
    assert answer["question"] == "separate"
    send("breakdown", 600, separate="on", at=answer["at"])
    assert Event.objects.latest("pk").stopped_at == at("2025-03-20 11:00")


def test_a_return_leaves_a_stop_that_began_after_it(send, machine):
    make_event(machine, "2025-03-20 11:30")
    assert "no open stop" in send("return", 60)["reason"]


def test_nobody_sends_an_entry_but_who_made_it_in_the_company_it_was_made_in(
    send, clerk, client, client_as, other_company
):
    add_member(other_company, clerk.user, "clerk")
    clerk.get("/", {"company": "rival"})
    for sender in (client, client_as("manager"), client_as("viewer"), clerk):
        assert send("breakdown", client=sender) == {"log_in": True}
    assert not Event.unscoped.exists()


def test_the_page_is_kept_for_a_year_whoever_is_logged_in_and_holds_nothing_of_theirs(clerk, client, machine):
    page = clerk.get(reverse("field:page"))
    assert (page["Cache-Control"], "Cookie" in page["Vary"]) == ("private, max-age=31536000", False)
    assert page.text == client.get(reverse("field:page")).text
    assert client.get(reverse("field:contact")).json().keys() == {"now", "owner"}


def test_the_codes_are_sent_only_when_they_have_changed(clerk, machine):
    codes = clerk.get(reverse("field:contact")).json()["codes"]
    assert codes["machine"] == ["T-1"]
    assert "codes" not in clerk.get(reverse("field:contact"), {"have": codes["digest"]}).json()


ERRORS = st.integers(-(10**6), 10**6).map(lambda minutes: minutes * 5 * MINUTE)


@given(ERRORS, ERRORS, st.booleans(), st.integers(0, 99 * HOUR), st.integers(0, 99 * HOUR), st.booleans())
def test_a_clock_that_is_set_once_never_misdates_an_entry(before, after, set_first, since_contact, waited, timed):
    true = NOW - waited
    contact = true - since_contact
    entered = true + (after if set_first else before)
    times = PhoneClock(entered, NOW + after, contact + before, contact, waited if timed else None).readings(NOW)
    assert true in times
    assert len(times) == 1 or (before != after and not timed)


def test_a_phone_that_finds_the_right_time_with_the_signal_keeps_the_entrys_time():
    """It was a day slow at the contact, three hours ago, and at the entry, an hour ago."""
    clock = PhoneClock(entered=NOW - 25 * HOUR, sent=NOW, phone_before=NOW - 27 * HOUR, server_before=NOW - 3 * HOUR)
    assert clock.readings(NOW) == [NOW - HOUR]
