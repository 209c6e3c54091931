"""Each machine's operating hours up to now, counted as the reports count them, in whatever fleet it ran."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from analytics.exposure import Clock, Source, instant, moment
from maintenance.records.models import Fleet
from maintenance.refits.context import Context


@dataclass(frozen=True)
class OperatingHours:
    _clock: Clock

    @property
    def observed_from(self) -> datetime | None:
        """None for a machine of which nothing is known."""
        return moment(self._clock.start) if self._clock.end > self._clock.start else None

    def until(self, times: Sequence[datetime]) -> list[float]:
        """The hours run from the start of observation to each time."""
        return self._clock.operating_hours([instant(time) for time in times]).tolist()

    def unmetered_since(self, time: datetime) -> float:
        """The part of the hours since then that no meter has confirmed."""
        by_source = self._clock.hours_by_source(instant(time))
        return float(by_source.sum() - by_source[Source.METER])


def by_machine(fleet: Fleet, now: datetime) -> dict[int, OperatingHours]:
    context = Context(fleet, now)
    pairs = zip(context.inputs.machines, context.exposure.lives, strict=True)
    return {machine.id: OperatingHours(clock) for machine, clock in pairs}
