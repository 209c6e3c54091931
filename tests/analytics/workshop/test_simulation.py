import math
from dataclasses import replace

import ciw
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analytics.exposure import Season, WorkingCalendar
from analytics.workshop import Effort, JobLength, Outcomes, SharedShop, Source, finite_source
from tests.analytics.workshop.shops import YEAR_HOURS, fleet, shop


def simulate(scenario, jobs=200_000, seed=0):
    return Outcomes(scenario, Effort.of(scenario, jobs, jobs), seed)


@pytest.mark.parametrize(
    ("bays", "down", "downtime", "two_up"), [(1, 2.5621, 57.33, 0.8856), (2, 1.4429, 24.35, 0.9862)]
)
def test_six_tractors_give_the_figures_of_r_queueing(bays, down, downtime, two_up):
    option = simulate(shop(fleet(machines_required=2))).option(bays, [0])
    assert (option.machines_down, option.mean_downtime_hours) == pytest.approx((down, downtime), rel=0.015)
    assert option.mean_wait_hours == pytest.approx(downtime - 20, rel=0.03)
    assert option.p_required_up == pytest.approx(two_up, abs=0.004)
    assert option.bay_use == pytest.approx((6 - down) * 0.013 * 20 / bays, rel=0.01)


@pytest.mark.parametrize(("machines", "bays", "rate"), [(1, 1, 0.05), (40, 3, 0.004), (40, 2, 0.02), (12, 12, 0.03)])
def test_exponential_times_and_no_closing_hours_agree_with_the_formula(machines, bays, rate):
    exact = finite_source(machines, bays, rate, 1 / 10)
    required = math.ceil(machines - exact.machines_down - 1) or 1
    option = simulate(shop(fleet(machines, rate, 10, machines_required=required))).option(bays, [0])
    assert option.machines_down == pytest.approx(exact.machines_down, rel=0.02)
    assert option.mean_downtime_hours == pytest.approx(exact.mean_downtime, rel=0.02)
    assert option.p_required_up == pytest.approx(exact.probability_at_least_up(required), abs=0.01)


def test_two_fleets_in_one_shop_agree_with_the_formula():
    outcomes = simulate(shop(fleet(5, 0.02, 10), fleet(15, 0.006, 10)))
    exact = SharedShop([Source(5, 0.02, 0.1), Source(15, 0.006, 0.1)]).queues(2)
    simulated = [outcomes.option(2, [each]).machines_down for each in (0, 1)]
    assert simulated == pytest.approx([queue.machines_down for queue in exact], rel=0.025)


def test_lognormal_repairs_agree_with_ciw():
    """In Ciw the machines circle between a node where they run and one where they are repaired."""
    variance, hours = math.log1p(1.5**2), 200_000
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([1e-9] * 12 + [math.inf]), None],
        service_distributions=[
            ciw.dists.Exponential(1 / 40),
            ciw.dists.Lognormal(math.log(8) - variance / 2, math.sqrt(variance)),
        ],
        number_of_servers=[math.inf, 2],
        routing=[[0.0, 1.0], [1.0, 0.0]],
    )
    ciw.seed(0)
    peer = ciw.Simulation(network)
    peer.simulate_until_max_time(hours)
    repairs = [record for record in peer.get_all_records() if record.node == 2]
    downtimes = np.array([record.exit_date - record.arrival_date for record in repairs])

    option = simulate(shop(fleet(12, 1 / 40, JobLength(8, 1.5, "lognormal")))).option(2, [0])
    assert option.machines_down == pytest.approx(downtimes.sum() / hours, rel=0.03)
    assert option.mean_wait_hours == pytest.approx(np.mean([record.waiting_time for record in repairs]), rel=0.06)


def test_opening_hours_leave_six_of_24_machines_down_where_the_formula_leaves_two():
    machines = fleet(24, 1 / 40, JobLength(4, 1.5, "lognormal"), WorkingCalendar(20))
    assert finite_source(24, 6, 1 / 40, 1 / 4).machines_down == pytest.approx(2.2, abs=0.05)
    simulated = simulate(shop(machines, calendar=WorkingCalendar(8))).option(6, [0])
    assert simulated.machines_down == pytest.approx(6.0, abs=0.15)


def test_a_night_shift_mends_by_morning_whatever_failed_by_day():
    """A machine that fails at a rate λ is down for the rest of its 8 hours: a share 1 − (1 − e^(−8λ)) ÷ 8λ of them."""
    machine = fleet(1, 0.1, JobLength(2, 0), WorkingCalendar(8, day_start_hour=8))
    option = simulate(shop(machine, calendar=WorkingCalendar(2, day_start_hour=20))).option(1, [0])
    share = 1 + math.expm1(-0.8) / 0.8
    assert option.machines_down == pytest.approx(share, rel=0.01)
    assert option.mean_lost_hours == pytest.approx(8 * share / -math.expm1(-0.8), rel=0.01)
    assert option.mean_downtime_hours == pytest.approx(option.mean_lost_hours + 6)
    assert option.mean_wait_hours == pytest.approx(0, abs=1e-5)


def test_services_take_bays_like_failures():
    half = fleet(rate=0.0065, service=JobLength(20), service_rates=(0.0065,) * 12)
    assert simulate(shop(half)).option(1, [0]).machines_down == pytest.approx(2.5621, rel=0.015)


def test_nothing_is_lost_off_season_and_each_month_has_its_own_rate():
    summer = WorkingCalendar(season=Season((6, 1), (8, 31)))
    outcomes = simulate(shop(fleet(10, [0.02] * 7 + [0.06] * 5, 2, summer)))
    lost = [outcomes.option(10, [0], [month]).machine_hours_lost for month in range(12)]
    assert lost[:5] + lost[8:] == pytest.approx([0] * 9, abs=1e-6)
    assert lost[6:8] == pytest.approx([7440 * 0.04 / 1.04, 7440 * 0.12 / 1.12], rel=0.02)


def test_a_spare_covers_the_first_machine_down():
    exact = finite_source(7, 2, 0.013, 0.05)
    option = simulate(shop(fleet(spares=1, machines_required=6))).option(2, [0])
    assert option.machines_down == pytest.approx(exact.machines_down - 1 + exact.p_down[0], rel=0.03)
    assert option.p_required_up == pytest.approx(exact.probability_at_least_up(6), abs=0.01)


def test_doubt_about_the_rates_spreads_the_cases_and_keeps_their_mean():
    scenario = shop(fleet(50, 0.001, 2, rate_error=0.3, repair_error=0.4))
    outcomes = simulate(scenario)
    lost = [outcomes.option(50, [0], case=case).machine_hours_lost for case in range(20)]
    assert np.mean(lost) == pytest.approx(50 * 0.002 * YEAR_HOURS, rel=0.02)
    assert np.std(np.log(lost)) == pytest.approx(0.5, abs=0.02)


@settings(max_examples=15)
@given(st.integers(1, 12), st.floats(0.001, 0.05), st.floats(0.1, 300), st.floats(0.5, 24), st.integers(1, 7))
def test_figures_stay_in_range_and_do_not_depend_on_which_bays_are_run_together(machines, rate, hours, day, days):
    demand = fleet(machines, rate, hours, WorkingCalendar(10, 6, 20, time_zone="Europe/Berlin"), machines_required=1)
    scenario = shop(demand, calendar=WorkingCalendar(day, days))
    together, alone = (Outcomes(scenario, Effort(2), seed=1) for _ in range(2))
    together.simulate([1, 2, machines])
    option = together.option(2, [0])
    assert option == alone.option(2, [0])
    assert 0 <= option.machines_down <= machines + 1e-6
    assert 0 <= option.p_required_up <= 1 and 0 <= option.bay_use <= 1
    assert (together.option(machines, [0]).mean_wait_hours or 0) < 1e-6


@pytest.mark.parametrize(
    "make",
    [
        lambda: fleet(machines=0),
        lambda: fleet(rate=math.nan),
        lambda: fleet(hours=0),
        lambda: fleet(service=JobLength(2)),
        lambda: shop(),
        lambda: shop(replace(fleet(), failure_rates=(0.1,))),
        lambda: Outcomes(shop(fleet()), Effort(3, 2), 0),
        lambda: Outcomes(shop(fleet()), Effort(1), 0).option(0, [0]),
    ],
)
def test_a_shop_that_cannot_exist_is_refused(make):
    with pytest.raises(ValueError, match=r"must|need"):
        make()
