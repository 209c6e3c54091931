import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analytics.policy import PartDemand, shelf_for
from analytics.policy.part_use import PartUses, recorded_since
from analytics.policy.shelf import working_hours_a_day
from tests.analytics.logs import exposure_of, stops_of

TWO_IN_TEN_DAYS = np.full(365, 0.2)


def test_the_check_for_a_poisson_demand_of_two():
    shelf = shelf_for(PartDemand(TWO_IN_TEN_DAYS), 10)
    assert [shelf.served(level) for level in (0, 3, 4, 5, 6)] == approx([0, 0.677, 0.857, 0.947, 0.983], abs=5e-4)
    assert shelf.fewest_serving() == 6


def test_a_rate_seen_few_times_gives_a_negative_binomial_demand():
    shelf = shelf_for(PartDemand(TWO_IN_TEN_DAYS, rate_variance=1 / 3), 10)
    assert [shelf.served(level) for level in range(12)] == approx(stats.nbinom.cdf(np.arange(12) - 1, 4, 0.6))


def test_the_cheapest_level_agrees_with_the_backorders_of_littles_law():
    shelf, counts = shelf_for(PartDemand(TWO_IN_TEN_DAYS), 10), np.arange(60)
    owed = np.array([np.maximum(counts - level, 0) @ stats.poisson.pmf(counts, 2) for level in range(12)])
    assert [0.2 * shelf.wait_days(level) for level in range(6)] == approx(owed[:6], rel=0.03)
    for holding in (1, 30, 1000, 100_000):
        assert shelf.cheapest(holding, 73 * 10) == np.argmin(holding * np.arange(12) + 3650 * owed)


@pytest.mark.parametrize("quantity", [0.5, 4, 20_000])
def test_a_part_used_in_sets_needs_as_many_sets(quantity):
    level = shelf_for(PartDemand(TWO_IN_TEN_DAYS, np.array([quantity], float)), 10).fewest_serving()
    assert level == approx(6 * quantity, rel=0.01)


def test_a_part_that_can_be_had_at_once_is_not_kept():
    shelf = shelf_for(PartDemand(TWO_IN_TEN_DAYS), 0)
    assert (shelf.fewest_serving(), shelf.cheapest(1, 1e6)) == (0, 0)


def test_a_seasonal_shelf_serves_what_a_simulated_one_does():
    rng, daily = np.random.default_rng(0), np.where(np.arange(365) < 60, 0.5, 0.02)
    days = np.arange(365 * 400).repeat(rng.poisson(np.tile(daily, 400)))
    times, taken = np.sort(days + rng.random(len(days))), rng.integers(1, 4, len(days))
    total = np.append(0, taken.cumsum())
    on_order = total[1:] - total[times.searchsorted(times - 20)]
    shelf = shelf_for(PartDemand(daily, taken.astype(float)), 20)
    for level in (5, 15, 30):
        assert shelf.served(level) == approx(np.mean(on_order <= level), abs=0.02)


def test_a_wait_loses_the_hours_of_the_season_in_which_it_falls():
    season = 1.0 * (np.arange(365) < 100)
    assert working_hours_a_day(season, 10 * season, 20) == approx(9)


@pytest.mark.parametrize(
    ("listed", "since"),
    [(range(3, 200, 4), -np.inf), (range(150, 200, 2), 150), ([2, *range(150, 200, 2)], 150), ([120], -np.inf)],
)
def test_use_is_counted_from_when_parts_began_to_be_written_down(listed, since):
    exposure = exposure_of(20_000, stops_of(*[(100 * n, 100 * n + 1) for n in range(200)]))
    uses = PartUses(np.array(listed), np.zeros(len(listed), int), np.ones(len(listed)))
    assert recorded_since(exposure, uses) == 100 * since
