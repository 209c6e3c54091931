"""Each machine's operating hours up to now, counted as the reports count them, in whatever fleet it ran."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from analytics.exposure import Clock, Odometer, Source, instant, moment
from maintenance.records.models import Fleet
from maintenance.refits.context import Context


@dataclass(frozen=True)
class OperatingHours:
    _clock: Clock
    _odometer: Odometer

    @property
    def observed_from(self) -> datetime | None:
        """None for a machine of which nothing is known."""
        return moment(self._clock.start) if self._clock.end > self._clock.start else None

    def until(self, times: Sequence[datetime]) -> list[float]:
        """The hours run from the start of observation to each time."""
        return self._clock.operating_hours([instant(time) for time in times]).tolist()

    def km_until(self, times: Sequence[datetime]) -> list[float] | None:
        """The same in kilometres, if its odometer has been seen to move."""
        return (
            self._odometer.km_until(list(map(instant, times)), self._clock).tolist() if self._odometer.moved else None
        )

    def km_is_estimated(self, since: datetime, now: datetime) -> bool:
        """Whether it has worked, between the two times, outside its odometer's readings."""
        ends = [instant(since), self._odometer.at[0], self._odometer.at[-1], instant(now)]
        start, first, last, end = self._clock.operating_hours(ends)
        return bool(max(first - start, end - last) >= 1)

    def unmetered_since(self, time: datetime) -> float:
        """The part of the hours since then that no meter has confirmed."""
        by_source = self._clock.hours_by_source(instant(time))
        return float(by_source.sum() - by_source[Source.METER])


def by_machine(fleet: Fleet, now: datetime) -> dict[int, OperatingHours]:
    context = Context(fleet, now)
    rows = zip(context.inputs.machines, context.exposure.lives, context.exposure.odometers, strict=True)
    return {machine.id: OperatingHours(clock, odometer) for machine, clock, odometer in rows}
