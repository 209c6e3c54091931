"""Whether machines age, whether one stands out, and what a repair undoes: each has one answer in a report."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from analytics.errors import NotEnoughData
from analytics.hazards.choice import choose
from analytics.hazards.rows import Covariate
from analytics.hazards.subject import of_intervals
from analytics.recurrence import Histories, choose_route
from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.forecast.words.ageing import age_trends, fitted_curves
from maintenance.analyses.reliability.result import Reliability
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.operations import text
from maintenance.records.models import Fleet, Subsystem
from maintenance.refits.report import build_report, table_report
from maintenance.refits.running import refit_now
from tests.factories import make_event, make_fleet, make_machine
from tests.results import made_up, report_of
from tests.undated import intervals

NOBODY, SOMEBODY = "No machine stands out", "Failing more often than chance explains|fail more than their conditions"


def said(report):
    return " ".join(text.render([report], as_json=False).split())


def from_table(hours_by_machine):
    machines = [str(name) for name, hours in enumerate(hours_by_machine) for _ in hours]
    hours = np.concatenate(hours_by_machine).tolist()
    return table_report("log", intervals(machines, hours, [True] * len(hours)))


def test_both_sections_name_the_same_machines_in_fleets_near_the_edge_of_chance():
    rng, named = np.random.default_rng(0), []
    for _ in range(12):
        report = from_table([rng.exponential(100 / pace, round(7 * pace)) for pace in (3, 2.2, 1, 1, 1, 1, 0.7)])
        ranked, frail = report["reliability"]["machines"], report["hazards"]["frailties"]
        assert {row["machine"]: row["stands_out"] for row in ranked["rows"]} == {
            row["machine"]: row["stands_out"] for row in frail["rows"]
        }
        named.append(bool(re.search(SOMEBODY, said(report))))
        assert not (named[-1] and NOBODY in said(report))
    assert any(named) and not all(named)


def test_too_few_failures_name_no_machine_and_clear_none():
    words = said(from_table([[5, 9, 4, 7, 6, 8], [400]]))
    assert "cannot yet say whether any machine stands out" in words and NOBODY not in words


def test_machines_that_change_with_age_are_not_said_to_be_as_good_as_new():
    for hours in (np.arange(300, 6000, 280), np.arange(6000, 300, -280)):
        report = from_table([hours])
        assert report["reliability"]["ageing"] == ("improving" if hours[0] < hours[-1] else "worsening")
        assert "as good as new" not in said(report)
        assert said(report).count("as old as it was") <= 1


def test_machines_that_wear_between_repairs_and_do_not_age_are_renewed_by_them():
    report = from_table(100 * np.random.default_rng(0).weibull(3, (4, 60)))["reliability"]
    assert (report["ageing"], report["stage"]) == (None, "wear_out")
    assert report["repair_undoes"] in ("all", "part") and report["imperfect_repair"]["age_kept"] < 0.1


def test_regular_failures_that_take_turns_seldom_pass_for_a_change_with_age():
    """Each machine's first gap is only the end of one, so it is short. Taken as whole, it makes every fleet improve."""
    rng, trends, effects = np.random.default_rng(0), [], []
    for _ in range(60):
        days = 5 * np.arange(32) + rng.uniform(0, 5, 32)
        hours = 8 * np.concatenate([np.diff([0, *days[machine::8], 161]) for machine in range(8)])
        machines, failed = np.repeat(np.arange(8), 5), np.tile([True] * 4 + [False], 8)
        histories = Histories.of(machines, hours, failed)
        assert choose_route(histories).name == "power_law"
        trends.append(choose_route(histories, used_before=np.ones(8, dtype=bool)).name == "power_law")
        rows = of_intervals(machines.astype(str).tolist(), hours, failed, {}, by_age=False).rows
        age = Covariate("machine_age", rows.repaired_age / 1000, source="derived")
        with suppress(NotEnoughData):
            effects.append(bool(choose(replace(rows, covariates=[age])).kept))
    assert np.mean(trends) <= 0.1
    assert len(effects) >= 50 and np.mean(effects) <= 0.1


def test_the_log_of_two_rows_filled_in_later_shows_no_ageing_without_them(company, shared_data, tmp_path):
    header, _one, _two, *rows = (shared_data.parent / "cases/two-rows-filled-in-later.csv").read_text().splitlines()
    (log := tmp_path / "log.csv").write_text("\n".join([header, *rows]))
    import_path(log, company.code, Options())
    report = build_report(Fleet.objects.get())
    assert (report["reliability"]["ageing"], report["hazards"]["effects"]) == (None, [])
    assert "no clear change with age" in said(report) and not re.search("less often|less frequent", said(report))


@pytest.mark.parametrize(
    ("older_fail_more", "interval", "words"),
    [
        (True, [1e-5, 3e-5], "All machines: the rate rises by 2.0% with every 1,000 hours."),
        (True, [-1e-5, 5e-5], "Older machines fail more often. All machines: the curve cannot say how fast"),
        (False, [1e-5, 3e-5], "Older machines fail less often. All machines: the curve cannot say how fast"),
        (None, [1e-5, 3e-5], "All machines: the records show no clear change with age. The curve's slope can"),
    ],
)
def test_the_curve_against_age_says_how_fast_and_never_whether(older_fail_more, interval, words):
    group = {"status": "ok", "a1_interval": interval, "change_per_1000_hours": 0.02}
    ageing = made_up(Forecast, ageing={"status": "ok", "groups": [group]}).ageing
    report = report_of(reliability=made_up(Reliability, older_fail_more=older_fail_more))
    assert age_trends(fitted_curves(ageing), report).startswith(words)


def test_every_count_of_failures_says_whether_it_is_of_orders_or_of_stoppages(client_as):
    fleet, rng = make_fleet(), np.random.default_rng(0)
    hose = Subsystem.objects.create(code="Hose")
    for machine in (make_machine("T-1", fleet), make_machine("T-2", fleet)):
        for day in rng.choice(300, 15, replace=False).tolist():
            when = date(2024, 1, 1) + timedelta(days=day)
            for subsystem in (None, hose):
                make_event(machine, f"{when} 09:00", f"{when} 11:00", subsystem=subsystem)
    refit_now(fleet)
    viewer = client_as("viewer")
    page = viewer.get("/fleets/main/report/").text
    assert "So far, 60 orders have made 30 stoppages." in page
    labels = set(re.findall(r"<(?:dt|th scope=.col.[^>]*)>(Failures[^<]*)<", page + viewer.get("/").text))
    assert {"Failures (orders)", "Failures (stoppages)", "Failures in twelve months (stoppages)"} <= labels
    assert all(label.endswith(("(orders)", "(stoppages)")) for label in labels), labels
