"""Machines against each other: their order, those that stand out, and their age groups."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from scipy.special import ndtri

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

    def stands_out(self, histories: Histories, level: float) -> list[Literal["worse", "better"] | None]:
        """Beyond chance for a fleet of this size (Bonferroni), allowing for gaps more scattered than Poisson's."""
        gaps, expected = histories.whole_gaps(), self.expected
        scatter = ((gaps.relative_hours - 1) ** 2).sum()
        cv_squared = max(1.0, scatter / max(len(gaps) - len(gaps.counts), 1))
        # The square root steadies a count's variance; the fleet's rate includes the machine's own failures.
        others = np.maximum(1 - expected / expected.sum(), 1e-9)
        z = 2 * (np.sqrt(self.failures + 0.375) - np.sqrt(expected + 0.375)) / np.sqrt(cv_squared * others)
        limit = ndtri(1 - (1 - level) / 2 / np.count_nonzero(expected))
        return ["worse" if each > limit else "better" if each < -limit else None for each in z]


def age_groups(histories: Histories, metered: Flags) -> tuple[tuple[float, float], dict[AgeGroup, Flags]]:
    """The bounds and each group's machines, split at the mean ± one standard deviation of the metered ones' hours."""
    ages = np.full(len(metered), np.nan)
    ages[histories.machine[histories.last]] = histories.windows[1]
    ages[~metered] = np.nan
    known = ages[~np.isnan(ages)]
    if len(known) < 3 or known.std() <= 1e-6 * known.mean():
        raise NotEnoughData("ages_unknown", "Age groups need three machines of known, different ages.")
    low, high = known.mean() - known.std(ddof=1), known.mean() + known.std(ddof=1)
    members: dict[AgeGroup, Flags] = {"new": ages < low, "middle": (low <= ages) & (ages <= high), "old": ages > high}
    groups = {name: chosen for name, chosen in members.items() if chosen.any()}
    if len(groups) < 2:
        raise NotEnoughData("ages_unknown", "Every machine falls in one age group.")
    return (max(low, 0), high), groups
