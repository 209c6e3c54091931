import numpy as np
import pandas as pd
import pytest

from analytics import hazards
from analytics.hazards.columns import Column
from analytics.hazards.cox import cross_check
from analytics.hazards.frames import read_spells
from analytics.hazards.model import boundary_test
from analytics.hazards.schoenfeld import proportionality


@pytest.fixture
def kidney(shared_data):
    table = pd.read_csv(shared_data / "kidney.csv")
    return table.assign(
        machine=table["id"], start=0, stop=table["time"], failed=table["status"], female=table["sex"] - 1
    )


@pytest.fixture
def kidney_columns(kidney):
    spells, order = read_spells(kidney)
    return spells, [Column.of(name, kidney[name].to_numpy(float)[order], spells.hours) for name in ("female", "age")]


@pytest.mark.parametrize(
    ("frailty", "shared", "log_likelihood", "theta", "shape", "female", "error", "age"),
    [
        (None, True, -336.5542, 0, 0.9064, -0.8751, None, 0.00366),
        ("gamma", True, -332.1878, 0.5102, 1.2156, -1.9116, 0.539, 0.00711),
        ("inverse_gaussian", True, -333.3137, 0.6774, 1.1451, -1.4809, 0.431, 0.00559),
        ("gamma", False, -332.7062, 0.9196, 1.4350, -2.2237, 0.653, 0.01003),
    ],
)
def test_weibull_fits_agree_with_parfm(kidney, frailty, shared, log_likelihood, theta, shape, female, error, age):
    fit = hazards.fit(kidney, covariates=["female", "age"], baseline="weibull", frailty=frailty, shared=shared)

    found = (fit.log_likelihood, fit.theta, fit.shape, fit.coefficients["female"])
    assert found == pytest.approx((log_likelihood, theta, shape, female), abs=6e-5)
    assert fit.coefficients["age"] == pytest.approx(age, abs=6e-6)
    assert error is None or fit.standard_errors["female"] == pytest.approx(error, rel=0.08)


def test_the_exponential_fit_agrees_with_parfm(kidney):
    fit = hazards.fit(kidney, ["female", "age"], baseline="exponential")

    found = (fit.log_likelihood, fit.theta, fit.shape, *fit.coefficients.values(), fit.standard_errors["female"])
    assert found == pytest.approx((-333.248, 0.301, 1, -1.485, 0.005, 0.398), abs=6e-4)


def test_cox_agrees_with_r(kidney_columns):
    cox = cross_check(*kidney_columns, np.random.default_rng(0))

    assert cox.coefficients["female"] == pytest.approx(-0.8293, abs=6e-5)
    assert cox.coefficients["age"] == pytest.approx(0.00203, abs=6e-6)


def test_the_schoenfeld_test_agrees_with_cox_zph(kidney_columns):
    female, age = proportionality(*kidney_columns)

    assert (round(female.p_value, 3), round(age.p_value, 2)) == (0.001, 0.70)


def test_start_stop_rows_agree_with_stata(shared_data):
    rows = pd.read_csv(shared_data / "guatemala_episodes.csv").rename(columns={"momid": "machine", "event": "failed"})
    stata = pd.read_csv(shared_data / "guatemala_stata.csv", index_col="term").loc["mage":"i1223a24p"]

    fit = hazards.fit(rows, list(rows.loc[:, "a1to5":]), baseline="exponential")

    assert (fit.theta, round(fit.likelihood_ratio, 2)) == pytest.approx((0.214228, 3.29), abs=1e-6)
    assert fit.theta_standard_error == pytest.approx(0.1354701, rel=1e-4)
    assert [fit.hazard_ratios[name] for name in stata.index] == pytest.approx(list(stata["estimate"]), rel=1e-6)
    errors = [fit.standard_errors[name] for name in stata.index]
    assert errors == pytest.approx(list(stata["se"] / stata["estimate"]), rel=1e-3)
    log_times = np.log(rows["stop"][rows["failed"] == 1]).sum()
    assert fit.log_likelihood + log_times == pytest.approx(-1847.1382, abs=1e-4)


def test_the_boundary_test_gives_the_studys_ratio_and_halves_the_tail():
    assert boundary_test(-1410.1597, -1423.9828)[0] == pytest.approx(27.65, abs=0.005)
    assert boundary_test(2.706 / 2, 0)[1] == pytest.approx(0.05, abs=2e-5)
    assert boundary_test(-3, -3) == (0, 1)
