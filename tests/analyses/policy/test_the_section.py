from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest
from django.utils import translation

from maintenance.operations import text
from maintenance.records.models import Event, Subsystem
from maintenance.refits.report import Report, build_report
from maintenance.reports.rendering import section_html
from tests.factories import at, make_event, make_fleet, make_machine, make_reading
from tests.results import report_of

START = at("2021-01-01")


@pytest.fixture(autouse=True)
def _only_what_policies_need(only_analyses):
    only_analyses("forecast", "policy")


def machines(count, **fields):
    fleet = make_fleet(hours_per_day=24)
    return [make_machine(f"M{number}", fleet, observed_from=START, **fields) for number in range(count)]


def record(machine, hours, **fields):
    """Stops of no length, so that clock hours are operating hours."""
    costs = np.broadcast_to(fields.pop("cost", None), len(hours)).tolist()
    times = [START + timedelta(hours=each) for each in hours]
    Event.objects.bulk_create(
        Event(company=machine.company, machine=machine, stopped_at=time, returned_at=time, cost=cost, **fields)
        for time, cost in zip(times, costs, strict=True)
    )


def renewals(rng, shape, scale, hours=26_000):
    times = np.cumsum(scale * rng.weibull(shape, int(3 * hours / scale)))
    return times[times < hours]


def policy(machine):
    report = build_report(machine.fleet, date(2023, 12, 20))
    for language in ("en", "fa"):
        with translation.override(language):
            assert "None" not in section_html("policy", Report.read(report))
    assert "nan" not in text.render([report], as_json=False).split()
    return report["policy"]


def by(part, key):
    return {row[key]: row for row in part["rows"]}


def test_a_part_that_wears_out_gets_its_interval_and_one_that_does_not_runs_to_failure(company):
    rng, fleet = np.random.default_rng(0), machines(12)
    belt, wiring, pump, axle = (Subsystem.objects.create(code=name) for name in ("belt", "wiring", "pump", "axle"))
    for machine in fleet:
        record(machine, renewals(rng, 2.5, 1000), subsystem=belt, cost=500)
        record(machine, renewals(rng, 0.9, 1000), subsystem=wiring, cost=500)
        record(machine, renewals(rng, 2.5, 1000), subsystem=pump, cost=500)
    record(fleet[0], [25_990], subsystem=belt, kind="service", cost=100)
    record(fleet[0], [100, 900, 4000], subsystem=axle)
    rows = by(policy(fleet[0])["service_intervals"], "subsystem")
    assert rows["belt"]["verdict"] == "service"
    assert rows["belt"]["interval_hours"] == pytest.approx(493.05, rel=0.08)
    assert (rows["wiring"]["verdict"], rows["wiring"]["because"]) == ("run_to_failure", "no_wear_out")
    assert by({"rows": rows["pump"]["by_cost_ratio"]}, "ratio")[5]["interval_hours"] == pytest.approx(493.05, rel=0.08)
    assert (rows["axle"]["verdict"], rows["axle"]["failures"]) == ("too_few_failures", 2)


def test_replacement_ages_follow_the_costs_and_the_price(company):
    old, young, unpriced, steady = machines(4, purchase_price=Decimal(400_000))
    young.purchase_price, unpriced.purchase_price, steady.model = Decimal(1_600_000), None, "other"
    edges = np.linspace(0, 26_000, 201)
    middles = (edges[1:] + edges[:-1]) / 2
    for machine in (old, young, unpriced, steady):
        machine.save()
        make_reading(machine, "2021-01-01", 0)
        record(machine, middles, cost=100 if machine is steady else np.diff(edges**2 / 1000).round(2))
    rows = by(policy(old)["replacement"], "machine")
    assert [rows[f"M{n}"]["verdict"] for n in range(4)] == ["replace_now", "replace_later", "needs_price", "keep"]
    assert rows["M0"]["replace_at_hours"] == pytest.approx(20_000, rel=0.02)  # √(400,000 ÷ 0.001)
    assert rows["M1"]["replace_at_hours"] == pytest.approx(40_000, rel=0.02)


def test_spares_cover_the_true_count_and_split_the_forecast(company):
    rng, fleet = np.random.default_rng(1), machines(5)
    belt, pump = (Subsystem.objects.create(code=name) for name in ("belt", "pump"))
    for machine in fleet:
        record(machine, renewals(rng, 1, 300), subsystem=belt)
        record(machine, renewals(rng, 1, 3000), subsystem=pump)
    section = policy(fleet[0])
    rows = by(section["spares"], "subsystem")
    # A year's true means are 146 and 14.6, whose Poisson 95% points are 166 and 21.
    assert rows["belt"]["expected"] == pytest.approx(146, rel=0.15)
    assert 160 <= rows["belt"]["stock"] <= 215
    assert 17 <= rows["pump"]["stock"] <= 32
    assert sum(row["expected"] for row in rows.values()) == pytest.approx(section["spares"]["expected_failures"])
    assert section["replacement"]["reason"] == "no_repair_costs"


def test_one_failure_gets_reasons_and_the_count_still_needed(company):
    (machine,) = machines(1)
    make_event(machine, "2023-12-01", "2023-12-02")
    section = policy(machine)
    assert section["spares"]["reason"] == "spares_need_forecast"
    assert "More needed: 10." in section_html("policy", report_of(policy=section))
