"""Subsystems in series, and fleets of which some machines must last."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrc, pdtr

from analytics.lifetimes.distribution import Distribution
from analytics.lifetimes.sample import Array


def series_reliability(parts: Sequence[Distribution], hours: ArrayLike) -> Array:
    """R = Π Rᵢ: the machine stops when any part does, and parts fail independently."""
    return np.exp(np.sum([part.log_reliability(np.asarray(hours, dtype=float)) for part in parts], axis=0))


def simulate_series(parts: Sequence[Distribution], rng: np.random.Generator, draws: int) -> Array:
    """Times to each part's failure, a row for each part. For a Weibull that is t = scale × (−ln U)^(1/shape)."""
    return np.array([part.quantile(rng.random(draws)) for part in parts])


def at_least(lasting: int, machines: int, reliability: ArrayLike) -> Array:
    """The binomial chance that at least so many machines last, when each does so with this chance."""
    if not 0 <= lasting <= machines:
        raise ValueError("The machines that must last cannot be fewer than none or more than all.")
    return bdtrc(lasting - 1, machines, np.asarray(reliability, dtype=float))


def at_most_failures(failures: int, expected: ArrayLike) -> Array:
    """The Poisson chance of at most so many failures, which lets a repaired machine fail again."""
    return pdtr(failures, np.asarray(expected, dtype=float))
