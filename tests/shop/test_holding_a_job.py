import re
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from maintenance.records.models import Event, Hold
from tests.factories import at, make_event

BOARD = "/admin/"


@pytest.fixture
def tap(clerk, monkeypatch, now):
    """Presses the board's only button with this label, some minutes after the last, and gives the card's column."""
    clock = [now]
    monkeypatch.setattr(timezone, "now", lambda: clock[0])

    def press(label, minutes=10, times=1):
        [move] = re.findall(rf'name="move" value="([^"]*)">{label}<', clerk.get(BOARD).text)
        for _time in range(times):
            clock[0] += timedelta(minutes=minutes, microseconds=1)
            page = clerk.post(reverse("shop:move"), {"move": move}, follow=True)
            assert "notice error" not in page.text
        [column] = [each.name for each in page.context["columns"] if each.stops]
        return column

    return press


@pytest.fixture
def stop(machine):
    return make_event(machine, "2025-03-20 09:00")


def holds():
    rows = Hold.objects.order_by("starts_at")
    return [(each.reason, f"{each.starts_at:%H:%M}", each.ends_at and f"{each.ends_at:%H:%M}") for each in rows]


def test_one_tap_holds_and_one_resumes_and_the_card_says_why(clerk, stop, tap):
    assert "On hold<" not in clerk.get(BOARD).text.replace(" <", "<")
    assert [tap("Start repair"), tap("Hold for parts")] == ["repairing", "held"]
    page = clerk.get(BOARD).text
    assert "Waiting for: Parts" in page
    assert "On hold since 2025-03-20 12:20" in page
    assert [tap("Resume"), tap("Hold for approval"), tap("Return to work")] == ["repairing", "held", "returned"]
    assert holds() == [("parts", "12:20", "12:30"), ("approval", "12:40", "12:50")]


def test_a_second_tap_changes_nothing(stop, tap):
    assert [tap("Hold for parts", times=2), tap("Resume", times=2)] == ["held", "waiting"]
    assert holds() == [("parts", "12:10", "12:30")]


@pytest.mark.parametrize("minutes", [0, 10])
@pytest.mark.parametrize(
    "labels",
    [
        ["Start repair", "Hold for parts", "Resume", "Return to work"],
        ["Hold for people", "Resume", "Start repair"],
        ["Hold for parts", "Return to work"],
        ["Hold for approval", "Resume", "Send outside"],
        ["Start repair", "Send outside", "Hold for transport", "Resume"],
    ],
)
def test_every_move_is_taken_back_in_turn(stop, tap, labels, minutes):
    stop.place = "field"
    stop.save()
    visited = ["waiting", *(tap(label, minutes) for label in labels)]
    back = [tap("Undo", minutes) for _label in labels]
    # Within one minute, the times cannot tell the order of the earlier moves.
    assert back == visited[-2::-1] if minutes else back[0] == visited[-2]
    assert (Event.objects.get().snapshot(), holds()) == (stop.snapshot(), [])


def test_a_job_can_be_held_again_within_the_minute(stop, tap):
    assert [tap(label, 0) for label in ("Hold for parts", "Resume", "Hold for people")] == ["held", "waiting", "held"]
    assert holds() == [("people", "12:00", None)]


def test_an_old_board_does_not_hold_a_machine_that_has_returned(clerk, machine):
    stop = make_event(machine, "2025-03-20 09:00", "2025-03-20 10:00")
    page = clerk.post(reverse("shop:move"), {"move": f"hold-parts {stop.pk} 1"}, follow=True)
    assert ("Someone else changed" in page.text, holds()) == (True, [])


def test_urgent_jobs_come_first_and_field_repairs_are_marked(clerk, machine, stop):
    make_event(machine, "2025-03-20 11:00", urgent=True, place="field")
    page = clerk.get(BOARD)
    assert [each.stopped_at for each in page.context["columns"][0].stops] == [at("2025-03-20 11:00"), stop.stopped_at]
    assert ('error">Urgent<' in page.text, 'badge">In the field<' in page.text) == (True, True)
