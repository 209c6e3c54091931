import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.policy import spares_to_stock


@pytest.mark.parametrize(("expected", "stock"), [(0, 0), (0.05, 0), (1, 3), (2.34, 5), (10, 15)])
def test_a_known_rate_gives_the_poisson_point(expected, stock):
    """By hand at 1: P(at most 2) = 2.5/e = 0.920 and P(at most 3) = 0.981. At 2.34 the study has 0.912, 0.968."""
    assert spares_to_stock(expected) == stock


def test_the_stock_covers_95_of_100_simulated_seasons_when_the_rate_is_uncertain():
    rng = np.random.default_rng(4)
    failures = rng.poisson(rng.gamma(16, 40 / 16, 100_000))
    stock = spares_to_stock(40, relative_error=0.25)
    assert np.mean(failures < stock) < 0.95 <= np.mean(failures <= stock)


@given(st.floats(0, 1e5), st.floats(0, 0.5), st.floats(0.1, 3))
def test_more_expected_failures_never_need_less_stock(expected, error, dispersion):
    assert spares_to_stock(expected * 2, error, dispersion) >= spares_to_stock(expected, error, dispersion)
