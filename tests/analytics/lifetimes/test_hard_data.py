import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analytics import lifetimes
from analytics.errors import NotEnoughData

WITH_SPREAD = [family for family in lifetimes.FAMILIES if family != "exponential"]


def reason(hours, failed, family):
    with pytest.raises(NotEnoughData) as refusal:
        lifetimes.fit(hours, failed, family)
    return refusal.value.reason


@pytest.mark.parametrize("family", lifetimes.FAMILIES)
def test_no_failures_or_no_time_give_a_reason(family):
    assert reason([], [], family) == reason([5, 9], [0, 0], family) == "no_failures"
    assert reason([0, 0], [1, 1], family) == "zero_times"


@pytest.mark.parametrize("family", WITH_SPREAD)
@pytest.mark.parametrize(
    ("hours", "failed"), [([7], [1]), ([2, 5, 9], [0, 0, 1]), ([4, 4, 4], [1, 1, 0]), ([0.3, 0.1 + 0.2], [1, 1])]
)
def test_failures_only_at_the_longest_time_have_no_spread(family, hours, failed):
    assert reason(hours, failed, family) == "no_spread"


def test_one_failure_still_gives_an_exponential():
    ranked = lifetimes.compare([2, 9], [0, 1])
    assert (ranked.best.parameters, ranked.best.aicc) == ({"scale": 11}, None)
    assert set(ranked.refused) == set(WITH_SPREAD)


def test_a_failure_at_time_zero_rules_out_only_the_families_that_cannot_have_one():
    refused = lifetimes.compare([0, 3, 5, 9]).refused
    assert refused == dict.fromkeys(["lognormal", "weibull", "weibull_3p", "gamma"], "zero_times")


def test_a_time_censored_at_zero_changes_nothing():
    assert lifetimes.fit([0, 3, 5, 9], [0, 1, 1, 1]).parameters == lifetimes.fit([3, 5, 9]).parameters


@pytest.mark.parametrize(
    ("family", "peer"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm), ("gamma", stats.gamma)]
)
def test_95_percent_censored_agrees_with_scipy(family, peer):
    lives = 100 * np.random.default_rng(0).weibull(1.5, 400)
    end = np.quantile(lives, 0.05)
    hours, failed = np.minimum(lives, end), lives < end
    theirs = peer(*peer.fit(stats.CensoredData.right_censored(hours, ~failed), floc=0))
    assert lifetimes.fit(hours, failed, family).reliability([5, 50]) == pytest.approx(theirs.sf([5, 50]), rel=1e-3)


@pytest.mark.parametrize(
    ("hours", "failed"),
    [([1, -2], None), ([1, math.nan], None), ([1, math.inf], None), ([1, 2], [1]), ([1, 2], [1, 2]), ([[1, 2]], None)],
)
def test_malformed_input_is_an_error_and_not_a_lack_of_data(hours, failed):
    with pytest.raises(ValueError, match="must"):
        lifetimes.fit(hours, failed)


def test_an_unknown_family_lists_the_known_ones():
    with pytest.raises(ValueError, match="weibull_3p"):
        lifetimes.fit([1, 2], family="weibul")


def test_a_refusal_survives_pickling():
    refusal = pickle.loads(pickle.dumps(NotEnoughData("code", "Why.", needed=3)))
    assert (refusal.reason, str(refusal), refusal.details) == ("code", "Why.", {"needed": 3})


@pytest.mark.parametrize("family", lifetimes.FAMILIES)
@given(st.lists(st.tuples(st.floats(1e-6, 1e9) | st.integers(0, 4), st.booleans()), min_size=1, max_size=12))
def test_any_times_give_finite_figures_or_a_reason(family, rows):
    hours, failed = zip(*rows, strict=True)
    try:
        fit = lifetimes.fit(hours, failed, family)
    except NotEnoughData as refusal:
        assert refusal.reason in {"no_failures", "zero_times", "no_spread", "no_threshold", "no_maximum"}
        return
    assert np.isfinite([fit.log_likelihood, *fit.parameters.values(), *fit.standard_errors.values()]).all()
    times = np.sort([0, *hours])
    (low, high), reliability = fit.reliability_band(times), fit.reliability(times)
    assert ((low >= 0) & (low <= reliability + 1e-12) & (reliability <= high + 1e-12) & (high <= 1)).all()
    assert not np.isnan(fit.hazard_band(times)).any()
