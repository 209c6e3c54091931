from datetime import date, timedelta
from decimal import Decimal

import pytest

from maintenance.analyses.policy.shelf import advise, shelf_lever
from maintenance.operations import text
from maintenance.records.models import Event
from maintenance.records.models.job_cards import Hold, Part, PartUse
from maintenance.refits.context import Context
from maintenance.refits.inputs import resolve_as_of
from maintenance.refits.report import Report, build_report
from maintenance.reports.rendering import section_html
from tests.factories import at, make_fleet, make_machine

START, LAST_DAY = at("2022-01-01"), date(2023, 12, 31)


@pytest.fixture(autouse=True)
def _only_what_policies_need(only_analyses):
    only_analyses("forecast", "policy")


def fleet_of_stops(code="F", **fields):
    """A failure every five days for two years, on each of ten machines in turn. Each lasts for eleven days."""
    fleet = make_fleet(code, hours_per_day=24, days_per_week=7, **fields)
    machines = [make_machine(f"{code}{number}", fleet, observed_from=START) for number in range(10)]
    times = [START + timedelta(days=5 * number + 1) for number in range(144)]
    return fleet, Event.objects.bulk_create(
        Event(company=fleet.company, machine=machines[n % 10], stopped_at=time, returned_at=time + timedelta(days=11))
        for n, time in enumerate(times)
    )


def use(part, stops, **fields):
    PartUse.objects.bulk_create(PartUse(company=part.company, event=stop, part=part, **fields) for stop in stops)


def hold(stops, days=10, reason="parts"):
    Hold.objects.bulk_create(
        Hold(company=e.company, event=e, reason=reason, starts_at=e.stopped_at, ends_at=e.stopped_at + timedelta(days))
        for e in stops
    )


def context_of(fleet):
    return Context(fleet, resolve_as_of(fleet.company, LAST_DAY))


def test_with_no_part_used_or_none_to_add_there_is_no_lever(company):
    fleet, stops = fleet_of_stops()
    assert shelf_lever(context_of(fleet)) is None
    use(Part.objects.create(code="belt", lead_days=10, on_shelf=50), stops)
    assert shelf_lever(context_of(fleet)) is None


def test_the_lever_removes_the_holds_of_the_parts_that_it_adds_and_not_those_of_unlisted_parts(company):
    fleet, stops = fleet_of_stops(downtime_cost_per_hour=100)
    use(Part.objects.create(code="seal", unit_price=Decimal(40)), stops[1::12])
    use(Part.objects.create(code="belt", unit_price=Decimal(80)), stops[::2])
    hold([*stops[::2], *stops[1::12], *stops[3::4]])
    context = context_of(fleet)
    lever, (belt, seal) = shelf_lever(context), context.once(advise)
    assert lever.parts == ("belt", "seal")
    assert lever.avoided_share == pytest.approx((72 + 12) / (72 + 12 + 36), abs=0.01)
    assert lever.yearly_cost == pytest.approx(0.25 * (80 * belt.keep + 40 * seal.keep))


def test_a_job_that_still_waits_for_another_part_gains_nothing(company):
    fleet, stops = fleet_of_stops(downtime_cost_per_hour=1)
    use(Part.objects.create(code="seal", unit_price=Decimal(1), lead_days=10), stops[::2])
    use(Part.objects.create(code="engine", unit_price=Decimal(10**6), lead_days=10), stops[::4])
    hold(stops[::2])
    lever = shelf_lever(context_of(fleet))
    assert (lever.parts, lever.avoided_share) == (("seal",), pytest.approx(0.5, abs=0.01))


def test_holds_that_todays_level_has_ended_are_not_saved_twice(company):
    fleet, stops = fleet_of_stops(downtime_cost_per_hour=100)
    use(Part.objects.create(code="belt", unit_price=Decimal(10), lead_days=10, on_shelf=4), stops[::2])
    hold(stops[::2])
    assert 0 < shelf_lever(context_of(fleet)).avoided_share < 0.02


def test_without_holds_or_prices_the_lever_is_the_share_that_would_find_the_part(company):
    fleet, stops = fleet_of_stops()
    use(Part.objects.create(code="belt", lead_days=10), stops[::2])
    lever = shelf_lever(context_of(fleet))
    assert 0.95 <= lever.avoided_share < 1 and lever.yearly_cost is None


def test_fleets_that_share_a_part_are_told_one_level_and_divide_its_cost(company):
    (first, its_stops), (second, other_stops) = fleet_of_stops("A"), fleet_of_stops("B")
    belt = Part.objects.create(code="belt", lead_days=20, unit_price=Decimal(100))
    use(belt, its_stops[::3])
    (alone,) = advise(context_of(first))
    use(belt, other_stops)
    (one,), (other,) = advise(context_of(first)), advise(context_of(second))
    assert alone.keep < one.keep == other.keep
    costs = [shelf_lever(context_of(fleet)).yearly_cost for fleet in (first, second)]
    assert costs == pytest.approx([25 * one.keep / 4, 25 * one.keep * 3 / 4])


def policy_of(fleet):
    """The section, and all that the page and the terminal say."""
    report = build_report(fleet, LAST_DAY)
    return report["policy"], section_html("policy", Report.read(report)) + text.render([report], as_json=False)


def test_each_part_says_where_its_lead_time_came_from(company):
    fleet, stops = fleet_of_stops()
    use(Part.objects.create(code="belt", lead_days=30, on_shelf=1), stops[::2], quantity=2)
    use(Part.objects.create(code="pump"), stops[1::12])
    use(Part.objects.create(code="seal"), stops[3::12])
    hold(stops[1::12], days=9)
    hold(stops[::2], days=4)
    section, said = policy_of(fleet)
    rows = {row["part"]: row for row in section["parts"]["rows"]}
    leads = {code: (row["lead_days"], row["lead_from"]) for code, row in rows.items()}
    assert leads == {"belt": (30, "stated"), "pump": (9, "holds"), "seal": (4, "typical")}
    assert rows["belt"]["uses_per_year"] == pytest.approx(72, rel=0.1)
    assert all(row["served_from_shelf"] >= 0.95 for row in rows.values())
    assert "from its recorded waits" in said and "Expected repairs" not in said


def test_an_old_price_is_brought_to_todays_money(company):
    fleet, stops = fleet_of_stops()
    fleet.company.inflation_percent = 50
    use(belt := Part.objects.create(code="belt", lead_days=10), stops[:1], unit_price=Decimal(100))
    use(belt, stops[1::4])
    (row,) = policy_of(fleet)[0]["parts"]["rows"]
    assert (row["unit_price"], row["money_tied_up"]) == pytest.approx((225, 225 * row["keep"]), rel=0.01)


def test_without_parts_or_lead_times_the_page_shows_repairs_and_says_what_to_record(company):
    fleet, stops = fleet_of_stops()
    section, said = policy_of(fleet)
    assert section["parts"]["reason"] == "no_parts" and section["spares"]["rows"][0]["stock"] > 0
    assert "Expected repairs" in said and "record the parts that each repair uses" in said and "spares" not in said
    use(Part.objects.create(code="belt"), stops)
    section, said = policy_of(fleet)
    assert section["parts"]["reason"] == "no_lead_times" and "enter its lead time" in said


def test_a_report_stored_without_parts_or_causes_still_opens(company):
    report = build_report(fleet_of_stops()[0], LAST_DAY)
    del report["policy"]["parts"], report["kpis"]["downtime_by_cause"]
    assert "Expected repairs" in section_html("policy", Report.read(report))
    assert "Key figures" in text.render([report], as_json=False)
