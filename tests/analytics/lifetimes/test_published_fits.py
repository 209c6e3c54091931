import numpy as np
import pandas as pd
import pytest

from analytics import lifetimes

SURVREG = {
    "generator_fans": ((-135.17722, -135.15272, -134.54965, -139.97737), 1.0584, 26297),
    "repair_times": ((-105.00621, -104.46971, -100.01632, -138.28351), 0.8986, 3.3913),
    "aircraft_cooling": ((-1178.76603, -1177.58481, -1178.87875, -1296.57420), 0.9246, 89.558),
}


def read(folder, name):
    table = pd.read_csv(folder / f"{name}.csv").rename(columns={"time": "hours"})
    if "event" not in table:
        return table["hours"], None
    return np.repeat(table["hours"], table["count"]), np.repeat(table["event"] == "Fail", table["count"])


@pytest.mark.parametrize("name", SURVREG)
def test_fits_agree_with_r_survreg(shared_data, name):
    log_likelihoods, shape, scale = SURVREG[name]
    fits = [lifetimes.fit(*read(shared_data, name), f) for f in ("exponential", "weibull", "lognormal", "normal")]
    assert [fit.log_likelihood for fit in fits] == pytest.approx(log_likelihoods, abs=1e-5)
    assert fits[1].parameters == pytest.approx({"shape": shape, "scale": scale}, rel=6e-5)


@pytest.mark.parametrize("name", ["repair_times", "aircraft_cooling"])
def test_the_three_parameter_spike_is_not_reported_as_a_fit(shared_data, name):
    assert lifetimes.compare(*read(shared_data, name)).refused == {"weibull_3p": "no_threshold"}


def test_repair_times_are_lognormal(shared_data):
    assert lifetimes.compare(*read(shared_data, "repair_times")).best.family == "lognormal"


@pytest.mark.parametrize(
    ("shape", "scale", "expected"), [(1.5, 6.99, 0.1807), (1.42, 7.13, 0.1986), (1.35, 9.01, 0.3163)]
)
def test_harvester_reliability_follows_from_the_studys_parameters(shape, scale, expected):
    assert np.exp(lifetimes.FAMILIES["weibull"](shape, scale).log_reliability(10)) == pytest.approx(expected, abs=5e-5)
