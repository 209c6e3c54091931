import math

import numpy as np
import pytest
from scipy import stats
from statsmodels.tools.numdiff import approx_hess

from analytics import lifetimes

# Each family's true parameters, and the same distribution in SciPy.
TRUTHS = {
    "exponential": ({"scale": 50}, lambda scale: stats.expon(0, scale)),
    "exponential_2p": ({"scale": 50, "location": 20}, lambda scale, location: stats.expon(location, scale)),
    "normal": ({"mean": 60, "sd": 10}, stats.norm),
    "lognormal": ({"mu": 3.5, "sigma": 0.9}, lambda mu, sigma: stats.lognorm(sigma, 0, math.exp(mu))),
    "weibull": ({"shape": 1.7, "scale": 60}, lambda shape, scale: stats.weibull_min(shape, 0, scale)),
    "weibull_3p": ({"shape": 2.4, "scale": 40, "location": 30}, lambda k, s, at: stats.weibull_min(k, at, s)),
    "gamma": ({"shape": 3, "scale": 20}, lambda shape, scale: stats.gamma(shape, 0, scale)),
}
every_family = pytest.mark.parametrize("family", lifetimes.FAMILIES)


def draw(family, size, seed=0):
    rng = np.random.default_rng(seed)
    truth, peer = TRUTHS[family]
    lives, ends = peer(*truth.values()).rvs(size, random_state=rng), rng.uniform(0, 200, size)
    return np.minimum(lives, ends), lives <= ends


def peer_log_likelihood(family, values, hours, failed):
    peer = TRUTHS[family][1](*values)
    return peer.logpdf(hours[failed]).sum() + peer.logsf(hours[~failed]).sum()


def test_the_exponential_worked_by_hand():
    fit = lifetimes.fit([10, 20, 30, 40], [1, 1, 0, 0], family="exponential")
    assert (fit.parameters, fit.failures, fit.censored) == ({"scale": 50}, 2, 2)
    assert fit.log_likelihood == pytest.approx(-2 * math.log(50) - 2)
    assert fit.aicc == pytest.approx(-2 * fit.log_likelihood + 2 + 2)
    spread = math.exp(1.959964 / math.sqrt(2))
    assert fit.intervals()["scale"] == pytest.approx((50 / spread, 50 * spread))
    assert fit.reliability_band(50) == pytest.approx((math.exp(-spread), math.exp(-1 / spread)))
    assert fit.hazard_band(7) == pytest.approx((0.02 / spread, 0.02 * spread))


def test_the_shifted_exponential_worked_by_hand():
    fit = lifetimes.fit([5, 100, 110, 130], [0, 1, 1, 0], family="exponential_2p")
    assert fit.parameters == {"scale": 20, "location": 100}
    assert fit.intervals()["location"] == pytest.approx((100 - 20 / 3 * math.log(20), 100))


@every_family
def test_the_truth_is_recovered_from_censored_times(family):
    fit = lifetimes.fit(*draw(family, 4000), family)
    for name, truth in TRUTHS[family][0].items():
        assert abs(fit.parameters[name] - truth) < 3.5 * fit.standard_errors[name] < 0.15 * truth


@every_family
def test_curves_and_likelihood_agree_with_scipy(family):
    hours, failed = draw(family, 300)
    fit = lifetimes.fit(hours, failed, family)
    peer, times = TRUTHS[family][1](*fit.parameters.values()), np.array([0, 5, 40, 70, 150])
    assert fit.log_likelihood == pytest.approx(peer_log_likelihood(family, fit.parameters.values(), hours, failed))
    assert fit.reliability(times) == pytest.approx(peer.sf(times))
    assert fit.hazard(times) == pytest.approx(peer.pdf(times) / peer.sf(times))
    assert (fit.mean, fit.quantile(0.1)) == pytest.approx((peer.mean(), peer.ppf(0.1)))
    assert isinstance(fit.reliability(40), float) and isinstance(fit.hazard(40), float)


@pytest.mark.parametrize("family", [family for family in lifetimes.FAMILIES if family != "exponential_2p"])
def test_the_fit_is_a_peak_whose_curvature_gives_the_standard_errors(family):
    hours, failed = draw(family, 300)
    fit = lifetimes.fit(hours, failed, family)
    values, errors = np.array(list(fit.parameters.values())), np.array(list(fit.standard_errors.values()))
    for step in [*np.diag(errors / 1000), *np.diag(-errors / 1000)]:
        assert peer_log_likelihood(family, values + step, hours, failed) < fit.log_likelihood
    hessian = approx_hess(values, lambda point: peer_log_likelihood(family, point, hours, failed))
    assert errors == pytest.approx(np.sqrt(np.diag(np.linalg.inv(-hessian))), rel=2e-3)


@every_family
@pytest.mark.parametrize("unit", [1e-3, 3600, 1e9])
def test_the_unit_of_time_changes_nothing(family, unit):
    hours, failed = draw(family, 300)
    fit, scaled = lifetimes.fit(hours, failed, family), lifetimes.fit(hours * unit, failed, family)
    assert scaled.log_likelihood + failed.sum() * math.log(unit) == pytest.approx(fit.log_likelihood)
    assert scaled.reliability_band(55 * unit) == pytest.approx(fit.reliability_band(55), rel=1e-5)


def test_weibull_intervals_and_bands_cover_the_truth_95_times_in_100():
    truth, rng = stats.weibull_min(1.7, 0, 60), np.random.default_rng(0)
    covered = []
    for _ in range(1000):
        lives = 60 * rng.weibull(1.7, 120)
        fit = lifetimes.fit(np.minimum(lives, 80), lives < 80)
        covered.append([*fit.intervals().values(), fit.reliability_band(30), fit.hazard_band(30)])
    low, high = np.transpose(covered, (2, 0, 1))
    values = [1.7, 60, truth.sf(30), truth.pdf(30) / truth.sf(30)]
    assert ((low < values) & (values < high)).mean(axis=0) == pytest.approx(0.95, abs=0.02)


@every_family
def test_aicc_picks_the_true_family(family):
    ranked = lifetimes.compare(*draw(family, 4000), families={family, "normal", "lognormal"})
    assert ranked.best.family == family


def test_the_gamma_hazard_stays_finite_where_reliability_underflows():
    fit = lifetimes.fit(*draw("gamma", 300), "gamma")
    assert fit.hazard(1e6) == pytest.approx(1 / fit.parameters["scale"], rel=1e-3)


@pytest.mark.parametrize("shape", [1, 1.3, 2.2])
def test_a_location_is_seldom_found_in_times_that_have_none(shape):
    rng = np.random.default_rng(0)
    found = ["location" in lifetimes.compare(50 * rng.weibull(shape, 60)).best.parameters for _ in range(100)]
    assert sum(found) <= 8


@pytest.mark.parametrize(("shape", "family"), [(1, "exponential_2p"), (1.6, "weibull_3p")])
def test_a_real_failure_free_period_is_found(shape, family):
    best = lifetimes.compare(30 + 50 * np.random.default_rng(0).weibull(shape, 400)).best
    assert (best.family, best.parameters["location"]) == (family, pytest.approx(30, abs=2))
