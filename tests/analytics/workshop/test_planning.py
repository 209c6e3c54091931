from dataclasses import replace

import numpy as np
import pytest

from analytics.workshop import Choice, Demand, Shop, plan

TRACTORS = Demand(machines=6, stop_rate=0.013, mean_job_hours=20)


def option(result, bays):
    return next(option for option in result.options if option.bays == bays)


def test_the_whole_fleet_needs_two_bays_where_the_study_found_one():
    result = plan([replace(TRACTORS, machines_required=2)], Shop())
    assert result.choice == Choice(2, "fewest_meeting_requirement", True)
    assert [option.bays for option in result.options] == [1, 2, 3, 4]
    assert (result.arrival_rate, result.repair_rate) == pytest.approx((0.078, 0.05))


def test_a_year_costs_open_bay_hours_plus_working_hours_lost():
    demand = Demand(6, 0.013, 20, 8, 7, working_hours_per_year=1000, downtime_cost_per_hour=100)
    result = plan([demand], Shop(hours_per_day=8, open_hours_per_year=8 * 365, bay_cost_per_hour=10))
    assert option(result, 2).cost_per_year == pytest.approx(2 * 10 * 8 * 365 + 1.4429 * 1000 * 100, abs=5)
    assert result.choice == Choice(2, "cheapest", None)


def test_a_bay_cost_alone_does_not_make_one_bay_the_answer():
    assert plan([TRACTORS], Shop(bay_cost_per_hour=10)).choice == Choice(3, "short_wait", None)


def test_todays_bays_are_always_among_the_options():
    assert plan([TRACTORS], Shop(bays=12)).options[-1].bays == 12


def test_one_machine_needs_one_bay():
    result = plan([replace(TRACTORS, machines=1)], Shop(bays=0))
    assert (result.choice.bays, [option.bays for option in result.options]) == (1, [1, 2, 3])


def test_short_opening_hours_come_near_the_simulated_six_machines_down():
    result = plan([Demand(24, 1 / 40, 4, hours_per_day=20)], Shop(bays=6, hours_per_day=8))
    assert option(result, 6).machines_down == pytest.approx(6.0, rel=0.15)


def test_work_after_the_shift_costs_no_working_time():
    rng = np.random.default_rng(0)
    start = rng.uniform(0, 8, 200_000)
    days, rest = np.divmod(start + rng.exponential(10, start.size), 16)
    lost = np.mean(8 * days + np.minimum(rest, 8) - start)
    result = plan([Demand(1, 0.01, 10, hours_per_day=8)], Shop(hours_per_day=16))
    assert result.options[0].mean_downtime_hours == pytest.approx(lost, rel=0.01)


def test_fleets_that_share_a_shop_get_one_answer_and_their_own_figures():
    trucks = Demand(20, 0.02, 8, machines_required=14)
    ours, theirs = plan([TRACTORS, trucks], Shop()), plan([trucks, TRACTORS], Shop())
    bays = ours.choice.bays
    assert theirs.choice.bays == bays > plan([trucks], Shop()).choice.bays
    assert (option(ours, bays).p_required_up, ours.choice.requirement_met) == (None, None)
    assert option(theirs, bays).p_required_up >= 0.95 > option(theirs, bays - 1).p_required_up


def test_an_unreachable_requirement_names_the_least_of_each_remedy():
    demand, shop = Demand(6, 0.013, 4, machines_required=5), Shop(hours_per_day=8)
    result = plan([demand], shop)
    spares, hours = result.shortfall.spare_machines, result.shortfall.shop_hours_per_day
    assert result.choice.requirement_met is False
    for step, met in [(0, True), (-1, False)]:
        assert plan([replace(demand, machines=6 + spares + step)], shop).choice.requirement_met is met
        assert plan([demand], Shop(hours_per_day=hours + step)).choice.requirement_met is met


def test_longer_hours_cannot_make_up_for_machines_that_are_not_there():
    shortfall = plan([replace(TRACTORS, machines_required=8)], Shop(hours_per_day=8)).shortfall
    assert (shortfall.best_p_required_up, shortfall.shop_hours_per_day) == (0, None)
    assert shortfall.spare_machines > 2


def test_fleets_queue_together_only_while_both_are_in_season():
    ours = replace(TRACTORS, machines_required=2, season_days=frozenset(range(100)))

    def beside(days):
        return option(plan([ours, replace(TRACTORS, season_days=frozenset(days))], Shop(bays=2)), 2)

    apart, half, together = beside(range(100, 200)), beside(range(50, 150)), beside(range(100))
    assert apart.machines_down == pytest.approx(1.4429, abs=5e-5)
    assert half.machines_down == pytest.approx((apart.machines_down + together.machines_down) / 2)
    assert half.p_required_up == together.p_required_up < apart.p_required_up
