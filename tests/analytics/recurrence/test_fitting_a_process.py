import math

import numpy as np
import pytest

from analytics import lifetimes, recurrence
from analytics.errors import NotEnoughData
from analytics.lifetimes.curvature import hessian
from analytics.recurrence import Branching, Histories, PowerLaw
from analytics.synthetic import recurrences


@pytest.fixture
def rng():
    return np.random.default_rng(3)


def fleet(process, **watch):
    return Histories.of(*recurrences.record(process, **{"machines": 20} | watch))


def test_the_power_law_is_recovered_from_machines_first_seen_in_mid_life(rng):
    histories = fleet(recurrences.power_law(rng, 1.8, 600), hours=3000, first_age=np.linspace(0, 9000, 20))
    fit = PowerLaw.fit(histories)

    def log_likelihood(steps):
        process = fit.process.moved(steps)
        return np.log(process.intensity(histories.end_age[histories.failed])).sum() - process.residuals(histories).sum()

    for name, truth in {"shape": 1.8, "scale": 600}.items():
        assert abs(fit.parameters[name] - truth) < 3 * fit.standard_errors[name] < 0.5 * truth
    assert fit.log_likelihood == pytest.approx(log_likelihood(np.zeros(2)))
    assert np.linalg.inv(fit.covariance) == pytest.approx(
        -hessian(log_likelihood, np.zeros(2), np.full(2, 1e-4)), rel=1e-4
    )
    assert recurrence.unbiased_shape(histories) is None


def test_the_branching_likelihood_by_hand_keeps_machines_apart():
    histories = Histories.of([0, 0, 0, 1], [2, 3, 5, 1], [True, True, False, True])
    intensities = 0.1 * (0.1 + 0.5 / 4 * math.exp(-3 / 4)) * 0.1
    expected = 0.1 * 11 + 0.5 * (2 - math.exp(-8 / 4) - math.exp(-5 / 4))
    assert Branching(0.1, 0.5, 4).log_likelihood(histories) == pytest.approx(math.log(intensities) - expected)


@pytest.mark.parametrize("own_simulator", [False, True])
def test_branching_is_recovered(rng, own_simulator):
    truth = {"background_rate": 0.01, "branching_ratio": 0.5, "decay_hours": 10}
    histories = fleet(recurrences.branching(rng, **truth), hours=6000)
    if own_simulator:
        histories = Branching(**truth).simulate(rng, *histories.windows)
    fit = Branching.fit(histories)
    assert fit.parameters == pytest.approx(truth, rel=0.12)
    assert fit.log_likelihood == pytest.approx(fit.process.log_likelihood(histories))
    cumulative, _hazard = fit.process.after_repair(histories, hours := np.array([2.0, 10, 80]))
    gaps = histories.hours[~histories.first]
    assert np.exp(-cumulative) == pytest.approx((gaps > hours[:, None]).mean(axis=1), abs=0.02)


def test_regular_failures_have_no_branching(rng):
    with pytest.raises(NotEnoughData, match="branching"):
        Branching.fit(fleet(recurrences.renewal(rng, 3, 100), failures=30))


@pytest.mark.parametrize("model", [PowerLaw, Branching])
def test_the_check_of_fit_accepts_its_own_process_and_rejects_another(rng, model):
    own = recurrences.power_law(rng, 1.5, 300) if model is PowerLaw else recurrences.branching(rng, 0.01, 0.5, 10)
    right = [fleet(own, machines=6, failures=40) for _ in range(16)]
    wrong = fleet(recurrences.renewal(rng, 0.4, 30), failures=40)
    assert np.mean([model.fit(each).goodness(each, rng).p_value for each in right]) == pytest.approx(0.5, abs=0.2)
    assert model.fit(wrong).goodness(wrong, rng).p_value < 0.05


@pytest.mark.parametrize(("kind", "kept"), [(1, 0.1), (2, 0.6)])
def test_imperfect_repair_is_recovered_and_its_kind_told_apart(rng, kind, kept):
    histories = fleet(recurrences.kijima(rng, kind, 2.5, 100, kept), machines=60, failures=15)
    fit, other = recurrence.imperfect_repair(histories, kind), recurrence.imperfect_repair(histories, 3 - kind)
    assert (fit.shape, fit.scale, fit.age_kept) == pytest.approx((2.5, 100, kept), rel=0.2)
    assert fit.age_kept_interval[0] < kept < fit.age_kept_interval[1]
    assert fit.ageing
    assert fit.log_likelihood > other.log_likelihood


@pytest.mark.parametrize("kind", [1, 2])
def test_imperfect_repair_contains_renewal_and_the_power_law(rng, kind):
    renewing = fleet(recurrences.renewal(rng, 3, 100), hours=2000)
    fit = recurrence.imperfect_repair(renewing, kind)
    assert fit.age_kept < 0.05
    assert 0 <= fit.log_likelihood - lifetimes.fit(renewing.hours, renewing.failed).log_likelihood + 1e-6 < 2

    ageing = fleet(recurrences.power_law(rng, 2.5, 1400), hours=3000, first_age=np.linspace(0, 6000, 20))
    assert (
        0 <= recurrence.imperfect_repair(ageing, kind).log_likelihood - PowerLaw.fit(ageing).log_likelihood + 1e-6 < 2
    )


def test_a_tiny_share_of_age_kept_over_many_repairs_gets_an_interval_around_it(rng):
    fit = recurrence.imperfect_repair(fleet(recurrences.kijima(rng, 1, 2.5, 100, 2e-4), machines=5, failures=800), 1)
    low, high = fit.age_kept_interval
    assert 0 < low < fit.age_kept < high < 5e-4
    assert low < 2e-4 < high


def test_a_shape_that_cannot_be_told_from_zero_is_no_imperfect_repair_fit():
    # Each machine fails evenly, and at a rate nearly inverse to its age.
    ages = np.array([2000, 4000, 8000, 16000])
    machine, hours = np.repeat(np.arange(4), 8), np.repeat(ages**0.97 / 200, 8)
    with pytest.raises(NotEnoughData, match="maximum"):
        recurrence.imperfect_repair(Histories.of(machine, hours, np.ones(32, dtype=bool), first_age=ages), 2)


def test_random_failures_leave_no_age_for_a_repair_to_remove(rng):
    assert not recurrence.imperfect_repair(fleet(recurrences.renewal(rng, 1, 100), failures=20), 2).ageing


def test_the_mean_cumulative_function_counts_a_machine_only_at_the_ages_it_was_seen():
    histories = Histories.of([0, 0, 0, 1, 1], [10, 50, 40, 30, 70], [1, 1, 0, 1, 0], first_age=[0, 50])
    mean = recurrence.mean_cumulative(histories, [5, 10, 60, 150])
    assert mean.failures == pytest.approx([0, 1, 1.5, 2])
    assert mean.standard_errors**2 == pytest.approx([0, 1, 1.25, 1.5])
