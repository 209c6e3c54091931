import json
from dataclasses import asdict, replace

import pytest

from analytics.errors import NotEnoughData
from analytics.exposure import Season, WorkingCalendar
from analytics.workshop import (
    Choice,
    Effort,
    JobLength,
    Outcomes,
    Scenario,
    compare_levers,
    find_shortfall,
    finite_source,
    plan,
    recommend,
)
from analytics.workshop.levers import Levers
from tests.analytics.workshop.shops import YEAR_HOURS, fleet, shop

DAY_SHOP = WorkingCalendar(8)


def effort(scenario):
    return Effort.of(scenario, 60_000, 60_000)


def planned(scenario, asking=0):
    return plan(scenario, effort(scenario), 0, asking)


def bays(options):
    return [option.bays for option in options]


def test_the_whole_fleet_needs_two_bays_where_the_study_found_one():
    result = planned(shop(fleet(machines_required=2), bays=1))
    assert result.choice == Choice(2, "fewest_meeting_requirement", True)
    assert (bays(result.options), bays(result.months), result.best_share) == ([1, 2, 3, 4], [2] * 12, 1)
    assert result.saving.machine_hours == pytest.approx((2.5621 - 1.4429) * YEAR_HOURS, rel=0.04)
    assert (result.saving.bay_hours, result.saving.cost) == (-YEAR_HOURS, None)


def test_a_year_costs_open_bay_hours_plus_working_hours_lost():
    result = planned(shop(fleet(calendar=DAY_SHOP, downtime_cost_per_hour=40), calendar=DAY_SHOP, bay_cost_per_hour=20))
    assert result.choice == Choice(2, "cheapest", None)
    assert result.options[1].cost_per_year == pytest.approx((2 * 20 + 1.4429 * 40) * 8 * 366, rel=0.015)


def test_a_bay_cost_alone_does_not_make_one_bay_the_answer():
    assert planned(shop(fleet(), bay_cost_per_hour=10)).choice == Choice(3, "short_wait", None)


def test_the_peak_month_decides_and_quiet_months_need_fewer():
    rates = [0.004] * 9 + [0.02] * 3
    result = planned(shop(fleet(20, rates, 4, machines_required=15)))
    needed = [
        next(count for count in range(1, 9) if finite_source(20, count, rate, 0.25).probability_at_least_up(15) >= 0.95)
        for rate in rates
    ]
    assert bays(result.months) == needed and needed[0] < needed[-1] == result.choice.bays


def test_a_month_without_work_keeps_one_bay():
    winter = WorkingCalendar(season=Season((11, 1), (2, 29)))
    assert bays(planned(shop(fleet(calendar=winter))).months) == [3, 3] + [1] * 8 + [3, 3]


@pytest.mark.parametrize(
    ("fields", "bay_cost"),
    [
        ({}, None),
        ({"machines_required": 24}, None),
        ({"downtime_cost_per_hour": 90}, 5),
        ({"downtime_cost_per_hour": 1}, 90),
    ],
)
def test_the_search_finds_what_trying_every_number_finds(fields, bay_cost):
    machines = fleet(40, 1 / 40, JobLength(4, 1.5, "lognormal"), WorkingCalendar(20), **fields)
    scenario = shop(machines, calendar=DAY_SHOP, bay_cost_per_hour=bay_cost)
    every = Outcomes(scenario, Effort(2), 0)
    every.simulate(range(1, 41))
    result = plan(scenario, Effort(2), 0)
    assert result.choice == recommend([every.option(count, [0]) for count in range(1, 41)])
    assert bays(result.options)[-1] == result.choice.bays + 2


def test_few_records_make_the_answer_less_sure():
    sure, unsure = (planned(shop(fleet(20, 0.01, 10, rate_error=error))) for error in (0.01, 0.5))
    assert sure.best_share > 0.9 > 0.6 > unsure.best_share
    # The extreme cases are about 2 standard errors out, at 0.33 and 2.4 times the rate.
    extremes = tuple(planned(shop(fleet(20, 0.01 * factor, 10))).choice.bays for factor in (0.33, 2.4))
    assert unsure.plausible_bays == extremes


def test_fleets_in_one_shop_get_one_answer_that_meets_the_stricter_need():
    scenario = shop(fleet(machines_required=1), fleet(10, 0.01, 10, machines_required=7), bays=2)
    first, second = planned(scenario), planned(scenario, 1)
    assert (first.choice, first.saving, bays(first.months)) == (second.choice, second.saving, bays(second.months))
    chances = {option.bays: option.p_required_up for option in second.options}
    assert chances[second.choice.bays] >= 0.95 > chances[second.choice.bays - 1]


def test_fleets_in_different_seasons_do_not_queue_together():
    halves = (WorkingCalendar(season=Season(*days)) for days in (((1, 1), (5, 31)), ((7, 1), (11, 30))))
    assert planned(shop(*(fleet(calendar=half) for half in halves))).choice == planned(shop(fleet())).choice


def test_an_overloaded_shop_is_named_and_still_gets_its_figures():
    result = planned(shop(fleet(30), bays=1))
    assert result.overloaded and not planned(shop(fleet(), bays=3)).overloaded
    assert result.options[0].machines_down == pytest.approx(30 - 0.05 / 0.013, rel=0.01)


def test_an_unreachable_requirement_is_set_aside_and_given_remedies():
    scenario = shop(fleet(10, 0.01, 2, machines_required=9), calendar=DAY_SHOP)
    result = planned(scenario)
    assert (result.choice.rule, result.choice.requirement_met) == ("short_wait", False)
    shortfall = find_shortfall(scenario, result.best_p_required_up, 0)
    spares, hours = shortfall.spare_machines, shortfall.shop_hours_per_day

    def met(changed):
        return planned(changed).choice.requirement_met

    assert met(scenario.with_fleet(0, spares=spares)) and not met(scenario.with_fleet(0, spares=spares - 1))
    enough, fewer = (replace(scenario.shop.calendar, hours_per_day=day) for day in (hours, hours - 2))
    assert met(scenario.with_opening(enough)) and not met(scenario.with_opening(fewer))


def test_a_requirement_far_beyond_the_fleet_has_no_remedy():
    shortfall = find_shortfall(shop(fleet(machines_required=100_000)), 0, 0)
    assert (shortfall.spare_machines, shortfall.shop_hours_per_day) == (None, None)


def test_levers_are_ranked_by_the_hours_that_the_formula_says_they_save():
    def down(machines=6, count=1, repair_rate=0.05):
        return finite_source(machines, count, 0.013, repair_rate)

    scenario, spare = shop(fleet()), down(7)
    after = {
        "bay": down(count=2).machines_down,
        "faster": down(repair_rate=0.0625).machines_down,
        "spare": spare.machines_down - 1 + spare.p_down[0],
    }
    levers = compare_levers(scenario, 1, Effort.of(scenario), 0)
    assert [lever.lever for lever in levers] == list(after)
    saved = [lever.machine_hours_saved / YEAR_HOURS for lever in levers]
    assert saved == pytest.approx([2.5621 - each for each in after.values()], abs=0.05)


def test_longer_hours_beat_another_bay_when_machines_wait_for_the_morning():
    scenario = shop(fleet(10, 0.02, 2), calendar=WorkingCalendar(8, 5))
    saved = {lever.lever: lever.machine_hours_saved for lever in compare_levers(scenario, 4, effort(scenario), 0)}
    assert min(saved["hours"], saved["days"]) > 3 * saved["bay"] > 0


def test_a_year_without_work_has_no_plan():
    with pytest.raises(NotEnoughData, match="No fleet works"):
        planned(shop(fleet(rate=0)))


def test_a_shop_too_busy_to_simulate_is_declined():
    with pytest.raises(NotEnoughData, match="too many"):
        planned(shop(fleet(1000, 1, 0.1)))


def test_a_scenario_comes_back_whole_from_json():
    winter = WorkingCalendar(10, season=Season((11, 1), (2, 28)), time_zone="Asia/Tehran")
    serviced = fleet(calendar=winter, service=JobLength(2, 0), service_rates=(0.004,) * 12, idle=((1.0, 2.0),))
    scenario = shop(serviced, fleet(), bays=2)
    assert Scenario.from_plain(json.loads(json.dumps(asdict(scenario)))) == scenario


def test_levers_that_pay_come_first_and_the_others_have_a_break_even_price():
    """One machine, always up but for 2 h in 102. A fifth off the repair saves 8,784 × (2/102 − 1.6/101.6) = 34 h."""
    scenario = shop(fleet(1, 0.01, 2, downtime_cost_per_hour=100), bay_cost_per_hour=5)
    spare, faster, bay = Levers(scenario, 1, Effort(400), 0).of(0, spare_cost=10_000)
    assert (spare.lever, faster.lever, bay.lever) == ("spare", "faster", "bay")
    assert spare.net_saving == pytest.approx(100 * spare.machine_hours_saved - 10_000)
    assert (faster.net_saving, faster.break_even_price) == (None, pytest.approx(3400, rel=0.03))
    assert (bay.net_saving, bay.break_even_price) == (-5 * YEAR_HOURS, 0)


def test_fewer_bays_off_season_save_their_cost_and_no_downtime():
    summer = fleet(calendar=WorkingCalendar(season=Season((5, 1), (9, 30))), downtime_cost_per_hour=100)
    result = planned(shop(summer, bays=2, bay_cost_per_hour=30))
    assert bays(result.months) == [1] * 4 + [2] * 5 + [1] * 3
    assert result.saving.machine_hours == pytest.approx(0, abs=1e-6)
    assert result.saving.cost == pytest.approx(30 * 24 * (366 - 153))
    assert result.month_by_month.cost_per_year == pytest.approx(sum(month.cost_per_year for month in result.months))
