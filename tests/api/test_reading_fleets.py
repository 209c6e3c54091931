from base64 import b64encode
from urllib.parse import quote
from zoneinfo import ZoneInfo

import pytest

from maintenance.records.models import Workshop
from maintenance.refits.analysis import analyses
from maintenance.refits.running import refit_now
from tests.factories import make_event, make_fleet, make_machine

FLEETS, KPIS, REPORT = "/api/v1/fleets/", "/api/v1/fleets/main/kpis/", "/api/v1/fleets/main/report/"


def test_fleets_come_in_pages_of_two_queries_each(api, django_assert_num_queries):
    for code in "cab":
        make_fleet(code, workshop=Workshop.objects.create(code=f"shop-{code}"))
    with django_assert_num_queries(2):
        first = api.get(FLEETS, {"page_size": 2}).json()
    second = api.get(first["next"]).json()
    assert list(first) == ["next", "previous", "results"]
    assert [fleet["workshop"] for fleet in first["results"] + second["results"]] == ["shop-c", "shop-a", "shop-b"]
    assert (first["previous"], second["next"]) == (None, None)


@pytest.mark.parametrize("cursor", [b"p=x", b"o=x", b"p=" + b"9" * 30, b"\xff"])
def test_a_damaged_cursor_is_named(api, cursor):
    response = api.get(FLEETS, {"cursor": b64encode(cursor).decode()})
    assert (response.status_code, list(response.json())) == (400, ["cursor"])


@pytest.mark.parametrize("code", ["دروگر ۱", "v1.2", "north pit", "50%", "kpis", "a.json"])
def test_any_fleet_code_can_be_asked_for(api, code):
    refit_now(make_fleet(code))
    assert api.get(f"{FLEETS}{quote(code, safe='')}/kpis/").json()["machines"] == 0
    assert api.get(f"{FLEETS}{quote(code, safe='')}/report/").json()["fleet"] == code


def test_a_code_is_found_however_it_is_typed_and_an_impossible_one_is_not(api):
    make_fleet("کمباین 1")
    assert api.get(f"{FLEETS}{quote('كمباين ۱')}/kpis/").status_code == 200
    assert api.get(f"{FLEETS}a%00b/kpis/").status_code == 404


def test_kpis_show_a_new_failure_at_once_while_the_report_waits_for_its_refit(machine, api):
    stored = refit_now(machine.fleet).result
    assert api.get(KPIS).json() == stored["kpis"]
    make_event(machine, "2024-05-01 08:00", "2024-05-01 12:00")
    assert api.get(KPIS).json()["failures"] == 3
    report = api.get(REPORT).json()
    refit = report.pop("refit")
    assert report == stored
    assert (refit["queued"], refit["running"], refit["failure"]) == (True, False, None)
    assert refit["age_seconds"] >= 0


@pytest.mark.parametrize(
    ("query", "failures"),
    [
        ("from=&to=", 2),
        ("to=2024-03-31", 1),
        ("from=2024-04-01", 1),
        ("from=2024-04-10&to=2024-04-10", 1),
        ("from=2024-04-01&to=2024-04-09", 0),
        ("from=1900-01-01&to=9999-12-31", 2),
    ],
)
def test_a_period_includes_both_its_days(machine, api, query, failures):
    assert api.get(f"{KPIS}?{query}").json()["failures"] == failures


def test_a_period_may_start_and_end_at_a_time(machine, api):
    stop = machine.events.order_by("stopped_at").last().stopped_at.astimezone(ZoneInfo("Asia/Tehran")).isoformat()
    assert api.get(KPIS, {"to": stop}).json()["failures"] == 1
    assert api.get(KPIS, {"from": stop, "to": "9999-12-31"}).json()["failures"] == 1
    assert api.get(KPIS, {"from": stop, "by": "month"}).json()["results"][0]["failures"] == 1


def test_days_are_the_companys_own(company, machine, api):
    company.time_zone = "Asia/Tehran"
    company.save()
    assert api.get(KPIS, {"from": "2024-04-01", "to": "9999-12-31"}).json()["failures"] == 2


def test_a_period_with_no_records_has_no_mtbf(machine, api):
    kpis = api.get(KPIS, {"from": "2999-01-01"}).json()
    assert (kpis["mtbf_hours"], kpis["availability"]) == (None, None)


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("from=yesterday", "from"),
        ("to=2024-02-30", "to"),
        ("from=1403-01-01", "from"),
        ("to=2024-04-01T25:00", "to"),
        ("from=2024-04-02T00:00:00Z&to=2024-04-01", "to"),
        ("from=2024-04-02&to=2024-04-01", "to"),
    ],
)
def test_a_bad_period_names_the_field(machine, api, query, field):
    response = api.get(f"{KPIS}?{query}")
    assert (response.status_code, list(response.json())) == (400, [field])


def test_a_fleet_without_a_report_says_so(machine, api):
    response = api.get(REPORT)
    body = response.json()
    assert (response.status_code, body["code"]) == (404, "no_report")
    assert (body["refit"]["queued"], body["refit"]["age_seconds"]) == (True, None)


def test_every_section_has_a_route_and_one_with_no_result_says_why(machine, api):
    stored = refit_now(machine.fleet).result
    for name in ("kpis", *analyses()):
        assert api.get(f"{REPORT}{name}/").json().items() >= stored[name].items()
    assert "failure" in api.get(f"{REPORT}reliability/").json()["reason_text"]
    assert api.get(f"{REPORT}weather/").status_code == 404


def test_refits_are_listed_newest_first_and_keep_their_reports(machine, writer, django_assert_num_queries):
    refits, first = f"{FLEETS}main/refits/", refit_now(machine.fleet)
    make_event(machine, "2024-05-01 08:00", "2024-05-01 12:00")
    second = refit_now(machine.fleet)
    assert writer.post(refits).json()["queued"] is True
    with django_assert_num_queries(3):
        finished = writer.get(refits, {"state": "finished"}).json()["results"]
    assert [(row["id"], row["failure"]) for row in finished] == [(second.pk, None), (first.pk, None)]
    assert writer.get(f"{refits}{first.pk}/").json()["report"]["kpis"]["failures"] == 2
    (queued,) = writer.get(refits, {"state": "queued"}).json()["results"]
    assert writer.get(f"{refits}{queued['id']}/").json()["report"] is None
    assert writer.get(f"{FLEETS}{make_fleet('other').code}/refits/{first.pk}/").status_code == 404


def test_kpis_and_the_report_take_a_fixed_number_of_queries(machine, api, django_assert_num_queries):
    refit_now(machine.fleet)
    for number in range(2):
        for route, count in ((KPIS, 7), (f"{KPIS}?by=machine,month", 7), (f"{KPIS}?by=operator", 8), (REPORT, 7)):
            with django_assert_num_queries(count):
                assert api.get(route).status_code == 200
        make_event(make_machine(f"M-{number}"), "2024-05-01 08:00", "2024-05-01 12:00")
