import numpy as np
import pandas as pd
import pytest

from analytics import hazards
from analytics.errors import NotEnoughData
from analytics.synthetic import trucks


@pytest.fixture(scope="module")
def rows():
    return pd.DataFrame(trucks.rows(np.random.default_rng(2), machines=6, hours=900))


@pytest.mark.parametrize(
    ("column", "reason", "words"),
    [
        (lambda rows: 20_000.1, "constant", "z is constant"),
        (lambda rows: "clear", "constant", "z is constant"),
        (lambda rows: 3 * rows["slope"] + 1, "collinear", "z is collinear with slope"),
        (lambda rows: ~rows["failed"] & (rows["shift"] == 1), "separation", "effect of z"),
        (lambda rows: np.where(rows["failed"], "dry", "fog"), "separation", "z=fog has no failures"),
        (lambda rows: rows["shift"].where(rows.index > 2), "missing_values", "z is missing or infinite in 3 of"),
        (lambda rows: np.where(rows.index > 0, "dry", None), "missing_values", "in 1 of"),
    ],
)
def test_an_unusable_covariate_is_named(rows, column, reason, words):
    with pytest.raises(NotEnoughData, match=words) as refusal:
        hazards.fit(rows.assign(z=column), ["slope", "z"])

    assert refusal.value.reason == reason


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda rows: rows[:0], "no_failures"),
        (lambda rows: rows.assign(failed=0), "no_failures"),
        (lambda rows: rows.assign(machine="A"), "one_machine"),
        (lambda rows: rows.assign(failed=rows.index < 3), "too_few_failures"),
        (lambda rows: rows.assign(start=0, stop=8, failed=1), "no_maximum"),
    ],
)
def test_rows_that_support_no_fit_say_why(rows, change, reason):
    with pytest.raises(NotEnoughData) as refusal:
        hazards.fit(change(rows), ["slope"])

    assert refusal.value.reason == reason


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"stop": 0}, {}, "start < stop"),
        ({"failed": 2}, {}, "0 or 1"),
        ({}, {"covariates": ["load"]}, "no column named load"),
        ({}, {"baseline": "normal"}, "weibull or exponential"),
        ({}, {"frailty": "lognormal"}, "gamma, inverse_gaussian or None"),
    ],
)
def test_a_mistaken_call_is_refused(rows, change, options, words):
    with pytest.raises(ValueError, match=words):
        hazards.fit(rows.assign(**change), **options)


@pytest.mark.parametrize("frailty", ["gamma", "inverse_gaussian"])
def test_machines_with_the_same_record_have_theta_zero_and_the_plain_fit(rows, frailty):
    twins = pd.concat([rows.assign(machine=name) for name in "ABC"])

    fit, plain = (hazards.fit(twins, ["slope"], frailty=each) for each in (frailty, None))

    assert (fit.theta, fit.theta_standard_error, fit.likelihood_ratio, fit.p_value) == (0, None, 0, 1)
    assert (fit.coefficients, fit.standard_errors) == (plain.coefficients, plain.standard_errors)


def test_a_category_gets_a_coefficient_for_each_level_but_the_first(rows):
    named = rows.assign(road=rows["slope"].map({0: "flat", 1: "steep", 2: "gentle"}))
    coded = rows.assign(gentle=rows["slope"] == 2, steep=rows["slope"] == 1)

    by_hand = hazards.fit(coded, ["gentle", "steep"]).coefficients

    assert hazards.fit(named, ["road"]).coefficients == pytest.approx({f"road={k}": v for k, v in by_hand.items()})


@pytest.mark.parametrize("frailty", ["gamma", "inverse_gaussian"])
def test_machines_with_thousands_of_failures_and_no_covariates_are_fitted(frailty):
    rng, scales = np.random.default_rng(0), np.repeat([10, 20, 40], 3000)
    rows = pd.DataFrame({"machine": scales, "start": 0, "stop": scales * rng.weibull(1.5, 9000), "failed": 1})

    fit = hazards.fit(rows, frailty=frailty)

    assert (fit.coefficients, fit.shape) == ({}, pytest.approx(1.5, abs=0.04))
    assert 0.4 < fit.theta < 1.2
