"""Random draws with the runs of luck taken out, for a fleet that must show its truth and nothing else.

Independent draws give one fleet in twenty a trend by chance. These have the same distribution, but any long stretch of
them is a typical sample. That makes them useless for measuring false alarms or coverage.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

# De Bruijn's cycle: each of the sixteen ordered pairs of quarters occurs once.
_QUARTERS = np.array([0, 0, 1, 0, 2, 0, 3, 1, 1, 2, 1, 3, 2, 2, 3, 3])


class Balanced:
    """Stands in for a generator, for one quantity of one machine. It draws nothing from `rng`, which only seeds it.

    Each block of sixteen has one draw from each sixteenth of the distribution, which leaves no room for a trend. Each
    quarter of the distribution follows each quarter once, which leaves none for serial correlation.
    """

    def __init__(self, rng: np.random.Generator) -> None:
        self._shares = _shares(rng.spawn(1)[0])

    def random(self) -> float:
        return next(self._shares)

    def exponential(self) -> float:
        return -math.log1p(-self.random())

    def weibull(self, shape: float) -> float:
        return self.exponential() ** (1 / shape)

    def lognormal(self, mean: float, sigma: float) -> float:
        return math.exp(mean + sigma * ndtri(self.random()))


Draws = np.random.Generator | Balanced


def stream(rng: np.random.Generator, balanced: bool) -> Draws:
    return Balanced(rng) if balanced else rng


def _shares(rng: np.random.Generator) -> Iterator[float]:
    last = rng.integers(4)
    while True:
        cycle = rng.permutation(4)[_QUARTERS]
        # Entering the cycle after the quarter that came last keeps the count of pairs across blocks.
        quarters = np.roll(cycle, -1 - rng.choice(np.flatnonzero(cycle == last)))
        sixteenths = np.empty(16)
        sixteenths[np.lexsort((rng.random(16), quarters))] = np.arange(16)
        yield from ((sixteenths + rng.random(16)) / 16).tolist()
