"""Where a machine was and whether it worked, as one fleet sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.exposure.calendar import WorkingCalendar
from analytics.exposure.spans import Spans

# Over a thousand years. Spans cannot be measured with an infinite end.
FOREVER = 1e7


@dataclass(frozen=True)
class Stay:
    start: float
    end: float
    state: str = "working"  # Or "parked", or "lent".
    elsewhere: WorkingCalendar | None = None  # The calendar of the other fleet that it was in.


@dataclass(frozen=True, eq=False)
class Career:
    """Its stays follow each other from -FOREVER to FOREVER, so the planned ones are among them."""

    stays: tuple[Stay, ...]

    @cached_property
    def member(self) -> Spans:
        return self._spans(lambda stay: not stay.elsewhere)

    @cached_property
    def at_work(self) -> Spans:
        return self._spans(lambda stay: not stay.elsewhere and stay.state == "working")

    @cached_property
    def off(self) -> Spans:
        """Parked or lent, in any fleet."""
        return self._spans(lambda stay: stay.state != "working")

    @cached_property
    def away(self) -> Spans:
        return self.at_work.outside(-FOREVER, FOREVER)

    def shifts(self, own: Spans, start: float, end: float) -> Spans:
        """The time in which its meter could rise, given this fleet's. A lent machine is taken to keep its shifts."""
        parts = [own.without(self._spans(lambda stay: bool(stay.elsewhere) or stay.state == "parked"))]
        for stay in self.stays:
            if stay.elsewhere and stay.state != "parked" and (first := max(stay.start, start)) < min(stay.end, end):
                parts.append(stay.elsewhere.shifts(first, min(stay.end, end)))
        return Spans.union(*parts)

    def _spans(self, chosen: Callable[[Stay], bool]) -> Spans:
        bounds = np.array([(stay.start, stay.end) for stay in self.stays if chosen(stay)]).reshape(-1, 2)
        return Spans.merged(*bounds.T)
