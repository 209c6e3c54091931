from datetime import date, time

import pandas as pd
import pytest
from django.utils import translation

from analytics import workshop
from analytics.synthetic import Shifts
from analytics.workshop import simulation
from maintenance.records.models import Event, PlannedHours, Workshop
from maintenance.refits.messages import assumption_text, reason_text
from maintenance.refits.report import build_report
from maintenance.refits.types import Assumption, Refusal
from tests.factories import at, make_event, make_fleet, make_machine, make_reading


@pytest.fixture(autouse=True)
def _only_what_capacity_reads(monkeypatch, only_analyses):
    only_analyses("forecast", "capacity")
    monkeypatch.setattr(simulation, "_MOST_YEARS", 40)


def demand(section):
    return section["inputs"]["scenario"]["demands"][section["inputs"]["fleet"]]


def rate_and_hours(section):
    return demand(section)["failure_rates"][0], demand(section)["repair"]["mean_hours"]


def capacity(fleet, as_of=date(2023, 12, 31)):
    report = build_report(fleet, as_of)
    return report["capacity"], {stated["code"]: stated for stated in report["assumptions"]}


def option(section, bays):
    return next(option for option in section["options"] if option["bays"] == bays)


def lone_machine(code="main", retired_on=None, **fields):
    fleet = make_fleet(code, **{"hours_per_day": 24} | fields)
    return make_machine(f"{code}-1", fleet, observed_from=at("2023-01-01"), retired_on=retired_on)


def first_ten_days(machine):
    return capacity(machine.fleet, date(2023, 1, 10))


def test_records_of_a_crowded_shop_give_the_true_queue(simulated):
    shop = Workshop.objects.create(code="shop", bays=1, bay_cost_per_hour=20)
    fleet = simulated(fields={"workshop": shop, "machines_required": 3, "downtime_cost_per_hour": 100}, bays=1)
    section, assumed = capacity(fleet)
    assert (section["recommended_bays"], section["rule"]) == (2, "cheapest_meeting_requirement")
    assert (section["current_bays"], [option["bays"] for option in section["options"]]) == (1, [1, 2, 3, 4])
    truth = workshop.finite_source(6, 2, 1 / 80, 1 / 10).machines_down
    assert option(section, 2)["machines_down"] == pytest.approx(truth, rel=0.12)
    assert option(section, 2)["cost_per_year"] == pytest.approx(8766 * (2 * 20 + truth * 100), rel=0.1)
    assert section["textbook"]["mm1"]["utilisation"] == pytest.approx(6 * 10 / 80, rel=0.15)
    assert (section["rate_source"], section["replay"]["agrees"]) == ("forecast", True)
    assert section["repairs_per_shift"] == pytest.approx(2 * 8 / 10, rel=0.1)
    assert not {"downtime_as_bay_time", "costs_not_weighed", "few_timed_repairs"} & set(assumed)


def test_downtime_in_place_of_repair_time_is_stated_in_both_languages(simulated):
    section, assumed = capacity(simulated(omit=("repair_hours", "repair_started_at"), bays=1))
    assert rate_and_hours(section)[1] > 15
    assert (section["repair_basis"], section["replay"]["reason"]) == ("downtime", "bays_not_set")
    assert "counted twice" in assumed["downtime_as_bay_time"]["text"]
    with translation.override("fa"):
        assert "دو بار" in assumption_text(Assumption.read(assumed["downtime_as_bay_time"]))


def test_with_todays_bays_known_the_wait_is_taken_out_of_downtime(simulated):
    shop = Workshop.objects.create(code="shop", bays=2, hours_per_day=8, day_start=time(8))
    truth = {"fields": {"workshop": shop}, "bays": 2, "shop": Shifts(8, 8), "days": 200}
    fleet = simulated(omit=("repair_hours", "repair_started_at"), **truth)
    section, assumed = capacity(fleet)
    fleet.workshop = None
    fleet.save()
    timed, _ = capacity(simulated("timed", **truth))
    assert rate_and_hours(section)[1] == pytest.approx(rate_and_hours(timed)[1], rel=0.001)
    assert (section["repair_basis"], timed["repair_basis"]) == ("downtime_less_waiting", "repair_time")
    assert "waiting_taken_from_downtime" in assumed


def test_records_that_cannot_have_come_from_todays_bays_are_left_whole_and_the_replay_disagrees(simulated):
    fields = {"workshop": Workshop.objects.create(code="shop", bays=1)}
    section, _ = capacity(simulated(fields=fields, omit=("repair_hours", "repair_started_at")))
    replay = section["replay"]
    assert (section["repair_basis"], replay["agrees"]) == ("downtime", False)
    assert replay["recorded_hours"] == pytest.approx(6 * 8760 * 10 / 90, rel=0.1)
    truth = workshop.finite_source(6, 1, 1 / 80, 1 / 10).machines_down
    assert replay["simulated_hours"] == pytest.approx(8760 * truth, rel=0.2)


def test_a_log_of_dates_counts_same_day_repairs_too(company):
    machine = lone_machine(hours_per_day=9, workshop=Workshop.objects.create(code="shop", bays=1))
    for day in range(1, 25, 2):
        make_event(machine, f"2023-01-{day:02}", f"2023-01-{day + (day % 4 == 1):02}", date_only=True)
    section, assumed = capacity(machine.fleet, date(2023, 1, 25))
    assert rate_and_hours(section)[1] == pytest.approx((9 + 3) / 2)
    assert assumed["dates_as_bay_time"]["details"] == {"jobs": 12}
    assert section["replay"]["reason"] == "downtime_not_recorded"


def test_a_repair_left_for_the_off_season_does_not_hold_a_bay_for_months(company):
    machine = lone_machine(season_start=date(2023, 1, 1), season_end=date(2023, 1, 31))
    make_event(machine, "2023-01-10", "2023-01-10 04:00")
    make_event(machine, "2023-01-31 16:00", "2023-04-01")
    make_event(machine, "2023-04-02", "2023-04-20", kind="overhaul")
    section, assumed = capacity(machine.fleet, date(2023, 4, 30))
    assert (rate_and_hours(section)[1], demand(section)["service"]) == (6, None)
    assert assumed["services_off_work_left_out"]["details"] == {"jobs": 1}


def test_planned_hours_set_a_months_load(simulated):
    fleet = simulated(days=360)
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 3, 1), hours=0)
    PlannedHours.objects.create(fleet=fleet, month=date(2024, 4, 1), hours=6 * 720 * 80 / 90 / 2)
    _, february, march, april, *_ = capacity(fleet)[0]["months"]
    assert (march["working"], march["machines_down"], march["bays"]) == (False, None, 1)
    assert april["failures_per_working_hour"] == pytest.approx(february["failures_per_working_hour"] / 2, rel=0.1)


def test_services_take_bays_and_other_stops_do_not(company):
    machine = lone_machine()
    make_event(machine, "2023-01-02 00:00", "2023-01-02 10:00", repair_hours=6)
    make_event(machine, "2023-01-04 00:00", "2023-01-04 02:00", repair_hours=2, kind="service")
    make_event(machine, "2023-01-06 00:00", "2023-01-07 04:00", kind="other")
    section, assumed = first_ten_days(machine)
    assert rate_and_hours(section) == pytest.approx((1 / 200, 6))
    assert (demand(section)["service_rates"][0], demand(section)["service"]["mean_hours"]) == pytest.approx(
        (1 / 200, 2)
    )
    assert {"other_stops_take_no_bay", "bays_from_past_rate"} <= set(assumed)
    assert (section["recommended_bays"], assumed["few_timed_repairs"]["details"]) == (1, {"repairs": 1, "more": 9})


@pytest.mark.parametrize(("repair_hours", "job_hours"), [(3, 6), (None, 10)])
def test_orders_of_one_stoppage_are_one_job(company, repair_hours, job_hours):
    machine = lone_machine()
    for returned in ("2023-01-02 08:00", "2023-01-02 10:00"):
        make_event(machine, "2023-01-02", returned, repair_hours=repair_hours)
    section, _ = first_ten_days(machine)
    assert rate_and_hours(section) == pytest.approx((1 / 230, job_hours))


def test_nights_in_a_closed_shop_are_not_repair_time(company):
    machine = lone_machine(workshop=Workshop.objects.create(code="shop", hours_per_day=8, day_start=time(8)))
    make_event(machine, "2023-01-02 14:00", "2023-01-03 09:00")
    assert rate_and_hours(first_ten_days(machine)[0])[1] == 3


def test_a_machine_that_runs_half_its_shift_is_not_taken_to_run_all_of_it(company):
    machine = lone_machine()
    make_reading(machine, "2023-01-01", 0)
    make_reading(machine, "2023-01-10 23:00", 115)
    make_event(machine, "2023-01-02", "2023-01-02 10:00")
    assert rate_and_hours(first_ten_days(machine)[0])[0] == pytest.approx(1 / 230)


def test_idle_months_cost_no_downtime(simulated):
    shop = Workshop.objects.create(code="shop", bay_cost_per_hour=0)
    fleet = simulated(
        fields={"workshop": shop, "downtime_cost_per_hour": 1},
        work=Shifts(months=[1, 2, 3, 10, 11, 12]),
        omit=["meter_hours"],
        days=731,
    )
    section, _ = capacity(fleet, date(2024, 12, 31))
    assert rate_and_hours(section)[0] == pytest.approx(1 / 80, rel=0.15)
    first = section["options"][0]
    assert [month["working"] for month in section["months"]][4:8] == [False] * 4
    assert first["cost_per_year"] / first["machines_down"] == pytest.approx(182 * 24, rel=0.05)


def test_fleets_that_share_a_workshop_get_the_same_bays_and_more_than_alone(simulated):
    shop = Workshop.objects.create(code="shop")
    ours = simulated("ours", {"workshop": shop}, days=120)
    alone, _ = capacity(ours)
    theirs = simulated("theirs", {"workshop": shop}, days=120, machines=14, seed=1)
    lone_machine("new", workshop=shop)
    section, assumed = capacity(ours)
    other, _ = capacity(theirs)
    assert other["recommended_bays"] == section["recommended_bays"] > alone["recommended_bays"]
    assert (other["inputs"]["scenario"], other["best_share"]) == (section["inputs"]["scenario"], section["best_share"])
    assert (section["shared_with"], section["machines"]) == (["theirs"], 6)
    assert assumed["fleets_left_out_of_queue"]["details"] == {"fleets": ["new"]}


def test_a_requirement_beyond_any_number_of_bays_asks_for_spare_machines(simulated):
    section, _ = capacity(simulated(fields={"machines_required": 6}, days=120))
    assert (section["status"], section["requirement_met"]) == ("ok", False)
    assert section["shortfall"]["spare_machines"] in (2, 3)


def test_services_of_unknown_length_are_left_out_and_named(company):
    machine = lone_machine()
    make_event(machine, "2023-01-02", "2023-01-02 10:00")
    make_event(machine, "2023-01-04", kind="service", return_unknown=True)
    section, assumed = first_ten_days(machine)
    assert (rate_and_hours(section)[1], assumed["untimed_services_left_out"]["details"]) == (10, {"jobs": 1})


@pytest.mark.parametrize("stop", [{"date_only": True, "return_unknown": True}, {}, {"returned": "2023-01-02"}])
def test_without_repair_times_the_reason_says_what_to_record(company, stop):
    machine = lone_machine()
    make_event(machine, "2023-01-02", **stop)
    section, assumed = first_ten_days(machine)
    assert (section["status"], section["reason"]) == ("not_enough_data", "no_repair_times")
    assert "Record the repair hours" in reason_text(Refusal.read(section))
    assert "simulated_shop" not in assumed


def test_a_fleet_with_no_failures_or_no_machines_gets_a_reason(company):
    assert first_ten_days(lone_machine())[0]["reason"] == "no_failures"
    assert capacity(make_fleet("empty"))[0]["reason"] == "no_machines_in_service"
    retired = lone_machine("old", retired_on=date(2023, 1, 5))
    make_event(retired, "2023-01-02", "2023-01-02 10:00")
    assert first_ten_days(retired)[0]["reason"] == "no_machines_in_service"


def test_failures_minutes_apart_and_nothing_else_give_no_rate(company):
    machine = make_machine(fleet=make_fleet(hours_per_day=24))
    make_event(machine, "2023-01-02 08:00", "2023-01-02 09:00")
    make_event(machine, "2023-01-02 09:01", "2023-01-02 10:00")
    assert capacity(machine.fleet)[0]["reason"] == "no_working_time"


def test_a_rate_that_has_doubled_is_planned_for_at_its_new_level(simulated):
    """Every other failure of the first year is removed, so the past rate is three quarters of the true one."""
    fleet = simulated(days=730, mean_repair_hours=2, omit=["meter_hours"])
    first_year = Event.objects.filter(stopped_at__lt=at("2024-01-01")).values_list("pk", flat=True)
    Event.objects.filter(pk__in=list(first_year)[::2]).delete()
    section, _ = capacity(fleet, date(2024, 12, 30))
    assert option(section, 3)["machines_down"] == pytest.approx(6 * 2 / 82, rel=0.12)


def test_a_busy_season_in_the_records_sets_the_bays_for_the_year(simulated):
    """Three in four failures are removed from January to September."""
    fleet = simulated(machines=12, days=730, mean_repair_hours=6, fields={"machines_required": 9}, omit=["meter_hours"])
    quiet = list(Event.objects.filter(stopped_at__month__lte=9).order_by("pk").values_list("pk", flat=True))
    Event.objects.filter(pk__in=set(quiet) - set(quiet[::4])).delete()
    section, _ = capacity(fleet, date(2024, 12, 30))
    assert [month["bays"] for month in section["months"]] == [1] * 9 + [2] * 3
    assert section["recommended_bays"] == 2
    rates = [month["failures_per_working_hour"] for month in section["months"]]
    assert (sum(rates[:9]) / 9, sum(rates[9:]) / 3) == pytest.approx((1 / 320, 1 / 80), rel=0.12)


def test_the_sugarcane_log_gets_a_number_of_bays(company, shared_data):
    log = pd.read_csv(shared_data / "sugarcane_stoppages.csv", sep=";", encoding="cp1252")
    fleet = make_fleet(hours_per_day=24, workshop=Workshop.objects.create(code="shop", bays=1))
    machines = {code: make_machine(str(code), fleet) for code in log["VEICULO"].unique()}
    Event.objects.bulk_create(
        Event(
            company=company,
            machine=machines[row.VEICULO],
            kind={"Revisão": "service", "Aguardando": "other"}.get(row.PROBLEMA, "failure"),
            stopped_at=pd.to_datetime(row.INICIO_PARADA, dayfirst=True, utc=True),
            returned_at=pd.to_datetime(row.TERMINO_PARADA, dayfirst=True, utc=True),
        )
        for row in log.itertuples()
    )
    report = build_report(fleet)
    section = report["capacity"]
    assert (section["recommended_bays"], section["rule"]) == (2, "short_wait")
    assert {"downtime_as_bay_time", "idle_months_recur"} <= {stated["code"] for stated in report["assumptions"]}
    starts = [month["start"] for month in section["months"]]
    assert (starts[0], starts) == ("2017-10-01", [period["start"] for period in report["forecast"]["periods"]])
    # With a bay for each of the two machines, the queue must give back the availability that was recorded.
    availability = report["kpis"]["availability"]
    assert option(section, 2)["machines_down"] == pytest.approx(2 * (1 - availability), rel=0.2)
