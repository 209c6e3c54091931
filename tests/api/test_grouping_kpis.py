import csv
import io
from datetime import timedelta

import pytest
from django.utils import timezone
from pydantic import ValidationError

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records.models import Event, Fleet, Operator, Subsystem
from maintenance.refits import kpi_cache, kpi_groups
from maintenance.refits.kpis import current_kpis
from tests.factories import at, make_event, make_fleet, make_machine

KPIS = "/api/v1/fleets/main/kpis/"


@pytest.fixture
def fleet(company):
    """Worked round the clock from 1 March to 30 April 2024: 1,464 clock hours for each of three machines."""
    fleet = make_fleet(hours_per_day=24, season_start=at("2024-01-01").date(), season_end=at("2024-12-31").date())
    start = {"observed_from": at("2024-03-01")}
    one = make_machine("A", model="JD", strategy="preventive", **start)
    two = make_machine("B", model="JD", strategy="corrective", **start)
    make_machine("C", **start)
    engine, ali = Subsystem.objects.create(code="=Engine"), Operator.objects.create(code="علی")
    make_event(one, "2024-03-10 08:00", "2024-03-10 12:00", subsystem=engine, operator=ali, repair_hours=3, cost=100)
    make_event(one, "2024-03-25 08:00", "2024-03-25 10:00", kind="service", repair_hours=2, cost=20)
    make_event(two, "2024-03-31 22:00", "2024-04-01 06:00", subsystem=engine, repair_hours=5, cost=50)
    make_event(two, "2024-04-30 18:00", "2024-05-01 00:00", operator=ali, repair_hours=1)
    return fleet


def rows(api, by, *keys, **query):
    results = api.get(KPIS, {"by": by, **query}).json()["results"]
    return [tuple(row[key] for key in (*by.split(","), *keys)) for row in results]


def test_each_grouping_by_hand(fleet, api):
    keys = ("failures", "operating_hours", "mtbf_hours", "mttr_hours", "cost")
    assert rows(api, "machine", *keys) == [
        ("A", 1, 1458, 1458, 3, 120),
        ("B", 2, 1450, 725, 3, 50),
        ("C", 0, 1464, None, None, None),
    ]
    assert rows(api, "model", "machines", "operating_hours") == [("JD", 2, 2908), (None, 1, 1464)]
    assert rows(api, "strategy", "preventive_share") == [("corrective", 0), ("preventive", 0.5), (None, None)]
    assert rows(api, "subsystem", *keys) == [("=Engine", 2, 4372, 2186, 4, 150), (None, 1, 4372, 4372, 1, 20)]
    assert rows(api, "operator", *keys) == [("علی", 2, None, None, 2, 100), (None, 1, None, None, 5, 70)]
    assert rows(api, "month", "failures", "lost_working_hours", "backlog") == [
        ("2024-03", 2, 8, 1),
        ("2024-04", 1, 12, 0),
    ]


@pytest.mark.parametrize("by", ["fleet", "machine", "model", "strategy", "month", "month,machine", "model,month"])
@pytest.mark.parametrize("period", [{}, {"from": "2024-03-20", "to": "2024-04-15"}, {"from": "2024-04-01"}])
def test_groups_add_up_to_the_whole(fleet, api, by, period):
    whole, parts = api.get(KPIS, period).json(), api.get(KPIS, period | {"by": by}).json()["results"]
    for key in ("failures", "services", "operating_hours", "lost_working_hours", "cost"):
        assert sum(row[key] or 0 for row in parts) == pytest.approx(whole[key] or 0)


def test_months_are_those_of_the_companys_calendar_and_clock(company, fleet, api):
    company.calendar, company.time_zone = "jalali", "Asia/Tehran"
    company.save()
    assert rows(api, "month", "from", "to", "failures") == [
        ("1402-12", "2024-02-20", "2024-03-19", 1),
        ("1403-01", "2024-03-20", "2024-04-19", 1),
        ("1403-02", "2024-04-20", "2024-05-20", 1),
    ]


def test_a_last_stop_at_the_first_instant_of_a_month_is_counted(fleet, api):
    make_event(fleet.machines.get(code="C"), "2024-06-01 00:00", return_unknown=True)
    assert rows(api, "month", "failures")[-1] == ("2024-06", 1)


def test_fleets_stand_side_by_side_even_with_no_records(fleet, api):
    make_fleet("empty")
    results = api.get("/api/v1/kpis/").json()["results"]
    assert [(row["fleet"], row["failures"], row["machines"]) for row in results] == [("empty", 0, 0), ("main", 3, 3)]
    assert len(api.get("/api/v1/kpis/?fleet=MAIN&fleet=main").json()["results"]) == 1
    for by in kpi_groups.GROUPS[1:]:
        assert api.get("/api/v1/kpis/", {"fleet": "empty", "by": by}).json()["results"] == []


def test_csv_holds_the_same_figures_and_no_formula(fleet, api):
    response = api.get(KPIS, {"by": "subsystem,operator"}, headers={"Accept": "text/csv"})
    table = list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))
    assert response["Content-Type"] == "text/csv; charset=utf-8"
    assert [table[0][key] for key in ("subsystem", "operator", "mtbf_hours")] == ["'=Engine", "علی", ""]
    assert [row["maintainability.mean_repair_hours"] for row in table] == ["3.0", "5.0", "1.0", ""]
    (line,) = csv.DictReader(io.StringIO(api.get(KPIS, {"format": "csv"}).content.decode("utf-8-sig")))
    (row,) = api.get(KPIS, {"by": "fleet"}).json()["results"]
    nested = {f"{key}.{part}" for key, value in row.items() if isinstance(value, dict) for part in value}
    assert set(line) == nested | {key for key, value in row.items() if not isinstance(value, dict)}
    assert api.get(KPIS, {"format": "csv", "by": "month", "to": "2000-01-01"}).text.count("\n") == 1


def test_a_bad_or_vast_grouping_is_named_in_json(fleet, api, monkeypatch):
    monkeypatch.setattr(kpi_groups, "MOST_ROWS", 5)
    for by in ("colour", "machine,month"):
        response = api.get(KPIS, {"by": by, "format": "csv"})
        assert (response.status_code, list(response.json())) == (400, ["by"])


@pytest.mark.parametrize(("before", "after", "trend"), [(12, 2, "better"), (2, 12, "worse"), (6, 8, "unclear")])
def test_a_trend_is_named_only_when_chance_cannot_explain_it(company, before, after, trend):
    now = timezone.now()
    machine = make_machine(observed_from=now - timedelta(days=20))
    for count, days_ago in ((before, 19), (after, 9)):
        for number in range(count):
            stopped = now - timedelta(days=days_ago - number / 2)
            Event.objects.create(machine=machine, stopped_at=stopped, returned_at=stopped)
    recent = kpi_groups.recent_kpis(machine.fleet, days=10)
    assert (recent.previous.failures, recent.current.failures, recent.mtbf_trend) == (
        before,
        after,
        trend,
    )
    assert kpi_groups.recent_kpis(machine.fleet, days=30).mtbf_trend is None


@pytest.mark.django_db(transaction=True)
def test_kept_kpis_take_one_query_and_never_hide_a_record(django_assert_num_queries, monkeypatch):
    def kpis():
        return current_kpis(Fleet.objects.select_related("company").get())

    start = timezone.now()
    monkeypatch.setattr(kpi_cache, "resolve_as_of", lambda *_: start + timedelta(seconds=seconds))
    with scope(Company.objects.create(code="acme")):
        seconds, machine = 0, make_machine(fleet=make_fleet(hours_per_day=24), observed_from=start - timedelta(hours=1))
        with pytest.raises(ValidationError, match="frozen"):
            kpis().failures = "changed by a caller"
        with django_assert_num_queries(2):
            assert kpis().failures == 0
        Event.objects.create(machine=machine, stopped_at=start, returned_at=start)
        Event.objects.create(machine=machine, stopped_at=start + timedelta(seconds=20), return_unknown=True)
        assert kpis().failures == 1
        seconds = 21
        hours = kpis().operating_hours
        assert kpis().failures == 2
        seconds = 93
        assert kpis().operating_hours == pytest.approx(hours + 0.02)


def test_the_table_has_a_column_for_each_cause_of_downtime(api, machine):
    lines = api.get("/api/v1/kpis/?by=machine&format=csv").content.decode("utf-8-sig").splitlines()
    (row,) = csv.DictReader(lines)
    causes = [float(hours) for name, hours in row.items() if name.startswith("downtime_by_cause.")]
    assert len(causes) == 7 and 0 < sum(causes) == pytest.approx(float(row["lost_working_hours"]))
