import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from analytics import hazards, lifetimes
from analytics.hazards.columns import Column
from analytics.hazards.frailty import FRAILTIES
from analytics.hazards.frames import read_spells
from analytics.hazards.likelihood import Likelihood
from analytics.hazards.model import Model
from analytics.hazards.schoenfeld import PartialLikelihood, proportionality
from analytics.synthetic import trucks

NAMES = ["shift", "slope"]
KINDS = [(frailty, shared) for frailty in FRAILTIES for shared in (True, False)]


def fleet(seed=1, **truth):
    return pd.DataFrame(trucks.rows(np.random.default_rng(seed), **{"machines": 8, "hours": 500} | truth))


def columns_of(rows):
    spells, order = read_spells(rows)
    return spells, tuple(Column.of(name, rows[name].to_numpy()[order], spells.hours) for name in NAMES)


def likelihood(frailty, shared):
    spells, columns = columns_of(fleet())
    return Likelihood(spells, *Model(spells, columns, timed=columns[1:]).design(), frailty, shared)


def halved(rows, share):
    middle = rows["start"] + share * (rows["stop"] - rows["start"])
    return pd.concat([rows.assign(stop=middle, failed=False), rows.assign(start=middle)]).sort_index(kind="stable")


def assert_derivatives(function, at):
    _, gradient, hessian = function(at)
    pairs = [(function(at + step), function(at - step)) for step in 1e-5 * np.eye(len(at))]
    assert gradient == pytest.approx([(up[0] - down[0]) / 2e-5 for up, down in pairs], rel=1e-6, abs=1e-6)
    assert hessian == pytest.approx(np.array([(up[1] - down[1]) / 2e-5 for up, down in pairs]), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(("frailty", "shared"), KINDS)
def test_derivatives_agree_with_finite_differences(frailty, shared):
    assert_derivatives(likelihood(frailty, shared).frail, np.array([-0.4, -0.3, 0.2, 0.25, 0.1, -0.8]))


def test_derivatives_without_frailty_agree_with_finite_differences():
    assert_derivatives(likelihood(None, True).plain, np.array([-0.4, -0.3, 0.2, 0.25, 0.1]))
    assert_derivatives(PartialLikelihood(*columns_of(fleet().round({"start": 0}).query("stop > start"))), np.ones(2))


@pytest.mark.parametrize(("frailty", "shared"), KINDS)
def test_as_theta_goes_to_zero_the_model_is_phm(frailty, shared):
    model, at = likelihood(frailty, shared), np.array([-0.4, -0.3, 0.2, 0.25, 0.1])

    value, gradient, hessian = model.frail(np.append(at, math.log(1e-13)))

    for found, plain in zip((value, gradient[:-1], hessian[:-1, :-1]), model.plain(at), strict=True):
        assert found == pytest.approx(plain, rel=1e-8)


@pytest.mark.parametrize("failures", [0, 1, 4, 60])
def test_each_frailty_is_the_integral_that_defines_it(failures):
    densities = {"gamma": stats.gamma(2, scale=0.5), "inverse_gaussian": stats.invgauss(0.5, scale=2)}
    cumulative = 1.5 + failures
    for name, density in densities.items():
        grid = np.linspace(1e-9, 25, 20_001)
        area = integrate.simpson(grid**failures * np.exp(-grid * cumulative) * density.pdf(grid), x=grid)
        assert FRAILTIES[name](np.array([failures]))(np.array([cumulative]), 0.5).value == pytest.approx(math.log(area))


def test_two_groups_worked_by_hand():
    # 2 failures in 40 h, and 3 in 15 h.
    rows = pd.DataFrame({"stop": [10, 25, 5, 4, 5, 6], "failed": [1, 1, 0, 1, 1, 1], "wet": [0, 0, 0, 1, 1, 1]})

    fit = hazards.fit(rows.assign(machine="A", start=0), ["wet"], "exponential", frailty=None)

    assert fit.hazard_ratios == pytest.approx({"wet": 4})
    assert fit.standard_errors["wet"] == pytest.approx(math.sqrt(1 / 2 + 1 / 3))
    assert fit.log_likelihood == pytest.approx(2 * math.log(0.05) + 3 * math.log(0.2) - 5)
    assert fit.reliability([0, 10], {"wet": 1}) == pytest.approx([1, math.exp(-2)])


@settings(max_examples=15)
@given(st.sampled_from(KINDS), st.floats(0.05, 0.95), st.floats(-6, 6), st.floats(-2e4, 2e4))
def test_splitting_rows_and_rescaling_a_covariate_change_nothing(kind, share, power, origin):
    rows, options = fleet(), {"frailty": kind[0], "shared": kind[1], "time_dependent": ["slope"]}
    whole = hazards.fit(rows, NAMES, **options)

    other = hazards.fit(halved(rows, share).assign(slope=lambda r: (r["slope"] + origin) * 10**power), NAMES, **options)

    assert whole.theta > 0
    assert (other.log_likelihood, other.theta, other.shape) == pytest.approx(
        (whole.log_likelihood, whole.theta, whole.shape)
    )
    assert other.coefficients["slope"] * 10**power == pytest.approx(whole.coefficients["slope"])
    assert other.standard_errors["slope"] * 10**power == pytest.approx(whole.standard_errors["slope"])


def test_splitting_rows_leaves_the_schoenfeld_test_as_it_was():
    whole, pieces = (proportionality(*columns_of(rows)) for rows in (fleet(), halved(fleet(), 0.3)))

    assert [test.statistic for test in pieces] == pytest.approx([test.statistic for test in whole])


def test_rows_on_one_time_axis_may_come_in_any_order():
    rows = fleet(by_age=True, scale_hours=60)

    fits = [hazards.fit(each, NAMES, shared=False) for each in (rows, rows.sample(frac=1, random_state=0))]

    assert fits[0].log_likelihood == pytest.approx(fits[1].log_likelihood)


def test_strata_are_separate_weibull_fits():
    rows = fleet(spell_hours=500, machines=12)
    apart = {key: lifetimes.fit(part["stop"], part["failed"], "weibull") for key, part in rows.groupby("slope")}

    fit = hazards.fit(rows, frailty=None, strata="slope")

    assert fit.model == "SCRM"
    assert fit.log_likelihood == pytest.approx(sum(each.log_likelihood for each in apart.values()))
    assert fit.stratum_shapes == pytest.approx({str(key): each.parameters["shape"] for key, each in apart.items()})


@pytest.mark.parametrize("by_age", [False, True])
def test_the_truth_of_a_simulated_fleet_is_recovered(by_age):
    rows = fleet(machines=300, hours=800, time_effects={"slope": 0.2}, by_age=by_age, scale_hours=60)

    fit = hazards.fit(rows, list(trucks.STUDY), time_dependent="slope")

    truth = trucks.STUDY | {"slope": -0.5 + 0.2 * math.log(fit.reference_hours / 60)}
    assert fit.model == "EMPHM"
    assert all(abs(fit.coefficients[name] - value) < 3 * fit.standard_errors[name] for name, value in truth.items())
    assert fit.time_coefficients["slope"] == pytest.approx(0.2, abs=0.05)
    assert fit.theta == pytest.approx(trucks.THETA, abs=3 * fit.theta_standard_error)
    assert fit.shape == pytest.approx(trucks.SHAPE, abs=0.05)
