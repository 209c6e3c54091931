"""The level of prices over time: as the company states it, or as its costs show it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from analytics.errors import NotEnoughData
from analytics.exposure import HOURS_PER_YEAR, Exposure
from analytics.exposure.arrays import Floats

_BINS = 24
# The standard deviation of the machines' log ages below which they count as being of one age.
_LEAST_AGE_SPREAD = 0.15


@dataclass(frozen=True, eq=False)
class PriceLevel:
    """An index that holds from each of the instants `at`, and a yearly `rate` of inflation for the time around it.

    The last value holds for as long as the earlier ones usually did, or else for a year.
    """

    rate: float = 0.0
    at: Floats = field(default_factory=lambda: np.empty(0))
    index: Floats = field(default_factory=lambda: np.empty(0))

    def growth(self, since: ArrayLike, until: float) -> Floats:
        """What an amount of that time is multiplied by, to be in the money of `until`."""
        return np.exp(self._log_level(np.asarray(until)) - self._log_level(np.asarray(since, dtype=float)))

    def outside_index(self, at: ArrayLike) -> Floats:
        """The hours by which each instant lies before or after the time that the index covers."""
        return np.abs(np.asarray(at, dtype=float) - np.clip(at, self.at[0], self._held_until))

    @property
    def _held_until(self) -> float:
        return float(self.at[-1] + (np.median(np.diff(self.at)) if len(self.at) > 1 else HOURS_PER_YEAR))

    def _log_level(self, at: Floats) -> Floats:
        per_hour = math.log1p(self.rate) / HOURS_PER_YEAR
        if not len(self.at):
            return per_hour * at
        row = np.maximum(np.searchsorted(self.at, at, side="right") - 1, 0)
        return np.log(self.index[row]) + per_hour * (at - np.clip(at, self.at[0], self._held_until))


@dataclass(frozen=True)
class Inflation:
    """A yearly rate, with its 95% interval."""

    rate: float
    low: float
    high: float


def fit_inflation(exposure: Exposure, models: Sequence[str]) -> Inflation:
    """From costs an hour of a · age^(b − 1) · exp(g · years), with an a for each machine model, by quasi-likelihood.

    On one day, machines of different ages meet the same prices. So it takes metered machines of one model that differ
    in age. Each machine's own level of cost runs through all its bills, so the interval rests on machines.
    """
    stops, edges = exposure.log.stops, np.linspace(exposure.windows.start, exposure.windows.end, _BINS + 1)
    rows = []
    for clock, own, model in zip(exposure.clocks, exposure.stop_rows, models, strict=True):
        costs, at, ages = np.nan_to_num(stops.cost[own]), stops.stopped_at[own], clock.age_hours(edges)
        paid, squares = (np.histogram(at, edges, weights=each)[0] * (np.diff(ages) > 0) for each in (costs, costs**2))
        if clock.first_reading and paid.sum() > 0:
            rows.append((model, np.diff(ages), np.log(np.maximum((ages[1:] + ages[:-1]) / 2, 1)), paid, squares))
    if (freedom := len(rows) - len({row[0] for row in rows}) - 1) < 1:
        raise NotEnoughData("one_age", "Too few machines to tell inflation from wear.")
    names, hours, log_ages, paid, squares = map(np.array, zip(*rows, strict=True))
    alike = (names[:, None] == np.unique(names)).astype(float)
    alike, middle = alike @ alike.T, log_ages[:, _BINS // 2]
    if np.std(middle - alike @ middle / alike.sum(axis=1)) < _LEAST_AGE_SPREAD:
        raise NotEnoughData("one_age", "Inflation cannot be told from wear in machines of one age.")
    years = np.broadcast_to((edges[1:] - edges[-1]) / HOURS_PER_YEAR, hours.shape)
    terms, slopes = np.stack((log_ages, years), axis=-1), np.zeros(2)
    for _ in range(100):
        # Each model's a is profiled out: its fitted costs then add up to those recorded.
        shares = hours * np.exp(terms @ slopes)
        shares /= (alike @ shares.sum(axis=1))[:, None]
        centred = terms - (alike @ (shares[..., None] * terms).sum(axis=1))[:, None]
        fitted = shares * (alike @ paid.sum(axis=1))[:, None]
        inverse = np.linalg.pinv(np.einsum("mb,mbi,mbj->ij", fitted, centred, centred))
        step = inverse @ np.einsum("mb,mbi->i", paid, centred)
        slopes += np.clip(step, -1, 1)
        if np.abs(step).max() < 1e-8:
            pulls = centred @ inverse[1]
            by_machine = (((paid - fitted) * pulls).sum(axis=1) ** 2).sum() * len(rows) / freedom
            reach = max(stdtrit(freedom, 0.975) * math.sqrt(by_machine), 2 * math.sqrt((squares * pulls**2).sum()))
            return Inflation(*np.expm1(np.minimum(slopes[1] + reach * np.array([0, -1, 1]), 10)).tolist())
    raise NotEnoughData("no_maximum", "The costs do not settle a rate of inflation.")
