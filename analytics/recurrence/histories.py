"""The failures of several repairable machines, on the scale of each one's age."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytics.lifetimes.sample import Array

Flags = NDArray[np.bool_]
Integers = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Histories:
    """A row for each stretch of running, sorted by machine and then by age. Each begins where the one before ended.

    A machine whose last row `failed` is failure-truncated: its record ends because it failed. Otherwise it is
    time-truncated. Arrays "of each machine" follow the machines that have a row, in order.
    """

    machine: Integers
    start_age: Array
    end_age: Array
    failed: Flags

    @classmethod
    def of(
        cls, machine: ArrayLike, hours: ArrayLike, failed: ArrayLike | None = None, first_age: ArrayLike = 0.0
    ) -> Self:
        """From hours between failures, with each machine's rows in order. Machines are numbered as their labels sort.

        `first_age` is the age at which observation began: one number, or one for each machine.
        """
        labels, lengths = np.asarray(machine), np.asarray(hours, dtype=float)
        flags = np.ones(lengths.shape, dtype=bool) if failed is None else np.asarray(failed, dtype=bool)
        if lengths.ndim != 1 or not labels.shape == flags.shape == lengths.shape:
            raise ValueError("machine, hours and failed must be one-dimensional and of the same length.")
        names, numbers = np.unique(labels, return_inverse=True)
        first_ages = np.broadcast_to(np.asarray(first_age, dtype=float), len(names))
        if not all(((values >= 0) & (values < np.inf)).all() for values in (lengths, first_ages)):
            raise ValueError("Hours and ages must be finite and not negative.")
        order = numbers.argsort(kind="stable")
        each = np.split(lengths[order], np.flatnonzero(np.diff(numbers[order])) + 1)
        ages = [np.cumsum([age, *gaps]) for age, gaps in zip(first_ages, each, strict=False)] or [np.zeros(1)]
        starts, ends = np.concatenate([at[:-1] for at in ages]), np.concatenate([at[1:] for at in ages])
        return cls(numbers[order], starts, ends, flags[order])

    def __len__(self) -> int:
        return len(self.machine)

    def take(self, rows: Flags | slice) -> Self:
        return type(self)(self.machine[rows], self.start_age[rows], self.end_age[rows], self.failed[rows])

    def without_ties(self) -> Self:
        """A failure after no running time belongs to the stoppage before it. The fits need this done."""
        return self.take(self.hours > 0)

    @cached_property
    def hours(self) -> Array:
        return self.end_age - self.start_age

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    @cached_property
    def first(self) -> Flags:
        """Each machine's first row."""
        return np.diff(self.machine, prepend=-1) != 0

    @cached_property
    def last(self) -> Flags:
        return np.diff(self.machine, append=-1) != 0

    @cached_property
    def place(self) -> Integers:
        """Where each row's machine is in the arrays of each machine."""
        return np.cumsum(self.first) - 1

    @property
    def windows(self) -> tuple[Array, Array]:
        """The ages between which each machine was observed."""
        return self.start_age[self.first], self.end_age[self.last]

    @property
    def counts(self) -> Array:
        """Each machine's failures."""
        return np.bincount(self.place, self.failed).astype(float)

    @property
    def midway(self) -> Flags:
        """Rows that began on a machine already in use, an unknown time after its last repair."""
        return self.first & (self.start_age > 0)

    def whole_gaps(self) -> Self:
        """The rows from one failure, or from new, to the next failure. A renewal process makes them exchangeable."""
        rows = self.take(self.failed)
        began = self.windows[0][self.place[self.failed]]
        starts = np.where(rows.first, began, np.roll(rows.end_age, 1))
        return type(self)(rows.machine, starts, rows.end_age, rows.failed).take(~rows.first | (began == 0))

    @property
    def relative_hours(self) -> Array:
        """Each row's length as a multiple of its machine's mean."""
        return self.hours / (np.bincount(self.place, self.hours) / np.bincount(self.place))[self.place]

    def carried(self, shares: Array, additions: Array) -> Array:
        """xᵢ = sharesᵢ × xᵢ₋₁ + additionsᵢ down each machine's rows, by doubling the reach of each row in turn."""
        shares, totals = np.where(self.first, 0.0, shares), additions.astype(float)
        reach = 1
        while shares.any():
            totals[reach:] += shares[reach:] * totals[:-reach]
            shares[reach:] = shares[reach:] * shares[:-reach]
            reach *= 2
        return totals
