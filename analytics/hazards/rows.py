"""Rows at risk: the intervals between failures, cut wherever a condition changes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats, Integers, rows_by_machine
from analytics.hazards.likelihood import Spells

# `failure` values were recorded only when the interval ended. `derived` ones were worked out, not recorded.
Source = Literal["period", "interval", "machine", "failure", "derived"]


@dataclass(frozen=True, eq=False)
class Covariate:
    """A value for each row, NaN if unknown. A category's values are places in `levels`."""

    name: str
    values: Floats
    levels: tuple[str, ...] | None = None
    source: Source = "period"


@dataclass(frozen=True, eq=False)
class RiskRows:
    """In order of machine and age. Rows of one interval share `interval` and `repaired_age`, the age at its start."""

    machine: Integers
    interval: Integers
    start_age: Floats
    stop_age: Floats
    repaired_age: Floats
    failed: Flags
    covariates: list[Covariate] = field(default_factory=list)

    def after_first_failures(self) -> "RiskRows":
        """Without each machine's first interval."""
        later = ~np.isin(self.interval, self.interval[np.diff(self.machine, prepend=-1) != 0])
        covariates = [replace(each, values=each.values[later]) for each in self.covariates]
        ages = self.start_age[later], self.stop_age[later], self.repaired_age[later]
        return RiskRows(self.machine[later], self.interval[later], *ages, self.failed[later], covariates)

    def spells(self, by_age: bool) -> Spells:
        origin = 0.0 if by_age else self.repaired_age
        machine, interval = (np.append(0, np.cumsum(np.diff(ids) != 0)) for ids in (self.machine, self.interval))
        return Spells(machine, interval, self.start_age - origin, self.stop_age - origin, self.failed)


@dataclass(frozen=True, eq=False)
class Steps:
    """A value that changes at the given points, and is unknown before the first."""

    at: Floats
    values: Floats

    @classmethod
    def of_periods(cls, starts: Floats, ends: Floats, values: Floats) -> "Steps":
        """Where periods overlap, the one that began later holds. An end is exclusive."""
        order = starts.argsort(kind="stable")
        at = np.unique(np.append(starts, ends))
        first, last = np.searchsorted(at, starts[order]), np.searchsorted(at, ends[order])
        painted = np.full(len(at), np.nan)
        if (last == first + 1).all():
            painted[first] = values[order]
        else:
            for begin, end, value in zip(first.tolist(), last.tolist(), values[order].tolist(), strict=True):
                painted[begin:end] = value
        return cls(at, painted).changes()

    def __call__(self, points: Floats) -> Floats:
        return np.append(np.nan, self.values)[np.searchsorted(self.at, points, side="right")]

    def over(self, fallback: "Steps") -> "Steps":
        """These values, and the fallback's where these are unknown."""
        at = np.union1d(self.at, fallback.at)
        own = self(at)
        return Steps(at, np.where(np.isnan(own), fallback(at), own)).changes()

    def changes(self) -> "Steps":
        before = np.append(np.nan, self.values[:-1])
        changed = (self.values != before) & ~(np.isnan(self.values) & np.isnan(before))
        return Steps(self.at[changed[: len(self.at)]], self.values[changed[: len(self.at)]])


def split(machine: Integers, start_age: Floats, end_age: Floats, failed: Flags, cuts: Sequence[Floats]) -> RiskRows:
    """Cuts each machine's intervals, which follow one another, at that machine's ages in `cuts`."""
    pieces = []
    for own, ages in zip(rows_by_machine(machine, len(cuts)), cuts, strict=True):
        if own.start == own.stop:
            continue
        starts, ends, ages = start_age[own], end_age[own], np.unique(ages)
        within = np.minimum(np.searchsorted(ends, ages), len(ends) - 1)
        # A change within rounding of a failure comes after it: the new value cannot have caused it.
        inside = (ages > starts[within] + NEGLIGIBLE_HOURS) & (ages < ends[within] - NEGLIGIBLE_HOURS)
        inside &= np.diff(ages, prepend=-np.inf) > NEGLIGIBLE_HOURS
        begins = np.append(starts, ages[inside])
        order = begins.argsort()
        pieces.append((begins[order], own.start + np.append(np.arange(len(starts)), within[inside])[order]))
    begins, interval = (np.concatenate(part) for part in zip(*pieces, strict=True))
    last = np.diff(interval, append=-1) != 0
    stops = np.where(last, end_age[interval], np.roll(begins, -1))
    return RiskRows(machine[interval], interval, begins, stops, start_age[interval], failed[interval] & last)
