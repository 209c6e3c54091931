import re
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest
from django.utils import translation

from maintenance.operations import text
from maintenance.records.models import Event, PriceIndex, Subsystem
from maintenance.records.models.job_cards import Part, PartUse
from maintenance.refits.report import Report, build_report, fingerprint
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


def test_only_a_part_that_repairs_replace_is_renewed_and_only_its_own_service_prices_that(company):
    rng, fleet = np.random.default_rng(0), machines(3)
    drive, engine, cab = (Subsystem.objects.create(code=name) for name in ("drive", "engine", "cab"))
    for subsystem in (drive, engine, cab):
        for machine in fleet:
            record(machine, renewals(rng, 2.5, 1000), subsystem=subsystem, cost=500)
        record(fleet[0], [25_990], subsystem=subsystem, kind="service", cost=100)
    stops = Event.objects.all()
    used = {"belt": stops.filter(subsystem=drive), "fan": stops.filter(subsystem=cab, kind="failure"), "rags": stops}
    for code, its_stops in used.items():
        part = Part.objects.create(code=code)
        PartUse.objects.bulk_create(PartUse(company=company, event=stop, part=part) for stop in its_stops)
    report = build_report(fleet[0].fleet, date(2023, 12, 20))
    said = " ".join(text.render([report], as_json=False).split())
    assert re.search(r"drive: Renew belt every \d+ h: \d+% cheaper", said)
    assert re.search(r"cab: Renew fan every [\d,]+ h if a failure costs", said)
    assert re.search(r"engine: Inspect or service it about every \d+ h\. [^\d]", said)
    assert by(report["policy"]["service_intervals"], "subsystem")["engine"]["saving"] > 0


def test_a_whole_machine_is_never_renewed(company):
    rng, fleet = np.random.default_rng(0), machines(3)
    for machine in fleet:
        record(machine, renewals(rng, 2.5, 1000))
    page = section_html("policy", report_of(policy=policy(fleet[0])))
    assert "Inspect or service it every" in page and "renew" not in page.lower()


def test_replacement_ages_follow_the_costs_and_the_price(company):
    old, young, unpriced, steady = machines(4, purchase_price=Decimal(400_000))
    old.fleet.company.inflation_percent = 0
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


def tractor_without_wear():
    """Each hour costs 1 in the money of the last day, and prices rise by 35% a year."""
    (tractor,) = machines(1, purchase_price=Decimal(5000), purchased_on=START.date())
    make_reading(tractor, "2021-01-01", 0)
    hours = np.arange(65.0, 26_000, 130)
    record(tractor, hours, cost=(130 * 1.35 ** ((hours - 26_016) / 8766)).round(2))
    return tractor


def test_rising_prices_without_wear_ask_for_the_inflation_and_then_keep_the_tractor(company):
    tractor = tractor_without_wear()
    (asked,) = policy(tractor)["replacement"]["rows"]
    assert (asked["verdict"], asked["replace_at_hours"]) == ("needs_inflation", None)
    tractor.fleet.company.inflation_percent = 35
    (kept,) = policy(tractor)["replacement"]["rows"]
    assert (kept["verdict"], kept["recorded_cost"]) == ("keep", asked["recorded_cost"])
    assert (kept["exponent"], kept["cost_today"]) == pytest.approx((1, 26_000), rel=0.01)


def test_a_price_index_brings_costs_to_today_and_leaves_the_kpis_as_recorded(company, only_analyses):
    only_analyses("reliability", "policy")
    (tractor,) = machines(1)
    record(tractor, [100, 900, 9000, 20_000], cost=100, subsystem=Subsystem.objects.create(code="belt"))
    for year, index in ((2021, 100), (2022, 150), (2023, 300), (2024, 900)):
        PriceIndex.objects.create(starts_on=date(year, 1, 1), index=index)
    report = build_report(tractor.fleet, date(2023, 12, 20))
    assert (report["kpis"]["cost"], report["reliability"]["subsystems"]["rows"][0]["cost"]) == (
        400,
        300 + 300 + 200 + 100,
    )
    assert report["policy"]["replacement"]["rows"][0]["cost_today"] == 900
    assert "todays_money" in {stated["code"] for stated in report["assumptions"]}
    assert "Cost in today&#x27;s money" in section_html("policy", Report.read(report))
    assert "The analyses bring repair costs" in section_html("policy", Report.read(report))
    assert "price_index_falls_short" not in {stated["code"] for stated in report["assumptions"]}


def test_one_row_of_an_index_does_not_pass_for_steady_prices(company):
    tractor = tractor_without_wear()
    PriceIndex.objects.create(starts_on=date(2023, 12, 1), index=100)
    assert policy(tractor)["replacement"]["rows"][0]["verdict"] == "needs_inflation"


@pytest.mark.parametrize("year", [2021, 2023])
def test_an_index_that_starts_late_or_ends_early_says_so_until_a_rate_fills_the_gap(company, year):
    tractor = tractor_without_wear()
    for month, index in ((1, 100), (7, 116)):
        PriceIndex.objects.create(starts_on=date(year, month, 1), index=index)
    for tractor.fleet.company.inflation_percent, said in ((None, True), (35, False)):
        page = section_html("policy", Report.read(build_report(tractor.fleet, date(2023, 12, 20))))
        assert ("does not cover the whole time" in page) == said


def test_an_owner_enters_the_inflation_in_the_settings_and_the_fleets_are_fitted_again(company, client_as):
    fleet = make_fleet()
    before = fingerprint(fleet)
    form = {"name": "Acme", "code": "acme", "time_zone": "UTC", "calendar": "gregorian", "inflation_percent": "۳۵٫۵"}
    client_as("owner").post(f"/admin/accounts/company/{company.pk}/change/", form)
    company.refresh_from_db()
    fleet.refresh_from_db()
    assert company.inflation_percent == 35.5 and fingerprint(fleet) != before
