from datetime import date, timedelta

import pytest

from maintenance.operations import text
from maintenance.records import writing
from maintenance.records.models import Assignment
from maintenance.records.models.job_cards import Hold
from maintenance.refits.kpi_groups import GROUPS, side_by_side
from maintenance.refits.kpis import current_kpis
from maintenance.refits.report import build_report
from tests.factories import at, make_event, make_fleet, make_machine

SENTENCE = "The largest cause is “Waiting for parts”: 80% of the 120 working hours lost."


@pytest.fixture
def held(company):
    """Down for five days over the end of March, four of them for a part."""
    machine = make_machine("T-1", make_fleet(hours_per_day=24, days_per_week=7), observed_from=at("2024-01-01"))
    stop = make_event(machine, "2024-03-29", "2024-04-03", repair_started_at=at("2024-03-29") + timedelta(hours=6))
    Hold.objects.create(event=stop, reason="parts", starts_at=at("2024-03-30"), ends_at=at("2024-04-03"))
    return machine


def test_the_home_page_the_overview_and_the_terminal_name_the_largest_cause(client_as, held, reported, only_analyses):
    only_analyses()
    assert SENTENCE in " ".join(text.render([build_report(held.fleet)], as_json=False).split())
    viewer = client_as("viewer")
    assert SENTENCE in viewer.get(f"/fleets/{held.fleet.code}/").text
    reported(held.fleet)
    assert SENTENCE in viewer.get("/").text
    assert "100% of the 48 working hours" in viewer.get("/?first_day=2024-04-01&last_day=2024-04-30").text


def test_a_log_of_stops_and_returns_gets_one_line_on_what_to_record(client_as, reported):
    make_event(machine := make_machine(), "2024-03-01", "2024-03-08")
    reported(machine.fleet)
    viewer = client_as("viewer")
    overview = viewer.get(f"/fleets/{machine.fleet.code}/").text
    assert "record when each repair starts" in overview
    assert "Where the downtime goes" not in overview + viewer.get("/").text


@pytest.mark.parametrize("group", GROUPS)
def test_every_grouping_has_the_causes(held, group):
    rows = [row.kpis for row in side_by_side([held.fleet], [group])]
    assert sum(kpis.downtime_by_cause.parts for kpis in rows) == 96
    assert all(sum(dict(kpis.downtime_by_cause).values()) == kpis.lost_working_hours for kpis in rows)


def test_a_machine_that_is_moved_while_down_brings_its_hold_along(held):
    other = make_fleet("mine", hours_per_day=24, days_per_week=7)
    writing.save(Assignment(machine=held, starts_at=at("2024-03-29") + timedelta(hours=20), fleet=other))
    make_event(held, "2024-05-01", "2024-05-01")
    kpis = current_kpis(other, date(2024, 1, 1))
    assert (kpis.lost_working_hours, kpis.downtime_by_cause.parts, kpis.downtime_by_cause.unknown) == (100, 96, 4)
