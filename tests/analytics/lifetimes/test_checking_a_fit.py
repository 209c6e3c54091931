import numpy as np
import pytest
from lifelines import KaplanMeierFitter
from scipy import stats

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.lifetimes.empirical import product_limit


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def censored(rng, lives, limit):
    ends = rng.uniform(0, limit, len(lives))
    return np.minimum(lives, ends), lives <= ends


def test_the_distance_without_censoring_is_scipys_even_with_ties(rng):
    hours = np.ceil(20 * rng.weibull(1.5, 80))
    fit = lifetimes.fit(hours)
    expected = stats.kstest(hours, lambda t: 1 - fit.reliability(t)).statistic
    assert lifetimes.goodness(fit, hours, None, rng).distance == pytest.approx(expected)


def test_the_quick_product_limit_is_kaplan_meier(rng):
    hours, failed = censored(rng, 10 * rng.weibull(1.2, 60), 30)
    times, left = product_limit(np.ceil(hours), failed)
    last = np.append(np.diff(times) > 0, True)
    expected, band = lifetimes.kaplan_meier(np.ceil(hours), failed, times[last])
    assert left[last] == pytest.approx(expected)
    assert ((band.low <= expected) & (expected <= band.high)).all()


@pytest.mark.parametrize("longest_failed", [True, False])
def test_kaplan_meier_and_its_band_are_those_of_lifelines(rng, longest_failed):
    hours, failed = censored(rng, 10 * rng.weibull(1.2, 60), 30)
    hours, failed = np.append(np.ceil(hours), 99), np.append(failed, longest_failed)
    peer = KaplanMeierFitter(alpha=0.1).fit(hours, failed)
    left, band = lifetimes.kaplan_meier(hours, failed, peer.timeline, level=0.9)
    assert left == pytest.approx(peer.survival_function_.to_numpy()[:, 0])
    assert np.transpose(band) == pytest.approx(peer.confidence_interval_.to_numpy())


def test_the_bootstrap_finds_lilliefors_five_percent_point_where_the_table_finds_nothing(rng):
    def sample(power):
        return stats.expon.ppf((np.arange(100) + 0.5) / 100) ** power

    # Lilliefors (1969): 1.06/√n, for an exponential with a fitted mean.
    hours = min(
        map(sample, np.linspace(1, 1.6, 200)), key=lambda t: abs(stats.kstest(t / t.mean(), "expon")[0] - 0.106)
    )
    fit = lifetimes.fit(hours, family="exponential")
    assert np.mean([lifetimes.goodness(fit, hours, None, rng).p_value for _ in range(8)]) == pytest.approx(
        0.055, abs=0.02
    )
    assert stats.kstest(hours / hours.mean(), "expon").pvalue > 0.19


def test_p_values_of_a_true_model_are_even_under_heavy_censoring(rng):
    samples = [censored(rng, 100 * rng.weibull(1.6, 50), 150) for _ in range(80)]
    p_values = np.array([lifetimes.goodness(lifetimes.fit(*each), *each, rng).p_value for each in samples])
    assert p_values.mean() == pytest.approx(0.5, abs=0.1)
    assert (p_values <= 0.05).mean() <= 0.11


@pytest.mark.parametrize("family", lifetimes.FAMILIES)
def test_every_family_is_rejected_for_two_clusters(rng, family):
    lives = np.concatenate([10 + 25 * rng.weibull(2, 70), rng.normal(75, 2, 30)])
    hours, failed = censored(rng, lives, 400)
    assert lifetimes.goodness(lifetimes.fit(hours, failed, family), hours, failed, rng).p_value < 0.05


def test_a_hopeless_fit_needs_no_draws(rng):
    hours = rng.weibull(4, 2000)
    check = lifetimes.goodness(lifetimes.fit(hours, family="exponential"), hours, None, rng)
    assert (check.p_value, check.draws, check.at_most) == (0.001, 0, True)


def test_johnsons_adjusted_ranks_by_hand():
    times, shares = lifetimes.median_ranks([10, 20, 30, 40, 50], [1, 0, 1, 0, 1])
    assert times.tolist() == [10, 30, 50]
    assert shares == pytest.approx((np.array([1, 2.25, 4.125]) - 0.3) / 5.4)


def test_rank_regression_returns_the_line_that_the_points_lie_on():
    shares = (np.arange(1, 13) - 0.3) / 12.4
    line = lifetimes.rank_regression(46 * (-np.log1p(-shares)) ** (1 / 1.8))
    assert (line.shape, line.scale, line.r_squared) == pytest.approx((1.8, 46, 1))


def test_rank_regression_needs_two_different_times():
    with pytest.raises(NotEnoughData, match="two different times"):
        lifetimes.rank_regression([5, 5, 9], [1, 1, 0])


@pytest.mark.parametrize(
    ("interval", "failures", "stage"),
    [
        ((1.1, 2), 30, "wear_out"),
        ((0.5, 0.9), 30, "early_failures"),
        ((0.9, 3), 30, "undecided"),
        ((1.1, 4), 5, "undecided"),
    ],
)
def test_a_stage_is_named_only_when_the_interval_excludes_one(interval, failures, stage):
    assert lifetimes.stage(interval, failures) == stage
