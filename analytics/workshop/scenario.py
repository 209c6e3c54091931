"""A workshop, the fleets that use it, and the months to plan for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from analytics.exposure import HOURS_PER_YEAR, Spans, WorkingCalendar
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Floats
from analytics.workshop.checks import whole_number
from analytics.workshop.work import SHORTEST_HOURS, Bursts, JobLength, NoBay, Pause

LONGEST_WARM_UP_HOURS = HOURS_PER_YEAR / 2
_SHORTEST_WARM_UP_HOURS = 14 * 24.0
_WARM_UP_JOBS_PER_MACHINE = 4
_WARM_UP_PER_PAUSE_HOUR = 15
_LIKE_LOAD = 0.05

DatedBays = Sequence[tuple[float, int]]
"""The bays, one or more, from each instant on. The first instant is minus infinity."""


@dataclass(frozen=True)
class Demand:
    """What one fleet asks of the shop. Rates are by month, for each working hour of a machine that is up.

    The errors are relative standard errors of the failure rate and of the mean repair. `spares` work and fail like the
    other machines, and that many can be down at no loss. The fleet does not work between the instants in `idle`.

    `repair` and `service` are open hours in a bay. A repair on one of the `holds` gives up its bay when the share
    `work_before_hold` is done, and queues again afterwards. A `delay` keeps it down with no second turn in the queue.
    `field` and `outside` are shares of the failures, and `checks` of the services.
    """

    machines: int
    calendar: WorkingCalendar
    failure_rates: tuple[float, ...]
    repair: JobLength
    service_rates: tuple[float, ...] = ()
    service: JobLength | None = None
    idle: tuple[tuple[float, float], ...] = ()
    rate_error: float = 0.0
    repair_error: float = 0.0
    machines_required: int | None = None
    downtime_cost_per_hour: float | None = None
    spares: int = 0
    holds: Pause | None = None
    work_before_hold: float = 0.5
    delay: Pause | None = None
    service_delay: Pause | None = None
    field: NoBay | None = None
    outside: NoBay | None = None
    checks: NoBay | None = None
    urgent_share: float = 0.0
    bursts: Bursts | None = None

    def __post_init__(self) -> None:
        whole_number("machines", self.machines)
        if not all(0 <= rate < math.inf for rate in (*self.failure_rates, *self.service_rates)):
            raise ValueError("Rates must be finite and not negative.")
        if len(self.service_rates) != (len(self.failure_rates) if self.service else 0):
            raise ValueError("Services need a length, and a rate for each month.")
        if not (self.repairs_in_bay >= 0 and 0 <= self.urgent_share <= 1 and 0 <= self.work_before_hold <= 1):
            raise ValueError("A share must be between 0 and 1.")

    @property
    def pauses(self) -> dict[str, Pause]:
        """By field, those that it has."""
        return {name: value for name, value in vars(self).items() if isinstance(value, Pause)}

    @property
    def is_plain(self) -> bool:
        return not (self.pauses or self.urgent_share or self.bursts)

    @property
    def repairs_in_bay(self) -> float:
        return 1 - sum(each.share for each in (self.field, self.outside) if each)

    @property
    def size(self) -> int:
        return self.machines + self.spares

    @property
    def job_rates(self) -> Floats:
        return np.add(self.failure_rates, self.service_rates or 0.0)

    @property
    def bay_rates(self) -> Floats:
        return self._in_bay(1, 1)

    @property
    def loads(self) -> Floats:
        """Hours in a bay for each working hour of a machine that is up."""
        return self._in_bay(self.repair.mean_hours, self.service.mean_hours if self.service else 0)

    def _in_bay(self, a_repair: float, a_service: float) -> Floats:
        services = np.multiply(self.service_rates or 0.0, a_service * (1 - (self.checks.share if self.checks else 0)))
        return np.multiply(self.failure_rates, a_repair * self.repairs_in_bay) + services

    def changed(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def with_faster_repairs(self, factor: float) -> Self:
        """The work takes that share of its time, in the field too."""
        field = self.field and self.field.times(1 + (factor - 1) * self.field.for_work)
        return replace(self, repair=self.repair.times(factor), field=field)

    def with_bay_time(self, factor: float) -> Self:
        """Repairs hold their bay for that share of the time, and the machines are down for as long as before."""
        before = self.delay.hours_a_job if self.delay else 0.0
        hours = before + (1 - factor) * self.repair.mean_hours
        like = self.delay or Pause(1, self.repair)
        delay = like.times(hours / like.hours_a_job) if hours > SHORTEST_HOURS else None
        return replace(self, repair=self.repair.times(factor), delay=delay)

    def with_parts_at_hand(self, share: float) -> Self:
        return self.changed(**{name: pause.with_parts_at_hand(share) for name, pause in self.pauses.items()})

    def working(self, start: float, end: float) -> Spans:
        return self.calendar.shifts(start, end).without(Spans.merged(*np.reshape(self.idle, (-1, 2)).T))


@dataclass(frozen=True)
class Shop:
    calendar: WorkingCalendar
    bays: int | None = None
    bay_cost_per_hour: float | None = None
    overtime_cost_per_hour: float | None = None


@dataclass(frozen=True)
class Scenario:
    """`bounds` are the instants at which the months begin, and at which the last one ends.

    Where the records do not show how long repairs hold a bay, `bay_time_range` has the least and greatest factor on it.
    """

    shop: Shop
    demands: tuple[Demand, ...]
    bounds: tuple[float, ...]
    bay_time_range: tuple[float, float] = (1.0, 1.0)

    def __post_init__(self) -> None:
        if not self.demands or any(len(each.failure_rates) != len(self.bounds) - 1 for each in self.demands):
            raise ValueError("A scenario needs at least one fleet, with a rate for each month.")

    @classmethod
    def from_plain(cls, stored: Mapping[str, object]) -> Self:
        """From its fields as JSON holds them."""
        from pydantic import TypeAdapter  # A notebook that never calls this need not load it.

        return TypeAdapter(cls).validate_python(stored)

    def with_fleet(self, fleet: int, **changes: Any) -> Self:
        return self.with_demand(fleet, self.demands[fleet].changed(**changes))

    def with_demand(self, fleet: int, demand: Demand) -> Self:
        return replace(self, demands=(*self.demands[:fleet], demand, *self.demands[fleet + 1 :]))

    def with_opening(self, calendar: WorkingCalendar) -> Self:
        longer = float(self._by_month(calendar).sum() / max(self.open_hours.sum(), NEGLIGIBLE_HOURS))
        demands = tuple(
            each.changed(**{name: pause.with_longer_opening(longer) for name, pause in each.pauses.items()})
            for each in self.demands
        )
        return replace(self, shop=replace(self.shop, calendar=calendar), demands=demands)

    @property
    def is_plain(self) -> bool:
        return all(demand.is_plain for demand in self.demands)

    @property
    def machines(self) -> int:
        return sum(demand.size for demand in self.demands)

    @cached_property
    def open_hours(self) -> Floats:
        return self._by_month(self.shop.calendar)

    @cached_property
    def working_hours(self) -> Floats:
        """By fleet and month."""
        first, last = self.bounds[0], self.bounds[-1]
        return np.array([np.diff(demand.working(first, last).hours_until(self.bounds)) for demand in self.demands])

    @cached_property
    def jobs(self) -> float:
        """How many there would be if no machine were ever down."""
        pairs = zip(self.demands, self.working_hours, strict=True)
        return float(sum(demand.size * demand.job_rates @ hours for demand, hours in pairs))

    @property
    def mean_repair_hours(self) -> float:
        """Over the failures of all the fleets."""
        pairs = zip(self.demands, self.working_hours, strict=True)
        failures = [demand.size * demand.repairs_in_bay * hours @ demand.failure_rates for demand, hours in pairs]
        hours = [demand.repair.mean_hours for demand in self.demands]
        return float(np.average(hours, weights=failures if any(failures) else None))

    @property
    def warm_up_hours(self) -> float:
        """Long enough for the queue to forget that it began empty."""
        wanted = _WARM_UP_JOBS_PER_MACHINE * self.machines / max(self.jobs, 1) * (self.bounds[-1] - self.bounds[0])
        longest = max((pause.length.mean_hours for each in self.demands for pause in each.pauses.values()), default=0)
        return min(max(wanted, _SHORTEST_WARM_UP_HOURS, _WARM_UP_PER_PAUSE_HOUR * longest), LONGEST_WARM_UP_HOURS)

    @cached_property
    def like_months(self) -> list[list[int]]:
        """The months in which any fleet works, in groups whose loads and hours are within 5%, the busiest first.

        A group is judged as one, so that neither chance nor an extra weekend makes two like months differ.
        """
        all_year = np.array([self._by_month(demand.calendar.at_its_fullest()) for demand in self.demands])
        at_work = np.divide(self.working_hours, all_year, out=np.zeros_like(all_year), where=all_year > 0)
        loads = np.array([demand.size * demand.loads for demand in self.demands]) * (at_work > 0)
        opened = self.open_hours / np.maximum(self._by_month(self.shop.calendar.at_its_fullest()), NEGLIGIBLE_HOURS)
        opened = np.maximum(opened, _LIKE_LOAD) if self.shop.calendar.varies else np.ones(len(opened))
        marks = np.vstack((loads, at_work, opened)).T
        groups: list[list[int]] = []
        for month in np.argsort(-(loads * at_work).sum(axis=0) / opened, kind="stable").tolist():
            if at_work[:, month].any():
                like = (group for group in groups if np.allclose(marks[month], marks[group[0]], rtol=_LIKE_LOAD))
                if (group := next(like, None)) is None:
                    groups.append(group := [])
                group.append(month)
        return groups

    def _by_month(self, calendar: WorkingCalendar) -> Floats:
        return np.diff(calendar.shifts(self.bounds[0], self.bounds[-1]).hours_until(self.bounds))
