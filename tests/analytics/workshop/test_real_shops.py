"""The simulator on shops with holds, jobs that take no bay, urgent jobs, bursts, and bays that change by month."""

import math

import ciw
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analytics.exposure import Season, WorkingCalendar
from analytics.workshop import Bursts, Effort, JobLength, NoBay, Outcomes, Pause, finite_source, full_queue
from benchmarks.ciw_shop import ciw_shop
from tests.analytics.workshop.shops import YEAR_HOURS, fleet, shop

NEVER = Pause(0, JobLength(1))


def simulate(scenario, jobs=100_000):
    return Outcomes(scenario, Effort.of(scenario, jobs, jobs), 0)


def test_both_loops_give_the_same_shop():
    def figures(**fields):
        summer = WorkingCalendar(10, 6, season=Season((4, 1), (9, 30)))
        services = {"service": JobLength(2), "service_rates": (0.004,) * 12}
        fleets = fleet(9, 0.02, 6, summer, machines_required=6, **services, **fields), fleet(5, 0.005, 9, **fields)
        outcomes = simulate(shop(*fleets, calendar=WorkingCalendar(8, 5)), 150_000)
        options = [outcomes.option(bays, [each]) for bays in (2, 14) for each in (0, 1)]
        return [
            (each.machines_down, each.mean_downtime_hours, each.bay_use, each.p_required_up or 0) for each in options
        ]

    assert np.array(figures(holds=NEVER)) == pytest.approx(np.array(figures()), rel=0.04)


def test_holds_and_priorities_agree_with_ciw():
    repair, holds = JobLength(6, 1.2, "lognormal"), Pause(0.35, JobLength(40, 0.8, "lognormal"))
    ordinary, urgent = fleet(9, 1 / 50, repair, holds=holds), fleet(5, 1 / 50, repair, holds=holds, urgent_share=1)
    ciw.seed(0)
    peer = ciw_shop([ordinary, urgent], bays=2, hours=100_000)
    outcomes = simulate(shop(ordinary, urgent))
    for number, theirs in enumerate(peer):
        ours = outcomes.option(2, [number])
        assert ours.machines_down == pytest.approx(theirs.machines_down, rel=0.04)
        assert ours.mean_wait_hours == pytest.approx(theirs.mean_wait_hours, rel=0.12)
    assert peer[0].mean_wait_hours > 1.3 * peer[1].mean_wait_hours


@pytest.mark.parametrize(
    "away",
    [
        {"delay": Pause(0.5, JobLength(60, 0))},
        {"holds": Pause(0.5, JobLength(60, 0)), "work_before_hold": 1},
    ],
    ids=["delay", "hold"],
)
def test_a_lone_machine_is_down_for_its_work_and_its_pauses(away):
    option = simulate(shop(fleet(1, 1 / 100, 10, **away))).option(1, [0])
    assert (option.mean_downtime_hours, option.machines_down) == pytest.approx((40, 40 / 140), rel=0.02)
    assert (option.bay_use, option.mean_wait_hours) == pytest.approx((10 / 140, 0), abs=0.002)


def test_repairs_without_a_bay_lengthen_the_time_between_a_bay_s_jobs():
    """Half of the failures are mended in the field in 30 h, so a machine brings a job to the bay every 130 h."""
    exact = finite_source(6, 1, 1 / 130, 1 / 20)
    option = simulate(shop(fleet(6, 1 / 50, 20, field=NoBay(0.5, JobLength(30))))).option(1, [0])
    in_field = (6 - exact.machines_down) * 30 / 130
    assert option.machines_down == pytest.approx(exact.machines_down + in_field, rel=0.02)
    assert option.mean_wait_hours == pytest.approx(exact.mean_wait, rel=0.04)


def test_two_bays_are_best_for_twenty_machines_that_wait_for_parts():
    """Five days on hold are 40 open hours. Counted as time in a bay, they ask for more than twice as many bays."""
    costs = {"calendar": WorkingCalendar(8), "bay_cost_per_hour": 30}
    machines = {"machines": 20, "rate": 1 / 120, "calendar": WorkingCalendar(10), "downtime_cost_per_hour": 40}
    held = simulate(shop(fleet(hours=6, holds=Pause(0.35, JobLength(40, 0.5)), **machines), **costs), 40_000)
    blind = simulate(shop(fleet(hours=JobLength(20, 1.2), **machines), **costs), 40_000)
    best = [min(range(1, 8), key=lambda bays: each.option(bays, [0]).cost_per_year) for each in (held, blind)]
    assert best[0] == 2 and best[1] >= 4


def test_bursts_keep_the_rate_and_spread_the_years():
    def years(**fields):
        tally = Outcomes(shop(fleet(10, 0.004, 1, **fields)), Effort(300, 300), 0)
        tally.simulate([10])
        return tally.tallies[10].failures[0].sum(axis=1)

    steady, bursty = years(), years(bursts=Bursts(0.5, 2))
    assert bursty.mean() == pytest.approx(steady.mean(), rel=0.02)
    assert bursty.var() / steady.var() == pytest.approx((1 + 0.5) / (1 - 0.5), rel=0.25)


def test_a_backlog_is_carried_into_a_month_with_other_bays():
    outcomes = simulate(shop(fleet(30, 0.002, 40)))
    plan = (1,) * 6 + (4,) * 6
    june, july, december = (outcomes.option(plan, [0], [month]).machines_down for month in (5, 6, 11))
    assert june == pytest.approx(finite_source(30, 1, 0.002, 1 / 40).machines_down, rel=0.05)
    assert december == pytest.approx(finite_source(30, 4, 0.002, 1 / 40).machines_down, rel=0.05)
    assert july > 1.5 * december
    assert outcomes.option(plan, [0]).bay_hours == 24 * (182 + 4 * 184)


def test_parts_come_no_sooner_when_the_shop_opens_longer():
    scenario = shop(fleet(1, 0.001, 0.01, holds=Pause(1, JobLength(40, 0))), calendar=WorkingCalendar(8))
    always_open = simulate(scenario.with_opening(WorkingCalendar()), 5000).option(1, [0])
    assert always_open.mean_downtime_hours == pytest.approx(5 * 24, rel=0.01)


@settings(max_examples=12)
@given(st.integers(1, 8), st.floats(0.001, 0.03), st.floats(0.5, 24), *[st.floats(0, 1)] * 3)
def test_figures_stay_in_range_whatever_is_run_together(machines, rate, day, held, in_field, urgent):
    kinds = {"holds": Pause(held, JobLength(90, 2)), "field": NoBay(in_field, JobLength(5)), "urgent_share": urgent}
    demand = fleet(machines, rate, 9, WorkingCalendar(10, 6, 20), machines_required=1, **kinds)
    together, alone = (Outcomes(shop(demand, calendar=WorkingCalendar(day, 5)), Effort(2), 1) for _ in range(2))
    together.simulate([1, 2, machines, (1, 3) * 6])
    option = together.option(2, [0])
    assert option == alone.option(2, [0])
    assert 0 <= option.machine_hours_lost <= machines * YEAR_HOURS and 0 <= option.p_required_up <= 1
    assert math.isclose(together.option(machines, [0]).mean_wait_hours or 0, 0, abs_tol=1e-5)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_large_fleet_s_many_turns_at_once_give_exactly_what_single_turns_give(monkeypatch, seed):
    detours = {"holds": Pause(0.3, JobLength(20)), "field": NoBay(0.2, JobLength(5)), "bursts": Bursts(0.3, 10)}
    scenario = shop(fleet(60, 1 / 900, 12, **detours), fleet(30, 1 / 1500, 8), calendar=WorkingCalendar(8, 5))

    def tallies(large_fleet):
        monkeypatch.setattr(full_queue, "_LARGE_FLEET", large_fleet)
        monkeypatch.setattr(full_queue, "_TURNS_AT_ONCE", 16)
        outcomes = Outcomes(scenario, Effort(years=4, cases=2), seed)
        outcomes.simulate([1, 4, 7, 90, (3, 8) * 6])
        return np.array(list(outcomes.tallies.values()))

    assert tallies(large_fleet=50) == pytest.approx(tallies(large_fleet=100), rel=1e-9)
