"""Failures and operating hours in bands of machine age."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure import Exposure
from analytics.exposure.arrays import Floats, Integers

_FAILURES_A_BAND = 8
_FEWEST_BANDS, _MOST_BANDS = 6, 40
_ROUND_WIDTHS = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


@dataclass(frozen=True, eq=False)
class Lives:
    """The ages between which each machine was observed, and the machine and age of each failure."""

    first_age: Floats
    last_age: Floats
    failed_machine: Integers
    failure_age: Floats

    @classmethod
    def of(cls, exposure: Exposure) -> "Lives":
        ages = np.array([clock.age_hours([clock.start, clock.end]) for clock in exposure.clocks]).reshape(-1, 2)
        rows = exposure.stoppages()
        return cls(ages[:, 0], ages[:, 1], exposure.log.stops.machine[rows], exposure.stop_age_hours[rows])

    def take(self, machines: Integers) -> "Lives":
        """The machines, given in rising order, are numbered anew. One that never ran has no rate, and is left out."""
        machines = machines[self.last_age[machines] > self.first_age[machines]]
        kept = np.isin(self.failed_machine, machines)
        numbers = np.searchsorted(machines, self.failed_machine[kept])
        return Lives(self.first_age[machines], self.last_age[machines], numbers, self.failure_age[kept])


@dataclass(frozen=True, eq=False)
class Bands:
    """The bands in which some machine ran. `age_hours` is the mean age at which their hours were run."""

    width_hours: float
    age_hours: Floats
    failures: Floats
    machine_hours: Floats  # A row for each machine, and a column for each band.
    machine_failures: Floats

    @property
    def operating_hours(self) -> Floats:
        return self.machine_hours.sum(axis=0)

    @property
    def rates(self) -> Floats:
        return self.failures / self.operating_hours


def cut_bands(lives: Lives) -> Bands:
    """Bands of one round width, narrow enough to give about eight failures each, and from 6 to about 40 of them."""
    youngest, oldest = lives.first_age.min(), lives.last_age.max()
    rough = (oldest - youngest) / np.clip(len(lives.failure_age) / _FAILURES_A_BAND, _FEWEST_BANDS, _MOST_BANDS)
    widths = _ROUND_WIDTHS * 10 ** np.floor(np.log10(rough))
    width = float(widths[np.abs(widths - rough).argmin()])
    edges = width * np.arange(np.floor(youngest / width), np.ceil(oldest / width) + 1)
    ages = np.clip(edges, lives.first_age[:, None], lives.last_age[:, None])
    hours = np.diff(ages, axis=1)
    # A failure on an edge belongs to a band in which its machine ran.
    ran, machine = hours > 0, lives.failed_machine
    first, last = ran.argmax(axis=1), ran.shape[1] - 1 - ran[:, ::-1].argmax(axis=1)
    band = np.clip(np.searchsorted(edges, lives.failure_age) - 1, first[machine], last[machine])
    used = ran.any(axis=0)
    mean_age = ((ages[:, 1:] + ages[:, :-1]) / 2 * hours).sum(axis=0)[used] / hours.sum(axis=0)[used]
    failures = np.bincount(band, minlength=len(edges) - 1)[used].astype(float)
    return Bands(width, mean_age, failures, hours[:, used], np.bincount(machine, minlength=len(hours)).astype(float))
