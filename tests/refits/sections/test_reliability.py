from datetime import date

import numpy as np
import pytest

from analytics.synthetic import Shifts
from maintenance.refits.messages import reason_text
from maintenance.refits.report import build_report
from tests.factories import at, make_event, make_fleet, make_machine


def small_fleet(*failure_days):
    fleet = make_fleet(hours_per_day=24)
    machine = make_machine("T-1", fleet, observed_from=at("2023-01-01"))
    make_machine("T-2", fleet, observed_from=at("2023-01-01"))
    for day in failure_days:
        make_event(machine, f"2023-01-{day:02}", f"2023-01-{day:02}")
    return build_report(fleet, date(2023, 1, 10))


def test_wear_out_is_recovered_in_operating_hours(simulated):
    fleet = simulated(fields={"hours_per_day": 16}, shape=2, scale_hours=60, work=Shifts(16, start_hour=8), bays=2)
    report = build_report(fleet, date(2023, 12, 31))
    section = report["reliability"]
    assert (section["route"], [fit["model"] for fit in section["candidates"]]) == (
        "renewal",
        ["weibull", "exponential"],
    )
    assert section["parameters"] == pytest.approx({"shape": 2, "scale": 60}, rel=0.08)
    curve = {name: np.array(values) for name, values in section["curve"].items()}
    assert curve["reliability"] == pytest.approx(np.exp(-((curve["hours"] / 60) ** 2)), abs=0.04)
    assert ((curve["low"] < curve["reliability"]) & (curve["reliability"] < curve["high"]))[1:].all()
    assert "trend_not_tested" in {stated["code"] for stated in report["assumptions"]}


def test_time_since_the_last_failure_and_machines_that_never_failed_count(company):
    section = small_fleet(2, 5, 9)["reliability"]
    assert (section["failures"], section["censored"]) == (3, 2)
    assert (section["model"], section["parameters"]) == ("exponential", {"scale": pytest.approx(2 * 240 / 3)})


@pytest.mark.parametrize(("days", "advice"), [((), "No failure is recorded"), ((2, 5), "the records have 2")])
def test_too_few_failures_give_a_reason_and_no_curve(company, days, advice):
    section = small_fleet(*days)["reliability"]
    assert section["status"] == "not_enough_data"
    assert advice in reason_text(section)
