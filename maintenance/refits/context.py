"""What the sections of one fleet's report share."""

import zlib
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self, TypeVar, cast

import numpy as np

from analytics.doubts import Doubt, find_doubts, without_doubted
from analytics.exposure import Exposure, measure, moment
from analytics.kpis import Kpis, RepairTimes, repair_times, summarise
from maintenance.records.undated import UndatedTable
from maintenance.refits.analysis import S
from maintenance.refits.inputs import Inputs, read_inputs
from maintenance.refits.inputs.assumptions import hours_assumptions
from maintenance.refits.inputs.state import OFF_SEASON
from maintenance.refits.inputs.times import typed_days
from maintenance.refits.messages import assumption
from maintenance.refits.parts import part
from maintenance.refits.types import Assumption, Refusal, Section

if TYPE_CHECKING:
    from maintenance.records.models import Fleet

_Made = TypeVar("_Made")


class Draft:
    """A report while it is being built."""

    def __init__(self) -> None:
        self.sections: dict[str, Section | Refusal] = {}
        self.assumed: list[Assumption] = []  # By those sections.
        self.rng = np.random.default_rng(0)
        self._made: dict[object, object] = {}

    def add(self, kind: type[Section], build: Callable[[], Section | Refusal | None]) -> None:
        """`rng` is seeded from the section's key, so that one section's draws never move another's numbers."""
        self.rng, before = np.random.default_rng(zlib.crc32(kind.key.encode())), len(self.assumed)
        if (section := part(build, section=kind.key)) is not None:
            self.sections[kind.key] = section
        if not section:
            del self.assumed[before:]  # Nothing rests on them now.

    def result(self, kind: type[S]) -> S | None:
        """A section that is built already, if it has a result."""
        found = self.sections.get(kind.key)
        return found if isinstance(found, kind) else None

    def once(self, work: Callable[[Self], _Made]) -> _Made:
        """For what several analyses must agree on."""
        if work not in self._made:
            self._made[work] = work(self)
        return cast(_Made, self._made[work])

    def assume(self, code: str, **details: object) -> None:
        """Lists an assumption, once. `code` is a key of the analysis's `caveats.assumptions`."""
        if (stated := assumption(code, **details)) not in self.assumed:
            self.assumed.append(stated)


class TableContext(Draft):
    def __init__(self, table: UndatedTable) -> None:
        super().__init__()
        self.table = table


class Context(Draft):
    """One fleet as it was known at `as_of`. Each part is worked out when it is first asked for, and kept."""

    def __init__(self, fleet: "Fleet", as_of: datetime) -> None:
        super().__init__()
        self.fleet, self.as_of = fleet, as_of

    @property
    def assumptions(self) -> list[Assumption]:
        """What the operating hours and the KPIs rest on, then what the sections assumed."""
        return hours_assumptions(self.inputs, self.exposure, self.kpis) + self.assumed

    @cached_property
    def recorded(self) -> Inputs:
        return read_inputs(self.fleet, self.as_of)

    @cached_property
    def doubts(self) -> list[Doubt]:
        return find_doubts(self.recorded.log, self.recorded.calendar, partial(typed_days, self.fleet.company))

    @cached_property
    def inputs(self) -> Inputs:
        """What every figure rests on: the records without their doubted values."""
        return replace(self.recorded, log=without_doubted(self.recorded.log, self.doubts))

    @cached_property
    def exposure(self) -> Exposure:
        return measure(self.inputs.log, self.inputs.calendar)

    @property
    def last_observed_day(self) -> date:
        return (moment(self.exposure.windows.end) - timedelta(seconds=1)).astimezone(self.fleet.company.zone).date()

    @property
    def log_is_old(self) -> bool:
        """The records ended too long ago for the fleet to be between seasons."""
        return self.as_of - moment(self.exposure.windows.end) > OFF_SEASON

    @property
    def today(self) -> date:
        """The day whose month the coming twelve follow. For an old log, it is the log's last."""
        return self.last_observed_day if self.log_is_old else self.as_of.astimezone(self.fleet.company.zone).date()

    @cached_property
    def repairs(self) -> RepairTimes:
        return repair_times(self.exposure, self.inputs.workshop_calendar)

    @cached_property
    def kpis(self) -> Kpis:
        """The KPIs of the whole record."""
        return summarise(self.exposure, self.repairs)
