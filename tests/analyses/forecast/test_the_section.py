from datetime import date

import numpy as np
import pandas as pd
import pytest

from analytics.errors import NotEnoughData
from analytics.synthetic import Shifts
from analytics.synthetic.seasons import seasonal_fleet
from maintenance.accounts.scoping import scope
from maintenance.analyses.forecast.build import build
from maintenance.analyses.forecast.build.outlook import coming_months
from maintenance.records.models import Event, PlannedHours
from maintenance.refits.context import Context
from maintenance.refits.inputs import resolve_as_of
from maintenance.refits.messages import reason_text
from maintenance.refits.parts import lacking
from maintenance.refits.types import Refusal
from tests.analyses.forecast.fleets import fail_regularly, steady_fleet, store, tractor_fleet
from tests.factories import at, make_fleet, make_machine


def months(fleet, as_of=date(2024, 6, 9)):
    context = Context(fleet, resolve_as_of(fleet.company, as_of))
    return coming_months(context, context.assume).as_json() | {
        "assumed": {each.code: each.details for each in context.assumed}
    }


def column(section, key):
    return [period[key] for period in section["periods"]]


def test_twelve_whole_months_follow_and_the_one_under_way_is_not_a_low_month(company):
    section = months(steady_fleet())
    july = section["periods"][0]
    assert (july["start"], section["periods"][-1]["end"], len(section["periods"])) == ("2024-07-01", "2025-07-01", 12)
    assert (july["operating_hours"], july["failures"]) == (pytest.approx(744), pytest.approx(15.5, rel=0.02))
    assert july["repair_hours_low"] < july["repair_hours"] == pytest.approx(3 * july["failures"])
    assert section["history"][-1]["start"] == "2024-05-01"
    assert (section["this_month"]["failures_so_far"], round(section["this_month"]["failures"])) == (5, 15)
    assert section["total"]["failures"] == pytest.approx(sum(column(section, "failures")))


def test_at_the_end_of_a_months_last_day_that_month_is_history(company):
    section = months(steady_fleet(), date(2024, 5, 31))
    assert (section["history"][-1]["start"], section["periods"][0]["start"]) == ("2024-05-01", "2024-06-01")
    assert section["this_month"] is None


def test_months_are_jalali_in_a_jalali_company(company):
    company.calendar, company.time_zone = "jalali", "Asia/Tehran"
    company.save()
    with scope(company):
        section = months(steady_fleet())
    assert column(section, "start")[:2] == ["2024-06-21", "2024-07-22"]  # Tir and Mordad 1403.
    assert column(section, "operating_hours") == pytest.approx([744] * 3 + [720] * 6 + [744] * 3, abs=1)


def test_planned_hours_replace_the_usual_ones(company):
    fleet = steady_fleet()
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 7, 15), hours=1488)
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 8, 1), hours=0)
    section = months(fleet)
    assert column(section, "hours_source")[:3] == ["planned", "planned", "usual"]
    assert column(section, "failures")[:3] == pytest.approx([31, 0, 15], rel=0.03)
    assert (section["periods"][1]["rate_per_hour"], section["periods"][1]["high_95"]) == (None, 0)
    assert section["assumed"]["usual_hours"] == {"months": 10}


def test_a_fleet_that_doubled_is_forecast_at_its_new_size_until_a_machine_retires(company):
    fleet = steady_fleet()
    second = make_machine("T-2", fleet, observed_from=at("2024-04-01"), retired_on=date(2024, 8, 31))
    fail_regularly(second, "2024-04-01", "2024-06-10")
    assert column(months(fleet), "failures")[:3] == pytest.approx([31, 31, 15], rel=0.03)


def test_a_season_that_is_set_holds_before_a_year_is_recorded(company):
    fleet = steady_fleet("2024-03-01", season_start=date(2024, 3, 1), season_end=date(2024, 9, 30))
    section = months(fleet)
    assert [failures > 10 for failures in column(section, "failures")] == [True] * 3 + [False] * 5 + [True] * 4
    assert (section["model"], section["choice"]) == ("average", "too_short")
    assert reason_text(Refusal.read(section["backtest"])).endswith("3 so far, and it needs 5 more.")


def test_a_fleet_silent_between_seasons_is_forecast_from_today(company):
    machine = make_machine(fleet=make_fleet(hours_per_day=24))
    for year in (2021, 2022, 2023):
        fail_regularly(machine, f"{year}-06-01", f"{year}-09-01", 24)
    section = months(machine.fleet, date(2024, 2, 10))
    assert (section["periods"][0]["start"], section["from_end_of_log"]) == ("2024-03-01", False)
    assert column(section, "failures") == pytest.approx([0] * 3 + [30, 31, 31] + [0] * 6, abs=1.5)


def test_a_freak_month_is_named(company):
    fleet = steady_fleet()
    fail_regularly(fleet.machines.get(), "2024-04-01", "2024-04-20", 5)
    section = months(fleet)
    assert section["assumed"]["freak_months"] == {"months": ["2024-04-01/2024-04-30"]}
    assert section["periods"][0]["failures"] == pytest.approx(15.5, rel=0.03)


@pytest.mark.parametrize(
    ("first", "every_hours", "words"),
    [("2023-01-01", 4000, "3 so far, and it needs 2 more"), ("2024-04-01", 48, "2 so far, and it needs 1 more")],
)
def test_a_small_fleet_is_told_what_it_lacks(company, first, every_hours, words):
    with pytest.raises(NotEnoughData) as lack:
        months(steady_fleet(first, every_hours=every_hours))
    assert words in reason_text(lacking(lack.value, "forecast"))


def test_failures_only_in_the_month_under_way_give_no_forecast_of_zero(company):
    machine = make_machine(fleet=make_fleet(season_start=date(2024, 1, 1), season_end=date(2024, 12, 31)))
    machine.observed_from = at("2024-01-01")
    machine.save()
    fail_regularly(machine, "2024-06-01", "2024-06-09", 24)
    with pytest.raises(NotEnoughData, match="working month that has ended"):
        months(machine.fleet)


def test_a_season_in_the_failure_rate_is_recovered_from_dated_records(company):
    rates = {month: 0.06 if month in (6, 7, 8) else 0.02 for month in range(1, 13)}
    options = {"machines": 6, "start": at("2021-01-01"), "days": 1256, "mean_repair_hours": 1}
    history = seasonal_fleet(np.random.default_rng(2), rate_by_month=rates, work=Shifts(8, 8, range(6)), **options)
    found = column(months(store(history, [""] * 6)), "rate_per_hour")
    assert np.mean(found[:2] + found[-1:]) == pytest.approx(0.06, rel=0.15)
    assert np.mean(found[2:-1]) == pytest.approx(0.02, rel=0.15)


def test_tractors_get_a_curve_and_an_arima_for_each_strategy(company):
    section = build(Context(tractor_fleet(), at("2024-06-09"))).as_json()
    corrective, preventive = section["ageing"]["groups"]
    assert section["uses_ages"]
    for group, a0, a1 in ((corrective, 0.0082, 3.414e-5), (preventive, 0.0061, 3.382e-5)):
        assert group["a0_interval"][0] < a0 < group["a0_interval"][1]
        assert group["a1_interval"][0] < a1 < group["a1_interval"][1]
        assert {row["model"] for row in group["arima"]["contest"]} == {"exponential", "arima", "average", "naive"}
    assert 1 < section["ageing"]["ratio"]["low"] < 0.0082 / 0.0061 < section["ageing"]["ratio"]["high"]


def test_the_sugarcane_harvesters_have_no_failures_in_january_and_february(company, shared_data):
    log = pd.read_csv(shared_data / "sugarcane_stoppages.csv", sep=";", encoding="cp1252")
    fleet = make_fleet(hours_per_day=24)
    machines = {code: make_machine(str(code), fleet) for code in log["VEICULO"].unique()}
    stopped, returned = (
        pd.to_datetime(log[name], dayfirst=True, utc=True) for name in ("INICIO_PARADA", "TERMINO_PARADA")
    )
    kinds = log["PROBLEMA"].map({"Revisão": "service", "Aguardando": "other"}).fillna("failure")
    Event.objects.bulk_create(
        Event(company=company, machine=machines[code], kind=kind, stopped_at=start, returned_at=end)
        for code, kind, start, end in zip(log["VEICULO"], kinds, stopped, returned, strict=True)
    )
    for as_of in (None, date(2017, 1, 20), date(2017, 12, 31)):
        by_month = {period["start"][5:7]: period for period in months(fleet, as_of)["periods"]}
        assert [by_month[month]["high_95"] for month in ("01", "02")] == [0, 0], as_of
        assert 40 < by_month["07"]["failures"] < 75
    after_one_winter = months(fleet, date(2016, 8, 15))["periods"]
    assert all(period["operating_hours"] > 0 for period in after_one_winter)
