from datetime import date

import pytest
from django.utils import timezone

from maintenance.analyses.forecast.issuing import issue_past
from maintenance.analyses.forecast.models import IssuedForecast
from maintenance.records.models import Event, PlannedHours
from maintenance.refits import claims
from maintenance.refits.models import Refit
from maintenance.refits.report import build_report
from maintenance.refits.running import refit_now, run_next
from tests.analyses.forecast.fleets import fail_regularly, steady_fleet
from tests.factories import at


@pytest.fixture
def today(monkeypatch, only_analyses):
    only_analyses("forecast")

    def set_clock(text):
        monkeypatch.setattr(timezone, "now", lambda: at(text))

    set_clock("2024-06-10")
    return set_clock


@pytest.fixture
def fleet(company, today):
    return steady_fleet("2023-10-01", "2024-12-01", every_hours=72)


def issued():
    return list(IssuedForecast.objects.order_by("first_month").values("first_month", "as_of", "periods"))


def test_the_months_first_forecast_stands_through_later_refits_and_pruning(fleet, today, monkeypatch):
    monkeypatch.setattr(claims, "KEPT", 1)
    shown = refit_now(fleet).result["forecast"]["periods"]
    (first,) = issued()
    assert [period["failures"] for period in first["periods"]] == [period["failures"] for period in shown]
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 7, 1), hours=100)
    today("2024-06-25")
    assert refit_now(fleet).result["forecast"]["periods"][0]["operating_hours"] == 100
    today("2024-07-02")
    refit_now(fleet)
    assert Refit.objects.filter(state="finished").count() == 1
    assert (issued()[0], issued()[1]["first_month"]) == (first, date(2024, 8, 1))
    with pytest.raises(ValueError, match="never rewritten"):
        IssuedForecast.objects.first().save()


def test_a_worker_issues_it_too(fleet):
    Refit.objects.all().delete()
    Refit.objects.create(fleet=fleet, not_before=at("2024-06-01"))
    assert run_next(lambda refit, as_of: build_report(refit.fleet, as_of))
    assert [each["first_month"] for each in issued()] == [date(2024, 7, 1)]


def test_a_refit_as_of_a_past_day_or_of_an_old_log_issues_nothing(fleet, today):
    assert refit_now(fleet, date(2024, 5, 20)).result["forecast"]["status"] == "ok"
    today("2026-06-01")
    assert refit_now(fleet).result["forecast"]["periods"][0]["start"] == "2024-12-01"
    assert not issued()


def test_the_scorecard_counts_the_ranges_that_held_in_months_that_have_ended(fleet, today):
    assert refit_now(fleet).result["forecast"]["scorecard"]["reason"] == "nothing_scored"
    today("2024-07-10")
    refit_now(fleet)
    fail_regularly(fleet.machines.get(), "2024-08-01", "2024-08-11", 10)
    today("2024-09-10")
    scorecard = refit_now(fleet).result["forecast"]["scorecard"]
    rows = [(row["start"], row["issued"][:10], row["actual"], row["held"]) for row in scorecard["rows"]]
    assert rows == [("2024-07-01", "2024-06-10", 11, True), ("2024-08-01", "2024-07-10", 34, False)]
    assert [(scorecard[key]["held"], scorecard[key]["forecasts"]) for key in ("latest", "all")] == [(1, 2), (1, 3)]
    assert scorecard["latest"]["mean_absolute_error"] == pytest.approx((0.7 + 23.7) / 2, abs=0.3)
    assert refit_now(fleet, date(2024, 8, 5)).result["forecast"]["scorecard"]["all"]["forecasts"] == 1


def test_a_month_planned_to_be_idle_that_had_no_failure_earns_no_credit(fleet, today):
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 7, 1), hours=0)
    refit_now(fleet)
    Event.objects.filter(stopped_at__month=7).delete()
    today("2024-09-10")
    assert [row["start"] for row in refit_now(fleet).result["forecast"]["scorecard"]["rows"]] == ["2024-08-01"]


def test_past_forecasts_are_reconstructed_without_hindsight(fleet):
    issue_past(fleet, months=12)
    blind = issued()
    assert [each["first_month"].month for each in blind] == [2, 3, 4, 5, 6]  # Three months had to end first.
    IssuedForecast.objects.all().delete()
    fail_regularly(fleet.machines.get(), "2024-05-01", "2024-06-01", 8)
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 5, 1), hours=5)
    issue_past(fleet, months=12)
    assert issued() == blind
    assert [row["reconstructed"] for row in refit_now(fleet).result["forecast"]["scorecard"]["rows"]] == [True] * 4
