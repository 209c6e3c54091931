"""Do machines share one power law? Three likelihood-ratio tests against a shape and a scale for each machine.

A machine with n failures at ages tᵢ, observed from age a to b, has the log-likelihood
n ln β + β Σ ln(tᵢ/η) − ((b/η)^β − (a/η)^β), apart from a constant.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats
from analytics.hazards.rows import RiskRows

FEWEST_PER_MACHINE = 3
_LOG_SHAPES = np.linspace(np.log(0.01), np.log(200), 25)
_LOG_SCALES = np.linspace(-30, 3, 34)  # Relative to the greatest age.
_GOLDEN = (np.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class PowerLawTest:
    hypothesis: str
    likelihood_ratio: float
    degrees_of_freedom: int
    p_value: float


def compare_power_laws(rows: RiskRows) -> tuple[int, list[PowerLawTest]]:
    """The number of machines compared, which are those with three failures or more, and the tests."""
    firsts = np.flatnonzero(np.diff(rows.machine, prepend=-1))
    log_ages = np.log(rows.stop_age / rows.stop_age.max())
    counts = np.add.reduceat(rows.failed.astype(float), firsts)
    used = counts >= FEWEST_PER_MACHINE
    if (machines := int(used.sum())) < 2:
        raise NotEnoughData("too_few_power_laws", "Two machines need three failures each.", needed=FEWEST_PER_MACHINE)
    counts, log_sums = counts[used], np.add.reduceat(log_ages * rows.failed, firsts)[used]
    log_ends = np.maximum.reduceat(log_ages, firsts)[used]
    began = rows.start_age[firsts][used] / np.maximum.reduceat(rows.stop_age, firsts)[used]

    def log_expected(shape: Floats) -> Floats:
        return shape * log_ends + np.log1p(-(began**shape))

    def own_scales(log_shape: Floats) -> Floats:
        shape = np.exp(log_shape)
        return counts * (log_shape + np.log(counts) - log_expected(shape) - 1) + shape * log_sums

    def all_equal(log_shape: Floats) -> Floats:
        shape, total = np.exp(log_shape), counts.sum()
        expected = np.logaddexp.reduce(log_expected(shape))
        return total * (log_shape + np.log(total) - expected - 1) + shape * log_sums.sum()

    def common_scale(log_scale: Floats) -> Floats:
        def each(log_shape: Floats) -> Floats:
            shape = np.exp(log_shape)
            expected = np.exp(np.minimum(log_expected(shape) - shape * log_scale, 300))
            return counts * log_shape + shape * (log_sums - counts * log_scale) - expected

        return _greatest(each, _LOG_SHAPES).sum()

    free, equal = _greatest(own_scales, _LOG_SHAPES).sum(), float(_greatest(all_equal, _LOG_SHAPES))
    restricted = {
        "all_equal": (equal, 2 * (machines - 1)),
        "common_scale": (max(float(_greatest(common_scale, _LOG_SCALES)), equal), machines - 1),
        "common_shape": (float(_greatest(lambda at: own_scales(at).sum(), _LOG_SHAPES)), machines - 1),
    }
    ratios = {name: (max(2 * float(free - value), 0.0), freedom) for name, (value, freedom) in restricted.items()}
    return machines, [PowerLawTest(name, lr, df, float(chdtrc(df, lr))) for name, (lr, df) in ratios.items()]


def _greatest(function: Callable[[Floats], Floats], grid: Floats) -> Floats:
    """The maximum of each of the function's outputs: the best of a grid, then golden sections around it."""
    best = np.array([function(at) for at in grid]).argmax(axis=0)
    low, high = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, len(grid) - 1)]
    inner = low + _GOLDEN * (high - low)
    value = function(inner)
    for _ in range(24):
        mirrored = low + high - inner
        trial = function(mirrored)
        better = trial > value
        worse, inner, value = (
            np.where(better, inner, mirrored),
            np.where(better, mirrored, inner),
            np.fmax(trial, value),
        )
        low, high = np.where(worse < inner, worse, low), np.where(worse < inner, high, worse)
    return value
