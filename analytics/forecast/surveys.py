"""The failure rate against age from a survey: for each row, one machine's hours and failures in one period."""

import math
from dataclasses import dataclass

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats, Integers
from analytics.forecast.ageing import require_failures
from analytics.forecast.bands import Bands
from analytics.forecast.exponential import Exponential, fit_exponential

_MOST_BANDS = 60


@dataclass(frozen=True, eq=False)
class Periods:
    machine: Integers
    end_age: Floats
    hours: Floats
    failures: Floats

    @property
    def middle_age(self) -> Floats:
        return self.end_age - self.hours / 2

    def take(self, machines: Integers) -> "Periods":
        """The machines are numbered anew. A period with no hours has no rate, and is left out."""
        rows = np.isin(self.machine, machines) & (self.hours > 0)
        numbers = np.unique(self.machine[rows], return_inverse=True)[1]
        return Periods(numbers, self.end_age[rows], self.hours[rows], self.failures[rows])


def fit_curve(periods: Periods) -> tuple[Bands, Exponential]:
    """Each period's rate is that of its middle age. Machines that differ widen the intervals."""
    require_failures(int(periods.failures.sum()))
    if (curve := fit_exponential(periods.middle_age, periods.failures, periods.hours)) is None:
        raise NotEnoughData("failures_at_one_age", "All the failures are at one age.")
    return _bands(periods), curve


def _bands(periods: Periods) -> Bands:
    """A band for each age in the survey, or for a few neighbouring ones where there are many.

    Spreading a period's failures over bands of equal width would make neighbours alike, and the series predictable.
    """
    ages, place = np.unique(periods.middle_age, return_inverse=True)
    band = place // math.ceil(len(ages) / _MOST_BANDS)
    hours = np.zeros((periods.machine.max() + 1, band.max() + 1))
    np.add.at(hours, (periods.machine, band), periods.hours)
    mean_age = np.bincount(band, periods.middle_age * periods.hours) / hours.sum(axis=0)
    failures, by_machine = (np.bincount(each, periods.failures) for each in (band, periods.machine))
    return Bands(float(np.diff(mean_age).mean()), mean_age, failures.astype(float), hours, by_machine.astype(float))
