"""What the sections of one fleet's report share."""

import zlib
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from analytics.exposure import Exposure, measure, moment
from analytics.kpis import Kpis, RepairTimes, repair_times, summarise
from maintenance.refits.inputs import Inputs, read_inputs, sibling_fleets
from maintenance.refits.inputs.assumptions import hours_assumptions
from maintenance.refits.inputs.state import OFF_SEASON
from maintenance.refits.messages import assumption

if TYPE_CHECKING:
    from maintenance.records.models import Fleet


class Context:
    """One fleet as it was known at `as_of`. Each part is worked out when it is first asked for, and kept."""

    def __init__(self, fleet: "Fleet", as_of: datetime) -> None:
        self.fleet = fleet
        self.as_of = as_of
        self.results: dict[str, dict[str, Any]] = {}  # The sections built so far, whatever their status.
        self.assumed: list[dict[str, Any]] = []  # What those sections assumed.
        self.begin("")

    def begin(self, section: str) -> None:
        """Seeds `rng` from the section's name, so that one section's draws never move another's numbers."""
        self.rng = np.random.default_rng(zlib.crc32(section.encode()))

    def assume(self, code: str, **details: object) -> None:
        """Lists an assumption, once. `code` is a key of ASSUMPTIONS in a module of the messages package."""
        stated = assumption(code, **details)
        if stated not in self.assumed:
            self.assumed.append(stated)

    @property
    def assumptions(self) -> list[dict[str, Any]]:
        """What the operating hours and the KPIs rest on, then what the sections assumed."""
        return hours_assumptions(self.inputs, self.exposure, self.kpis) + self.assumed

    @cached_property
    def inputs(self) -> Inputs:
        return read_inputs(self.fleet, self.as_of)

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

    @cached_property
    def siblings(self) -> tuple["Context", ...]:
        """The other fleets that use this fleet's workshop, in order of code."""
        return tuple(Context(fleet, self.as_of) for fleet in sibling_fleets(self.fleet))
