"""A fleet's records as arrays. Machines are numbered from 0, and times are instants."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from enum import IntEnum
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analytics.exposure.arrays import Flags, Floats, Integers, rows_by_machine
from analytics.exposure.careers import Career


class Kind(IntEnum):
    FAILURE = 0
    SERVICE = 1
    OVERHAUL = 2
    OTHER = 3


class Place(IntEnum):
    BAY = 0
    FIELD = 1
    OUTSIDE = 2


class Reason(IntEnum):
    """What a job on hold waits for."""

    PARTS = 0
    PEOPLE = 1
    TRANSPORT = 2
    APPROVAL = 3
    OTHER = 4


@dataclass(frozen=True, eq=False)
class _Table:
    machine: Integers

    def __len__(self) -> int:
        return len(self.machine)

    def take(self, rows: Flags | Integers | slice) -> Self:
        return type(self)(**{column.name: getattr(self, column.name)[rows] for column in fields(self)})

    def columns_with(self, other: Self) -> dict[str, ArrayLike]:
        """The rows of both, for `of` to sort."""
        return {name: np.concatenate((values, vars(other)[name])) for name, values in vars(self).items()}

    @classmethod
    def _filled(cls, machine: ArrayLike, defaults: dict[str, float], given: dict[str, ArrayLike]) -> Self:
        """A column takes the type of its default, and a single value stands for every row."""
        numbers = np.asarray(machine, dtype=np.intp)
        columns = {
            name: np.broadcast_to(np.asarray(values, dtype=type(defaults.get(name, 0.0))), numbers.shape)
            for name, values in (defaults | given).items()
        }
        return cls(machine=numbers, **columns)


@dataclass(frozen=True, eq=False)
class Stops(_Table):
    """One row for each work order, sorted by machine and then by time. Labels are whole numbers, or -1 for none.

    A stop with no return is open, unless `return_unknown` says that it ended at a time nobody recorded.
    A `date_only` stop is at local midnight.
    """

    stopped_at: Floats
    kind: Integers
    repair_started_at: Floats
    returned_at: Floats
    repair_hours: Floats
    cost: Floats
    date_only: Flags
    return_unknown: Flags
    major: Flags
    place: Integers
    urgent: Flags
    confirmed: Flags  # A person has said that its values are right.
    hours_unfilled: Flags  # Its repair hours were a placeholder.
    subsystem: Integers
    operator: Integers
    key: Integers  # The caller's own number for the row.

    @classmethod
    def of(cls, machine: ArrayLike, stopped_at: ArrayLike, **columns: ArrayLike) -> "Stops":
        """Sorts the rows, and fills in the columns that are left out. The default kind is failure."""
        defaults: dict[str, float] = {
            **dict.fromkeys(("repair_started_at", "returned_at", "repair_hours", "cost"), np.nan),
            **dict.fromkeys(("date_only", "return_unknown", "major", "urgent", "confirmed", "hours_unfilled"), False),
            **dict.fromkeys(("subsystem", "operator", "key"), -1),
            "kind": int(Kind.FAILURE),
            "place": int(Place.BAY),
        }
        stops = cls._filled(machine, defaults, {"stopped_at": stopped_at, **columns})
        return stops.take(np.lexsort((stops.key, stops.stopped_at, stops.machine)))

    @property
    def failed(self) -> Flags:
        return self.kind == Kind.FAILURE


@dataclass(frozen=True, eq=False)
class Readings(_Table):
    """Meter readings, sorted by machine and then by time. `replaced` marks a new meter's first reading."""

    at: Floats
    meter_hours: Floats
    replaced: Flags
    confirmed: Flags
    on_stop: Flags
    key: Integers  # The caller's own number for the reading, or for the stop that it is written on.

    @classmethod
    def of(
        cls,
        machine: ArrayLike = (),
        at: ArrayLike = (),
        meter_hours: ArrayLike = (),
        replaced: ArrayLike = False,
        **columns: ArrayLike,
    ) -> "Readings":
        """Sorts the rows. At one time, the old meter's last reading comes before the new meter's first."""
        defaults: dict[str, float] = {"replaced": False, "confirmed": False, "on_stop": False, "key": -1}
        rows = cls._filled(machine, defaults, {"at": at, "meter_hours": meter_hours, "replaced": replaced, **columns})
        return rows.take(np.lexsort((rows.meter_hours, rows.replaced, rows.at, rows.machine)))


@dataclass(frozen=True, eq=False)
class Distances(_Table):
    """Odometer readings, in the order and with the other columns of `Readings`."""

    at: Floats
    km: Floats
    replaced: Flags
    on_stop: Flags
    key: Integers

    @classmethod
    def of(cls, machine: ArrayLike = (), at: ArrayLike = (), km: ArrayLike = (), **columns: ArrayLike) -> "Distances":
        rows = cls._filled(machine, {"replaced": False, "on_stop": False, "key": -1}, {"at": at, "km": km, **columns})
        return rows.take(np.lexsort((rows.km, rows.replaced, rows.at, rows.machine)))


@dataclass(frozen=True, eq=False)
class Holds:
    """One row for each hold, as it was recorded. `key` is its stop's."""

    key: Integers
    reason: Integers
    starts: Floats
    ends: Floats

    @classmethod
    def of(
        cls, key: ArrayLike = (), starts: ArrayLike = (), ends: ArrayLike = (), reason: ArrayLike = Reason.PARTS
    ) -> Self:
        keys = np.asarray(key, dtype=np.intp)
        reasons = np.broadcast_to(np.asarray(reason, dtype=np.intp), keys.shape)
        return cls(keys, reasons, np.asarray(starts, dtype=float), np.asarray(ends, dtype=float))


@dataclass(frozen=True)
class Estimate:
    """The use of a machine whose meter is broken: `hours` in each year, or in all from `start` to `end`."""

    machine: int
    hours: float
    per_year: bool = True
    start: float = -np.inf
    end: float = np.inf

    def __post_init__(self) -> None:
        if not self.per_year and not np.isfinite(self.end - self.start):
            raise ValueError("An estimate of total hours needs a start and an end")

    @staticmethod
    def yearly_hours(hours_per_day: float, days_per_week: float, working_months: float) -> float:
        return hours_per_day * days_per_week * working_months * 365.25 / 12 / 7


@dataclass(frozen=True, eq=False)
class Log:
    """Everything known at `as_of`, and nothing later. `observed_from` and `retired_at` have a row for each machine."""

    as_of: float
    observed_from: Floats
    retired_at: Floats
    stops: Stops
    readings: Readings = field(default_factory=Readings.of)
    estimates: tuple[Estimate, ...] = ()
    undated: Stops = field(default_factory=lambda: Stops.of([], []))  # They happened, but their dates are doubted.
    in_use: bool = False  # There are signs, beyond these records, that the fleet still works.
    holds: Holds = field(default_factory=Holds.of)
    careers: Mapping[int, Career] = field(default_factory=dict)  # Of the machines that have moved or stood by.
    elsewhere: Stops = field(default_factory=lambda: Stops.of([], []))  # Their stops while in other fleets.
    distances: Distances = field(default_factory=Distances.of)

    @property
    def machines(self) -> int:
        return len(self.observed_from)

    @property
    def after_retirement(self) -> Flags:
        """The stops that are dated after their machine had gone, such as a late bill."""
        return self.stops.stopped_at >= self.retired_at[self.stops.machine]

    def with_late_bills(self) -> "Log":
        """A machine that has gone cannot fail or be serviced, so those stops become other stops, with their costs."""
        return replace(
            self, stops=replace(self.stops, kind=np.where(self.after_retirement, Kind.OTHER, self.stops.kind))
        )

    def made_here(self, machine: Integers, at: Floats) -> Flags:
        """For rows that are sorted by machine: whether it was in this fleet at that time."""
        here, rows = np.ones(len(machine), dtype=bool), rows_by_machine(machine, self.machines)
        for number, career in self.careers.items():
            here[rows[number]] = career.member.holds(at[rows[number]])
        return here

    def with_others_apart(self) -> "Log":
        """Moves the stops that belong to other fleets to `elsewhere`."""
        if not self.careers:
            return self
        here = self.made_here(self.stops.machine, self.stops.stopped_at)
        return replace(self, stops=self.stops.take(here), elsewhere=self.stops.take(~here))

    @property
    def estimated_between(self) -> tuple[Floats, Floats]:
        """The first and last instant that each machine's estimates name, up to `as_of`; NaN if they name none."""
        first, last = np.full((2, self.machines), np.nan)
        for estimate in self.estimates:
            for at in filter(np.isfinite, (estimate.start, estimate.end)):
                first[estimate.machine] = np.fmin(first[estimate.machine], min(at, self.as_of))
                last[estimate.machine] = np.fmax(last[estimate.machine], min(at, self.as_of))
        return first, last
