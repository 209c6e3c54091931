"""One simulated shop, whose trouble is parts, recorded in more and less detail."""

from datetime import UTC, datetime, time

import numpy as np
import pytest
from django.urls import reverse

from analytics.synthetic import Shifts
from analytics.synthetic.job_cards import fleet_waiting_for_parts
from analytics.workshop import simulation
from maintenance.analyses.capacity.result import Capacity
from maintenance.analyses.capacity.what_if import what_if
from maintenance.analyses.capacity.words.advice import headline
from maintenance.records import writing
from maintenance.records.models import Event, Hold, Part, PartUse, Workshop
from maintenance.refits.report import Report, build_report
from maintenance.refits.running import refit_now
from tests.factories import make_event, make_fleet, make_machine

START, END = datetime(2023, 1, 1, tzinfo=UTC), datetime(2024, 6, 30, tzinfo=UTC)
WEEK = {"hours_per_day": 10, "days_per_week": 7, "day_start": time(7)}


@pytest.fixture(autouse=True)
def _quick(monkeypatch, only_analyses):
    only_analyses("capacity")
    monkeypatch.setattr(simulation, "_MOST_YEARS", 20)


def simulated(bays):
    """Of the failures, 35% wait five days for a pump and 30% are mended in the field. A repair in a bay takes 6 h."""
    return fleet_waiting_for_parts(
        np.random.default_rng(0),
        machines=20,
        start=START,
        days=(END - START).days,
        mtbf_hours=120,
        mean_repair_hours=6,
        bays=bays,
        shifts=Shifts(10, 7),
        parts={"pump": (0.35, 5)},
        in_field=0.3,
    )


def true_cost(bays):
    hours = 10 * (END - START).days
    return 30 * bays * hours + 120 * (20 * hours - sum(simulated(bays).operating_hours))


def test_two_bays_truly_cost_least():
    assert min(range(1, 5), key=true_cost) == 2


def recorded(*, card=False, omit=(), bays=2):
    history = simulated(bays)
    shop = Workshop.objects.create(code="shop", bays=bays, bay_cost_per_hour=30, **WEEK)
    fleet = make_fleet(workshop=shop, downtime_cost_per_hour=120, **WEEK)
    machines = [make_machine(f"M{number}", fleet, observed_from=START) for number in range(20)]
    times = {"stopped_at", "repair_started_at", "returned_at", "repair_hours", *["place"] * card} - set(omit)
    events = [Event(machine=machines[s.machine], **{name: getattr(s, name) for name in times}) for s in history.stops]
    writing.save(*events)
    if card:
        pump = Part.objects.create(code="pump", unit_price=200)
        held = [(event, stop) for event, stop in zip(events, history.stops, strict=True) if stop.held_from]
        writing.save(*(Hold(event=e, reason="parts", starts_at=s.held_from, ends_at=s.held_until) for e, s in held))
        writing.save(*(PartUse(event=event, part=pump) for event, _stop in held))
    return fleet


def planned(fleet):
    report = Report.read(build_report(fleet, END))
    section = report.section(Capacity)
    return section, section.inputs.scenario.demands[0], {each.code: each.details for each in report.assumptions}


def test_the_job_card_gives_the_true_shop_and_the_advice_is_parts(company):
    section, demand, _assumed = planned(recorded(card=True))
    found = (demand.field.share, demand.holds.share, demand.holds.length.mean_hours, demand.repair.mean_hours)
    assert found == pytest.approx((0.3, 0.5, 50, 6), rel=0.1)
    assert (section.recommended_bays, section.replay.agrees, section.unseen_bays) == (2, True, None)
    best = section.levers.rows[0]
    assert (best.lever, section.levers.parts) == ("parts", ["pump"])
    assert best.net_saving == pytest.approx(120 * best.machine_hours_saved - best.price_a_year)
    assert headline(section, []).startswith("Do not add a bay. Keep 1 part on the shelf: ")


@pytest.mark.parametrize("omit", [(), ("repair_hours",)], ids=["repair hours", "three times"])
def test_without_a_card_the_waits_show_how_loaded_the_bays_are(company, omit):
    section, demand, assumed = planned(recorded(omit=omit))
    assert demand.repairs_in_bay * demand.repair.mean_hours == pytest.approx(0.7 * 6, rel=0.2)
    assert section.replay.agrees and section.plausible_bays[0] <= 2 <= section.plausible_bays[1]
    assert true_cost(section.recommended_bays) <= (1.04 if omit else 1) * true_cost(2)
    assert ("bay_time_capped" if omit else "holds_from_times") in assumed


def test_where_nobody_waits_the_advice_is_a_range_that_holds_the_best(company):
    section, _demand, _assumed = planned(recorded(omit=["repair_hours"], bays=7))
    low, high = section.unseen_bays
    assert low <= 2 < high < 7
    assert headline(section, []).startswith(f"Staff {low} to {high} bays. The records do not show")


def test_with_stop_and_return_alone_one_figure_narrows_the_range(company):
    section, _demand, _assumed = planned(recorded(omit=["repair_hours", "repair_started_at"]))
    low, high = section.unseen_bays
    assert low <= 3 < high == section.recommended_bays
    tried = what_if(section, {"repair_hours": 5})
    assert (tried.staffing.recommended_bays, tried.staffing.unseen_bays) == (2, None)


def test_with_repair_hours_and_no_start_the_rest_of_the_downtime_is_not_lost(company):
    section, _demand, _assumed = planned(recorded(omit=["repair_started_at"]))
    assert (section.recommended_bays, section.replay.agrees) == (2, True)


def test_a_driver_s_check_takes_no_bay(company):
    machine = make_machine(fleet=make_fleet(hours_per_day=24), observed_from=START)
    make_event(machine, "2024-06-02 08:00", "2024-06-02 12:00")
    for day, minutes in enumerate((10, 10, 10, 50), start=3):
        make_event(machine, f"2024-06-0{day} 08:00", f"2024-06-0{day} 08:{minutes}", kind="service")
    _section, demand, assumed = planned(machine.fleet)
    assert (demand.checks.share, demand.service.mean_hours) == pytest.approx((3 / 4, 50 / 60))
    assert assumed["checks_take_no_bay"] == {"jobs": 3}


def test_the_tab_shows_each_lever_s_price(company, client_as):
    refit_now(fleet := recorded(card=True))
    page = client_as("viewer").get(reverse("reports:capacity:tab", args=[fleet.code])).text
    assert all(words in page for words in ("Net saving", "Pays below a price of", "a bay-hour", "Usual repair hours"))
