"""Machines against each other: their order, and their age groups."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from analytics.errors import NotEnoughData
from analytics.lifetimes.sample import Array
from analytics.recurrence.histories import Flags, Histories

AgeGroup = Literal["new", "middle", "old"]


@dataclass(frozen=True, eq=False)
class Standings:
    """For each machine. `expected` is its failures at the fleet's rate."""

    failures: Array
    hours: Array
    expected: Array

    @classmethod
    def of(cls, histories: Histories, machines: int) -> Self:
        failures, hours = (
            np.bincount(histories.machine, each, machines) for each in (histories.failed, histories.hours)
        )
        return cls(failures.astype(float), hours.astype(float), hours * failures.sum() / hours.sum())

    @property
    def worst_first(self) -> list[int]:
        """Those with any hours. One failure at the fleet's rate is added to each, so a short record cannot lead."""
        ratios = (self.failures + 1) / (self.expected + 1)
        return sorted(np.flatnonzero(self.hours).tolist(), key=lambda number: -ratios[number])


def age_groups(histories: Histories, metered: Flags) -> tuple[tuple[float, float], dict[AgeGroup, Flags]]:
    """The bounds and each group's machines, split at the mean ± one standard deviation of the metered ones' hours."""
    ages = np.full(len(metered), np.nan)
    ages[histories.machine[histories.last]] = histories.windows[1]
    ages[~metered] = np.nan
    return split_by_age(ages)


def split_by_age(ages: Array) -> tuple[tuple[float, float], dict[AgeGroup, Flags]]:
    """An unknown age is NaN, and in no group."""
    known = ages[~np.isnan(ages)]
    if len(known) < 3 or known.std() <= 1e-6 * known.mean():
        raise NotEnoughData("ages_unknown", "Age groups need three machines of known, different ages.")
    low, high = known.mean() - known.std(ddof=1), known.mean() + known.std(ddof=1)
    members: dict[AgeGroup, Flags] = {"new": ages < low, "middle": (low <= ages) & (ages <= high), "old": ages > high}
    groups = {name: chosen for name, chosen in members.items() if chosen.any()}
    if len(groups) < 2:
        raise NotEnoughData("ages_unknown", "Every machine falls in one age group.")
    return (max(low, 0), high), groups
