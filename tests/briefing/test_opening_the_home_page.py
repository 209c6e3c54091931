import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from django.utils.html import escape

from maintenance.accounts.scoping import scope
from maintenance.analyses.capacity.result import Capacity
from maintenance.analyses.capacity.words.advice import advice
from maintenance.records.models import Event, Reading, ServicePlan, Workshop
from maintenance.refits.messages import all_caveats, assumption
from maintenance.refits.running import refit_now
from maintenance.reports.components import plain_text
from tests.factories import make_fleet, make_machine
from tests.reports.fleets import fleet_with_history


def ago(days):
    return timezone.now() - timedelta(days=days)


def working_machine(code="T-1", days=200):
    return make_machine(code, make_fleet(hours_per_day=24), observed_from=ago(days))


def fail(machine, *days_ago):
    for days in days_ago:
        Event.objects.create(machine=machine, stopped_at=ago(days), returned_at=ago(days) + timedelta(hours=1))


def items(response, title):
    return next(topic.items for topic in response.context["topics"] if topic.title == title)


def test_capacity_is_listed_only_while_the_bays_differ_from_the_advice(client_as):
    viewer, fleet = client_as("viewer"), fleet_with_history()
    report = refit_now(fleet).result
    assert escape(advice(Capacity.read(report["capacity"]))) in viewer.get("/").text
    shop = Workshop.objects.get()
    shop.bays = report["capacity"]["recommended_bays"]
    shop.save()
    fleet.refresh_from_db()
    refit_now(fleet)
    assert items(viewer.get("/"), "Capacity to change") == []


def test_one_bay_is_no_change_for_a_workshop_whose_bays_are_not_set(client_as, reported):
    reported(make_fleet(), capacity={"current_bays": None, "months": [{"bays": 1, "working": True}]})
    assert items(client_as("viewer").get("/"), "Capacity to change") == []


def test_machines_that_stand_out_are_named_once_with_their_reason(client_as, reported):
    frailties = [{"machine": "A", "frailty": 1.8, "stands_out": "worse"}, {"machine": "B", "stands_out": None}]
    chances = {"A": 0.6, "down": 0.5, "B": 0.4, "C": 0.2, "D": 0.2, "E": 0.1}
    watched = [{"machine": code, "down": code == "down", "chances": [p / 5, p, 0.99]} for code, p in chances.items()]
    hazards = {
        "frailties": {"status": "ok", "rows": frailties},
        "watch_list": {"status": "ok", "horizons_hours": [8, 50, 200], "rows": watched},
    }
    reported(make_fleet(), hazards=hazards)
    assert [(item.text, item.reason) for item in items(client_as("viewer").get("/"), "Machines to watch")] == [
        ("Inspect A.", "It fails 80% more than the fleet's usual machine."),
        (
            "Keep an eye on B.",
            "Its chance of failing within 50 h is 40%, against 20% for most. "
            "That is for now: over its whole record it does not stand out.",
        ),
    ]


def test_an_overdue_service_links_to_the_due_list(client_as, reported):
    machine, viewer = working_machine(), client_as("viewer")
    ServicePlan.objects.create(fleet=machine.fleet, name="Oil", every_days=30)
    Event.objects.create(machine=machine, kind="service", stopped_at=ago(42), returned_at=ago(42))
    reported(machine.fleet)
    (item,) = items(viewer.get("/"), "Services overdue")
    assert item.reason == "The most overdue is “Oil” on T-1. Days late: 12."
    assert "Oil" in viewer.get(item.url).text


@pytest.mark.parametrize(("on_shelf", "listed"), [(None, True), (2, True), (3, False)])
def test_parts_to_keep_are_listed_until_they_are_kept(client_as, reported, on_shelf, listed):
    belt = {"part": "B-7", "name": "Belt", "keep": 3, "on_shelf": on_shelf, "jobs_per_year": 9}
    spares = {"status": "ok", "expected_failures": 20, "rows": [{"subsystem": "Engine", "stock": 151}]}
    reported(make_fleet(), policy={"parts": {"status": "ok", "rows": [belt]}, "spares": spares})
    said = [item.text for item in items(client_as("viewer").get("/"), "Parts to keep")]
    assert said == ["Keep on the shelf: 3 × Belt (B-7)."] * listed


def test_what_weakens_the_answers_links_to_pages_that_open(client_as, reported):
    stale, fresh, manager = working_machine("stale"), working_machine("fresh"), client_as("manager")
    Reading.objects.create(machine=stale, at=ago(45), meter_hours=100)
    Reading.objects.create(machine=fresh, at=ago(3), meter_hours=100)
    Event.objects.create(machine=working_machine("stuck"), stopped_at=ago(20))
    Event.objects.create(machine=fresh, stopped_at=ago(2))
    assumed = [
        assumption("mttr_from_downtime", from_downtime=3, repairs=4),
        assumption("default_days_per_week"),
        assumption("workshop_keeps_fleet_hours"),
        assumption("joined_late", machines=["fresh"]),
        assumption("orders_merged", failures=4, stoppages=3),
    ]
    reported(stale.fleet, assumed)
    left_open, meters, *others = manager.get("/").context["weaknesses"]
    assert left_open.reason.endswith("days: stuck.")
    assert meters.reason.endswith("guess: stale.")
    assert [manager.get(item.url).status_code for item in (left_open, meters, *others)] == [200] * 6


def test_every_assumption_with_a_fix_exists():
    for caveats in all_caveats():
        assert caveats.fixed_in.keys() <= caveats.assumptions.keys()


def test_the_period_is_set_against_the_one_before(client_as, reported):
    machine, viewer = working_machine(), client_as("viewer")
    Reading.objects.create(machine=machine, at=ago(199), meter_hours=0)
    Reading.objects.create(machine=machine, at=ago(0), meter_hours=4000)
    fail(machine, *range(2, 26, 2), 45)
    reported(machine.fleet)
    (row,) = viewer.get("/?days=30").context["table"].rows
    assert (row[1], plain_text(row[5])) == ("Failing more", "12 (was 1)")
    response = viewer.get("/", {"first_day": ago(50).date(), "last_day": ago(40).date()})
    assert plain_text(response.context["table"].rows[0][5]) == "1 (was 0)"
    assert len(response.context["figures"]) == 2
    assert viewer.get("/", {"last_day": ago(400).date()}).context["table"].rows[0][5] == "—"


def test_a_period_without_work_is_not_compared_with(client_as, reported):
    machine = working_machine()
    for days, meter_hours in ((199, 0), (70, 1000), (29, 1000), (0, 1300)):
        Reading.objects.create(machine=machine, at=ago(days), meter_hours=meter_hours)
    fail(machine, 2, 9)
    reported(machine.fleet)
    assert client_as("viewer").get("/?days=30").context["table"].rows[0][5] == "2"


def test_a_log_that_ended_years_ago_stays_out_of_the_charts(client_as, reported):
    current, old = working_machine(), make_machine("old", make_fleet("old"), observed_from=ago(2200))
    fail(current, 2, 40, 80)
    fail(old, 2000, 2040, 2080)
    reported(current.fleet)
    page = client_as("viewer").get("/").context
    assert [str(row[0]) for row in page["table"].rows] == ["main", "old"]
    assert page["figures"][0].table.headers == ["Month", "main"]


def test_each_further_fleet_costs_at_most_twenty_one_queries(client_as, reported):
    def queries(codes):
        for code in codes:
            machine = make_machine(code, make_fleet(code), observed_from=ago(100))
            fail(machine, 2, 40)
            reported(machine.fleet)
        with CaptureQueriesContext(connection) as made:
            viewer.get("/")
        return len(made)

    viewer = client_as("viewer")
    one, twelve = queries("a"), queries("bcdefghijkl")
    assert twelve - one <= 11 * 21


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("first_day=2024-05-01&last_day=2024-04-01", "ends before it starts"),
        ("first_day=9999-01-01", "errorlist"),
        ("last_day=soon", "errorlist"),
        ("days=7&page=x", "90 days, against"),
    ],
)
def test_a_period_that_cannot_be_read_is_explained(client_as, reported, query, message):
    reported(working_machine().fleet)
    assert message in client_as("viewer").get(f"/?{query}").text


def test_only_members_see_the_companys_fleets(client, client_as, other_company, reported):
    reported(make_fleet("tractors"))
    with scope(other_company):
        make_fleet("trucks")
    assert "trucks" not in client_as("viewer").get("/").text
    assert "tractors" not in client_as("owner", other_company).get("/").text
    assert client.get("/").status_code == 302


def test_an_owner_is_led_to_the_first_report(client_as):
    def done():
        return [step.done for step in owner.get("/").context["steps"]]

    owner = client_as("owner")
    assert done() == [False] * 5
    machine = working_machine(days=20)
    assert done() == [True, True, True, False, False]
    fail(machine, 3)
    for address in re.findall(r'<a class="action[^"]*" href="([^"]+)"', owner.get("/").text):
        assert owner.get(address).status_code == 200
    refit_now(machine.fleet)
    assert done() == []


def test_a_viewer_is_offered_no_step_that_would_be_refused(client_as):
    assert not any(step.links for step in client_as("viewer").get("/").context["steps"])


def test_advice_that_the_replay_doubts_is_given_once_and_the_doubt_comes_next(client_as, reported):
    replay = {"status": "ok", "agrees": False, "recorded_hours": 900, "simulated_hours": 300}
    months = [{"bays": 3, "working": True}] * 12
    reported(make_fleet(), capacity={"current_bays": 1, "months": months, "replay": replay})
    response = client_as("viewer").get("/")
    (item,) = items(response, "Capacity to change")
    assert response.text.count("Staff 3 bays all year.") == 1
    assert item.reason.startswith("The simulation does not match the records.")
