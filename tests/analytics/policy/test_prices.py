import numpy as np
import pytest

from analytics.errors import NotEnoughData
from analytics.exposure import HOURS_PER_YEAR as YEAR
from analytics.policy.machines import Purchase, at_unknown_prices, replacements
from analytics.policy.prices import PriceLevel, fit_inflation
from analytics.synthetic.costs import billed_fleet

MANY_AGES = np.linspace(0, 14_000, 30).tolist()


def test_a_rate_compounds_as_the_rule_of_72_says():
    assert PriceLevel(0.35).growth([0, YEAR, 2 * YEAR], 2 * YEAR) == pytest.approx([1.8225, 1.35, 1])
    assert PriceLevel(0.08).growth(0, 9 * YEAR) == pytest.approx(2, rel=0.001)


def test_an_index_holds_from_each_of_its_days_and_the_rate_covers_the_time_around_it():
    level = PriceLevel(0.1, np.array([1, 2, 3]) * YEAR, np.array([100, 150, 300]))
    assert level.growth(np.array([0, 1, 1.9, 2, 3]) * YEAR, 3.5 * YEAR) == pytest.approx([3.3, 3, 3, 2, 1])
    assert level.growth(3 * YEAR, 6 * YEAR) == pytest.approx(1.21)


@pytest.mark.parametrize("exponent", [1, 2])
def test_machines_of_different_ages_show_the_inflation_with_or_without_wear(exponent):
    rng = np.random.default_rng(0)
    fits = [fit_inflation(billed_fleet(rng, MANY_AGES, 5, exponent, 0.35)[0], [""] * 30) for _ in range(20)]
    assert np.mean([fit.rate for fit in fits]) == pytest.approx(0.35, abs=0.02)
    assert sum(fit.low <= 0.35 <= fit.high for fit in fits) >= 17


def test_old_machines_of_one_model_and_new_ones_of_another_do_not_show_it():
    exposure, _purchases = billed_fleet(np.random.default_rng(0), [0] * 4 + [9000] * 4, 4, 2, 0.35)
    with pytest.raises(NotEnoughData, match="one age"):
        fit_inflation(exposure, "AAAABBBB")


@pytest.mark.parametrize("inflation", [0.1, 0.35, 0.6])
def test_with_the_inflation_stated_the_ages_are_those_of_steady_prices_even_with_no_date_of_purchase(inflation):
    steady, risen = (billed_fleet(np.random.default_rng(1), [0, 3000, 6000], 5, 2, each) for each in (0, inflation))
    right = [row.replace_at_hours for row in replacements(*steady, PriceLevel()).values()]
    assert right == pytest.approx([10_000] * 3, rel=0.3)
    undated = [Purchase(each.model, each.price) for each in risen[1]]
    for purchases in (risen[1], undated):
        found = replacements(risen[0], purchases, PriceLevel(inflation))
        assert [row.replace_at_hours for row in found.values()] == pytest.approx(right)


def test_unstated_inflation_without_wear_replaces_no_machine():
    rng = np.random.default_rng(0)
    one_age, rate = at_unknown_prices(*billed_fleet(rng, [4000] * 6, 5, 1, 0.35))
    assert ({row.verdict for row in one_age.values()}, rate) == ({"needs_inflation"}, 0)
    many_ages, rate = at_unknown_prices(*billed_fleet(rng, MANY_AGES, 5, 1, 0.35))
    assert rate == pytest.approx(0.35, abs=0.08)
    assert not any(row.replace_at_hours for row in many_ages.values())
