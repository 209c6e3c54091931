from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape

from maintenance.localization.templatetags.quantities import number
from maintenance.records.models import Subsystem
from maintenance.refits.analysis import analyses
from maintenance.refits.models import Refit
from maintenance.refits.report import Report
from maintenance.refits.running import refit_now
from maintenance.reports.summary import findings, headline
from tests.factories import make_event, make_fleet, make_machine
from tests.reports.fleets import fleet_with_history

PAGES = ["", "report/", "download/", "refit/status/", *(f"{name}/" for name in analyses())]


def test_a_fleets_pages_are_for_its_own_company_alone(client_as, other_company, client):
    refit_now(fleet_with_history())
    owner, teammate, outsider = client_as("owner"), client_as("viewer"), client_as("owner", other_company)
    for address in (f"/fleets/tractors/{page}" for page in PAGES):
        assert owner.get(address).status_code == 200
        assert teammate.get(address).status_code == 200
        assert outsider.get(address).status_code == 404
        assert client.get(address).url == f"/admin/login/?next={address}"


def test_it_opens_with_the_recommendation_and_ends_with_the_age_of_the_fit(client_as):
    report = Report.read(refit_now(fleet_with_history()).result)
    html = client_as("viewer").get("/fleets/tractors/").text
    parts = [
        escape(headline(report)),
        "Key figures",
        'class="chart"',
        "recommended",
        "What was assumed",
        "Fitted just now",
    ]
    places = [html.index(part) for part in parts]
    assert places == sorted(places)
    assert "Working calendar: 100%" in html
    assert "with 95% confidence" in html
    assert "in the key figures" not in html


def test_key_figures_are_shown_before_the_first_refit(client_as):
    make_event(make_machine(), "2025-03-03 08:00", "2025-03-03 11:30")
    viewer = client_as("viewer")
    html = viewer.get("/fleets/main/").text
    assert "have not been analysed" in html
    assert "3.5 h" in html
    assert "next refit" in viewer.get("/fleets/main/capacity/").text
    assert viewer.get("/fleets/main/report/").url == viewer.get("/fleets/main/download/").url == "/fleets/main/"


def test_maintainability_is_shown_for_the_fleet_and_each_subsystem(client_as):
    machine, engine = make_machine(), Subsystem.objects.create(code="engine")
    make_event(machine, "2025-03-03 08:00", "2025-03-03 12:00", subsystem=engine)
    make_event(machine, "2025-03-04 08:00", "2025-03-04 09:00", subsystem=engine, kind="service")
    kpis = client_as("viewer").get("/fleets/main/").context["kpis"]
    tile = next(tile for tile in kpis.tiles if "Maintainability" in tile.label)
    assert (tile.value, tile.note) == ("2.5 h", "A repair: 4 h. A service: 1 h.")
    assert [table.rows for table in kpis.maintainability] == [[["engine", "1", "4.00", "1", "1.00", "2.50"]]]


def test_two_times_between_failures_that_differ_are_explained(company):
    machine = make_machine()
    for day in (3, 4, 6, 9, 10, 15):
        make_event(machine, f"2025-03-{day:02} 09:00", f"2025-03-{day:02} 10:00")
        make_event(machine, f"2025-03-{day:02} 09:00", f"2025-03-{day:02} 11:00")
    report = Report.read(refit_now(machine.fleet).result)
    assert f"({number(report.kpis.mtbf_hours)} in the key figures" in findings(analyses()["reliability"], report)[0]


def test_a_fleet_without_records_says_what_to_enter(client_as):
    refit_now(make_fleet())
    clerk = client_as("clerk")
    assert "Add a machine" in clerk.get("/fleets/main/").text
    assert "not enough data" in clerk.get("/fleets/main/report/").text
    make_machine()
    assert "Record a failure" in clerk.get("/fleets/main/").text


def test_a_failed_section_leaves_the_rest_standing(client_as):
    refit = refit_now(fleet_with_history())
    refit.result["reliability"] = {"status": "failed", "reason": "error"}
    refit.save()
    html = client_as("viewer").get("/fleets/tractors/").text
    assert "could not be finished" in html
    assert "recommended" in html


@pytest.mark.parametrize("code", ["A/B", "..", "a~2Fb", "ناوگان ۱", "50% #1?", "<b>x</b>"])
def test_any_code_has_an_address_and_stays_text(client_as, code):
    fleet = make_fleet(code)
    response = client_as("viewer").get(reverse("reports:fleet", args=[fleet.code]))
    assert f"<h1><bdi>{escape(fleet.code)}</bdi>" in response.text


def test_queries_do_not_grow_with_records(client_as):
    def count(address):
        with CaptureQueriesContext(connection) as queries:
            assert viewer.get(address).status_code == 200
        return len(queries)

    viewer = client_as("viewer")
    refit_now(fleet_with_history("small", machines=3, days=30))
    few = [count("/fleets/small/"), count("/fleets/small/capacity/")]
    refit_now(fleet_with_history("large", machines=9))
    assert [count("/fleets/large/"), count("/fleets/large/capacity/")] == few


def test_it_says_when_refits_are_queued_behind_or_failed(client_as):
    make_event(make_machine(), "2025-03-03 08:00")
    viewer = client_as("viewer")
    assert "A refit is queued" in viewer.get("/fleets/main/").text
    Refit.objects.update(not_before=timezone.now() - timedelta(hours=1))
    assert "Refits are behind" in viewer.get("/fleets/main/").text
    Refit.objects.update(state="failed", failure="time_limit", finished_at=timezone.now())
    assert "took too long" in viewer.get("/fleets/main/").text
