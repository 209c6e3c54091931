from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from analytics.synthetic.draws import Balanced


@pytest.fixture
def draws():
    return Balanced(np.random.default_rng(0))


def test_each_block_has_one_draw_from_each_sixteenth(draws):
    for _ in range(20):
        assert sorted(int(16 * draws.random()) for _ in range(16)) == list(range(16))


def test_each_quarter_follows_each_quarter_equally_often(draws):
    quarters = [int(4 * draws.random()) for _ in range(21 * 16)][15:]

    assert list(Counter(pairwise(quarters)).values()) == [20] * 16


@pytest.mark.parametrize(
    ("name", "arguments", "distribution"),
    [
        ("exponential", (), stats.expon()),
        ("weibull", (1.5,), stats.weibull_min(1.5)),
        ("lognormal", (2, 0.8), stats.lognorm(0.8, scale=np.exp(2))),
    ],
)
def test_the_distributions_are_the_usual_ones(draws, name, arguments, distribution):
    assert stats.kstest([getattr(draws, name)(*arguments) for _ in range(4000)], distribution.cdf).pvalue > 0.05


def test_other_draws_from_the_same_generator_change_nothing(draws):
    beside = Balanced(rng := np.random.default_rng(0))
    rng.random(7)

    assert [beside.random() for _ in range(40)] == [draws.random() for _ in range(40)]
