from datetime import date

import numpy as np
import pytest

from analytics.synthetic import Shifts, combines
from maintenance.analyses.reliability.build import fleet as fleet_parts
from maintenance.operations.demo.records import store
from maintenance.records.models import Event, Fleet, Machine, Operator, PlannedHours, Subsystem
from maintenance.refits.kpi_groups import side_by_side
from maintenance.refits.messages import reason_text
from maintenance.refits.report import build_report
from maintenance.refits.types import Refusal
from tests.factories import at, make_event, make_fleet, make_machine

YEAR_END = date(2023, 12, 31)


@pytest.fixture(autouse=True)
def _only_reliability(only_analyses):
    only_analyses("reliability")


def small_fleet(*failure_days, still_open=None):
    fleet = make_fleet(hours_per_day=24)
    machine = make_machine("T-1", fleet, observed_from=at("2023-01-01"))
    other = make_machine("T-2", fleet, observed_from=at("2023-01-01"))
    for day in failure_days:
        make_event(machine, f"2023-01-{day:02}", f"2023-01-{day:02} {day if still_open else 0:02}:00")
    if still_open:
        make_event(other, still_open)
    return build_report(fleet, date(2023, 1, 10))["reliability"]


def test_wear_out_and_repair_times_are_recovered_in_operating_hours(simulated):
    fleet = simulated(fields={"hours_per_day": 16}, shape=2, scale_hours=60, work=Shifts(16, start_hour=8), bays=2)
    section = build_report(fleet, YEAR_END)["reliability"]
    assert (section["route"], section["stage"]) == ("renewal", "wear_out")
    assert (section["weibull"]["shape"], section["weibull"]["scale"]) == pytest.approx((2, 60), rel=0.08)
    curve = {name: np.array(values) for name, values in section["curve"].items()}
    assert curve["reliability"] == pytest.approx(np.exp(-((curve["hours"] / 60) ** 2)), abs=0.04)
    assert ((curve["low"] <= curve["reliability"]) & (curve["reliability"] <= curve["high"])).all()
    repairs = section["repair_times"]
    assert (repairs["model"], repairs["basis"]) == ("lognormal", "repair_hours")
    assert (repairs["mean_hours"], repairs["cv"]) == pytest.approx((10, 1), rel=0.2)


def test_the_machine_that_fails_most_is_first_and_stands_out(simulated, only_analyses):
    only_analyses("reliability", "hazards")
    fleet = simulated(scale_hours=[150, 150, 60, 150, 150, 150], first_meter_hours=[0, 8000, 9000, 9000, 9500, 20000])
    Machine.objects.filter(code="main-2").update(model="Lemon")
    report = build_report(fleet, YEAR_END)
    section = report["reliability"]
    rows = section["machines"]["rows"]
    assert [(row["machine"], row["rank"]) for row in rows if row["stands_out"] == "worse"] == [("main-2", 1)]
    assert rows[0]["first_age_hours"] == 9000
    assert {row["group"]: row["mtbf_hours"] for row in section["models"]["rows"]} == pytest.approx(
        {"": 150, "Lemon": 60}, rel=0.2
    )
    assert [(row["group"], row["machines"]) for row in section["age_groups"]["rows"]] == [
        ("new", 1),
        ("middle", 4),
        ("old", 1),
    ]
    assert section["left_out"] == 5
    assert "first_interval_left_out" in {stated["code"] for stated in report["assumptions"]}


def test_each_subsystem_of_the_combines_is_recovered_and_a_season_is_like_the_last(company):
    rng = np.random.default_rng(0)
    history = combines.study_combines(rng, start=at("2023-01-01"), days=365)
    fleet = make_fleet(hours_per_day=12, days_per_week=7, season_start=date(2023, 5, 1), season_end=date(2023, 9, 30))
    Operator.objects.create(code="OP")
    store(
        rng, history, [Machine(code=f"C-{number}", fleet=fleet) for number in range(12)], history.end, cost_per_hour=40
    )

    part = build_report(fleet, date(2024, 1, 1))["reliability"]["subsystems"]

    downtimes = {row["subsystem"]: row["downtime_hours"] for row in part["rows"]}
    assert list(downtimes) == sorted(combines.SUBSYSTEMS, key=downtimes.get, reverse=True)
    assert part["season_hours"] == pytest.approx(sum(history.operating_hours), rel=0.02)
    for row in part["rows"]:
        for severity, (shape, scale) in combines.SUBSYSTEMS[row["subsystem"]].items():
            fit = row["fits"][severity]
            assert (fit["shape"], fit["scale"]) == pytest.approx((shape, scale), rel=0.3)
            assert fit["rank_regression"]["shape"] == pytest.approx(shape, rel=0.3)
        assert row["season"]["low"] < row["failures"] < row["season"]["p95"] <= row["season"]["high"]
        assert row["fits"]["major"]["failures"] == pytest.approx(row["major_failures"], abs=12)
    assert part["series"]["simulated"] == pytest.approx(part["series"]["reliability"], abs=0.02)


def test_the_subsystems_season_is_the_forecasts_with_its_planned_hours(simulated, only_analyses):
    only_analyses("forecast", "reliability")
    fleet = simulated(machines=3)
    Event.objects.update(subsystem=Subsystem.objects.create(code="Engine"))
    for month in range(1, 7):
        PlannedHours.objects.create(fleet=fleet, month=date(2024, month, 1), hours=0)
    report = build_report(fleet, YEAR_END)
    part, total = report["reliability"]["subsystems"], report["forecast"]["total"]
    assert part["season_hours"] == pytest.approx(total["operating_hours"])
    assert part["season_hours"] == pytest.approx(report["kpis"]["operating_hours"] / 2, rel=0.1)
    assert part["season"]["expected"] == pytest.approx(total["failures"], rel=0.03)
    assert (part["season"]["low"], part["season"]["high"]) == pytest.approx(
        (total["low_95"], total["high_95"]), rel=0.1
    )


def test_a_stray_record_long_after_the_rest_does_not_empty_the_coming_season(simulated):
    fleet = simulated(machines=2, omit={"meter_hours"}, mean_repair_hours=1)
    Event.objects.update(subsystem=Subsystem.objects.create(code="Engine"))
    for machine in Machine.objects.all():
        make_event(machine, "2025-03-01", "2025-03-01 01:00")
    part = build_report(fleet, date(2025, 3, 1))["reliability"]["subsystems"]
    assert part["season_hours"] == pytest.approx(2 * 8760 * 12 / 26, rel=0.1)


def test_time_since_the_last_failure_and_machines_that_never_failed_count(company):
    section = small_fleet(2, 5, 9)
    assert (section["failures"], section["censored"]) == (3, 2)
    assert (section["model"], section["parameters"]) == ("exponential", {"scale": pytest.approx(2 * 240 / 3)})
    lasting = section["k_of_n"]
    assert lasting["rows"][0]["chance"] == pytest.approx(np.exp(-2 * np.array(lasting["hours"]) / 160), abs=1e-4)


def test_an_open_repair_is_censored_and_stays_out_of_the_mean(company):
    repairs = small_fleet(2, 4, 6, still_open="2023-01-10 12:00")["repair_times"]
    assert (repairs["repairs"], repairs["censored"], repairs["mean_hours"]) == (3, 1, 4)
    assert repairs["parameters"] == pytest.approx({"scale": (2 + 4 + 6 + 12) / 3})


@pytest.mark.parametrize(
    ("days", "advice"),
    [((), "No failure is recorded"), ((2,), "between 86 and 19,000 h"), ((2, 5), "the records have 2")],
)
def test_too_few_failures_give_a_reason_and_no_curve(company, days, advice):
    section = small_fleet(*days)
    assert section["status"] == "not_enough_data"
    assert advice in reason_text(Refusal.read(section))


def test_a_part_that_breaks_leaves_the_others(company, monkeypatch):
    monkeypatch.setattr(fleet_parts, "_mean_cumulative", lambda *_: 1 / 0)
    section = small_fleet(2, 5, 9)
    assert [section["mean_cumulative"]["status"], section["status"], section["k_of_n"]["status"]] == [
        "failed",
        "ok",
        "ok",
    ]


def test_a_machine_that_never_failed_has_the_bound_that_its_kpis_have(company):
    """168 hours with no failure: 168 ÷ ln 20."""
    rows = small_fleet(2, 4, 5, 8)["machines"]["rows"]
    [_failing, (_labels, kpis)] = side_by_side(Fleet.objects.all(), ["machine"])
    assert kpis.mtbf_low_hours == pytest.approx(56.08, abs=0.01)
    assert rows[1]["mtbf_interval"] == [pytest.approx(rows[1]["operating_hours"] / 168 * kpis.mtbf_low_hours), None]
