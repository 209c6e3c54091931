import pytest
from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.records.models import Event, Hold, Subsystem
from tests.factories import PASSWORD, at, make_event, make_fleet, make_machine, make_user

BOARD = "/admin/"


def columns(client, **query):
    return {each.name: [stop.note for stop in each.stops] for each in client.get(BOARD, query).context["columns"]}


def move(client, name, event, version=None):
    response = client.post(reverse("shop:move"), {"move": f"{name} {event.pk} {version or event.version}"}, follow=True)
    event.refresh_from_db()
    return response


@pytest.mark.parametrize(
    ("role", "asked", "lands"),
    [("clerk", "/", BOARD), ("manager", "/", "/"), ("clerk", "/admin/shop/meters/", "/admin/shop/meters/")],
)
def test_a_clerk_lands_on_the_board_unless_they_asked_for_a_page(client, company, role, asked, lands):
    typed = {"username": make_user(company, role).username, "password": PASSWORD, "next": asked}
    assert client.post(f"/admin/login/?next={asked}", typed).url == lands


def test_the_record_lists_are_one_link_away(clerk):
    assert f'href="{reverse("admin:lists")}"' in clerk.get(BOARD).text
    assert reverse("admin:records_operator_changelist") in clerk.get(reverse("admin:lists")).text


def test_each_stop_is_in_its_column_and_today_is_the_companys(clerk, machine, tehran):
    make_event(machine, "2025-03-20 09:00", note="second")
    make_event(machine, "2025-03-01 09:00", note="first")
    make_event(machine, "2025-03-19 09:00", repair_started_at=at("2025-03-19 10:00"), note="on the bay")
    make_event(machine, "2025-03-19 09:00", "2025-03-19 20:30", note="at midnight in Tehran")
    make_event(machine, "2025-03-19 09:00", "2025-03-19 20:29", note="yesterday")
    make_event(machine, "2025-03-19 09:00", return_unknown=True, note="long gone")
    assert columns(clerk) == {
        "waiting": ["first", "second"],
        "repairing": ["on the bay"],
        "returned": ["at midnight in Tehran"],
    }


def test_the_chosen_fleet_is_remembered(clerk, machine):
    make_event(machine, "2025-03-20 09:00", note="main")
    make_event(make_machine("H-1", make_fleet("cane")), "2025-03-20 10:00", note="cane")
    assert columns(clerk, fleet="cane")["waiting"] == columns(clerk)["waiting"] == ["cane"]
    assert columns(clerk, fleet="")["waiting"] == ["main", "cane"]


def test_one_click_each_starts_and_ends_a_repair_and_is_audited(clerk, machine):
    event = make_event(machine, "2025-03-20 09:00")
    assert "The repair of T-1 has started." in move(clerk, "start", event).text
    move(clerk, "return", event)
    assert event.repair_started_at == event.returned_at == at("2025-03-20 12:00")
    change = Change.objects.first()
    assert (change.actor, change.after) == ("acme-clerk", {"returned_at": "2025-03-20T12:00:00+00:00"})


def test_a_second_click_keeps_the_first_time(clerk, machine):
    event = make_event(machine, "2025-03-20 09:00", "2025-03-20 10:00")
    move(clerk, "return", event)
    assert (event.returned_at, event.version) == (at("2025-03-20 10:00"), 1)


def test_a_stop_typed_a_little_ahead_of_the_clock_can_be_moved(clerk, machine):
    event = make_event(machine, "2025-03-20 12:03")
    move(clerk, "return", event)
    assert event.returned_at == event.stopped_at


def test_moves_are_undone_one_at_a_time(clerk, machine):
    event = make_event(machine, "2025-03-20 09:00", "2025-03-20 11:00", repair_started_at=at("2025-03-20 10:00"))
    move(clerk, "reopen", event)
    assert (event.repair_started_at, event.returned_at) == (at("2025-03-20 10:00"), None)
    move(clerk, "wait", event)
    assert event.repair_started_at is None


@pytest.mark.parametrize("name", ["start", "reopen"])
def test_a_click_on_an_old_board_does_not_undo_another_clerks_work(clerk, machine, name):
    event = make_event(machine, "2025-03-20 09:00")
    event.returned_at = at("2025-03-20 10:00")
    event.save()
    assert "Someone else changed" in move(clerk, name, event, version=1).text
    assert (event.repair_started_at, event.returned_at) == (None, at("2025-03-20 10:00"))


def test_a_viewer_sees_the_board_and_an_outsider_nothing_and_neither_moves_a_stop(client_as, machine, other_company):
    event = make_event(machine, "2025-03-20 09:00", note="belt")
    viewer, outsider = client_as("viewer"), client_as("owner", other_company)
    assert "belt" in viewer.get(BOARD).text
    assert "Start repair" not in viewer.get(BOARD).text
    assert move(viewer, "start", event).status_code == 403
    assert "belt" not in move(outsider, "start", event).text
    assert outsider.get(reverse("shop:work_order", args=[event.pk])).status_code == 404
    assert event.repair_started_at is None


@pytest.mark.parametrize("sent", ["", "fly 1 1", "start x 1", f"start {'9' * 30} 1"])
def test_a_garbled_move_is_refused(clerk, sent):
    assert clerk.post(reverse("shop:move"), {"move": sent}).status_code == 400


@pytest.mark.parametrize("stops", [1, 600])
def test_the_board_and_the_list_make_a_fixed_number_of_queries(clerk, machine, django_assert_num_queries, stops):
    shared = {"company_id": machine.company_id, "machine": machine, "subsystem": Subsystem.objects.create(code="Cab")}
    stop = at("2025-03-20 09:00")
    times = [{}, {"repair_started_at": stop}, {"returned_at": stop}, {"place": "outside"}, {"note": "held"}] * stops
    Event.objects.bulk_create(Event(stopped_at=stop, **shared, **each) for each in times)
    held = Event.objects.filter(note="held")
    Hold.objects.bulk_create(
        Hold(company_id=each.company_id, event=each, reason="parts", starts_at=stop) for each in held
    )
    # Three of each are the session, the user and the membership.
    with django_assert_num_queries(13):
        assert ("Show more" in clerk.get(BOARD).text) == (stops > 30)
    with django_assert_num_queries(7) as queries:
        assert ("More than 500" in clerk.get(reverse("admin:records_event_changelist")).text) == (stops > 500)
    assert not any("COUNT(" in query["sql"] for query in queries)


def test_the_work_order_has_the_stop_and_the_machines_earlier_ones(clerk, machine, tehran):
    make_event(machine, "2025-01-01 08:00", "2025-01-01 09:00", note="chain")
    event = make_event(machine, "2025-03-20 09:00", reference="WO-7", note="<b>belt</b>")
    html = clerk.get(reverse("shop:work_order", args=[event.pk])).text
    for text in ("WO-7", "1403/12/30 12:30", "&lt;b&gt;belt", "chain", "Parts used"):
        assert text in html
