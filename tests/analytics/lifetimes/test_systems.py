import math

import numpy as np
import pytest

from analytics import lifetimes
from analytics.lifetimes.exponential import Exponential
from analytics.lifetimes.weibull import Weibull


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize(
    ("shape", "scale", "chance"), [(1.50, 6.99, 0.1807), (1.42, 7.13, 0.1986), (1.35, 9.01, 0.3163)]
)
def test_the_harvester_studys_age_groups_at_ten_hours(shape, scale, chance):
    assert lifetimes.series_reliability([Weibull(shape, scale)], 10) == pytest.approx(chance, abs=0.00005)


def test_the_combine_studys_weibull_and_its_monte_carlo_mean(rng):
    life = Weibull(1.79426, 961.695 ** (1 / 1.79426))
    assert (life.scale, life.expectation()) == pytest.approx((45.977, 40.894), abs=0.0005)
    assert lifetimes.series_reliability([life], 130) == pytest.approx(0.0016, abs=0.00005)
    assert lifetimes.simulate_series([life], rng, 50_000).mean() == pytest.approx(40.894, rel=0.01)


def test_a_series_is_the_product_of_its_parts_and_simulation_agrees(rng):
    parts, expected = [Weibull(2, 50), Exponential(100)], math.exp(-0.16 - 0.2)
    assert lifetimes.series_reliability(parts, 20) == pytest.approx(expected)
    assert (lifetimes.simulate_series(parts, rng, 40_000).min(axis=0) > 20).mean() == pytest.approx(expected, abs=0.01)


def test_the_tractor_studys_poisson_chances_and_the_binomial_ones():
    poisson = [lifetimes.at_most_failures(r, 6 * 0.013 * 30) for r in range(6)]
    binomial = [lifetimes.at_least(6 - r, 6, math.exp(-0.013 * 30)) for r in range(6)]
    assert poisson == pytest.approx([0.096, 0.322, 0.585, 0.791, 0.912, 0.968], abs=0.0005)
    assert binomial == pytest.approx([0.096, 0.372, 0.701, 0.910, 0.985, 0.999], abs=0.0005)


@pytest.mark.parametrize("season", [400, 5000])
def test_a_seasons_failures_have_the_mean_and_spread_of_renewal_theory(rng, season):
    fit = lifetimes.fit(50 * rng.weibull(2, 200_000))
    counts = lifetimes.renewal_counts(fit, np.zeros(5), np.full(5, float(season)), rng, 4000)
    renewals, cv_squared = season / (50 * math.gamma(1.5)), 4 / math.pi - 1
    assert counts.mean() == pytest.approx(5 * (renewals + (cv_squared - 1) / 2), rel=0.01)
    assert counts.var() == pytest.approx(5 * renewals * cv_squared, rel=0.1)


def test_a_worn_part_is_likelier_to_fail_in_a_short_season(rng):
    fit = lifetimes.fit(100 * rng.weibull(4, 50_000))
    new, worn = (lifetimes.renewal_counts(fit, np.array([age]), np.array([10.0]), rng, 20_000) for age in (0.0, 100.0))
    assert (new.mean(), worn.mean()) == pytest.approx((0, 1 - math.exp(1 - 1.1**4)), abs=0.015)


def test_a_rate_from_few_failures_widens_the_seasons_spread(rng):
    counts = lifetimes.poisson_counts(4, 1000, 2000, rng, 40_000)
    assert (counts.mean(), counts.var()) == pytest.approx((8, 8 + 64 / 4), rel=0.04)
