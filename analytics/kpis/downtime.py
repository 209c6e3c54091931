"""Where the downtime goes: the working time lost to stops, by cause."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.exposure import Exposure, Spans, WorkingCalendar
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats, Integers
from analytics.kpis.causes import Cause, Stretches, find_stretches


@dataclass(frozen=True, eq=False)
class Downtime:
    """Each machine's stops, cut into pieces within which no stretch starts or ends.

    A piece has a row for each stretch that covers it, in order of precedence.
    """

    exposure: Exposure
    open_hours: Spans
    rows: Stretches
    piece: Integers
    lost_hours: Floats  # Of each row: the working hours while the workshop was open, and while it was closed.

    def by_cause(
        self, start: float = -np.inf, end: float = np.inf, *, machines: Flags | None = None, stops: Flags | None = None
    ) -> dict[str, float]:
        """They add up to the `lost_working_hours` that `summarise` gives for the same choice."""
        chosen = (self.rows.starts < end) & (self.rows.ends > start)
        if machines is not None:
            chosen &= machines[self.rows.machine]
        if stops is not None:
            chosen &= np.append(stops, False)[self.rows.stop]
        first = np.flatnonzero(chosen)
        first = first[np.diff(self.piece[first], prepend=-1) > 0]
        rows, lost = self.rows.take(first), self.lost_hours[first]
        if len(cut := np.flatnonzero((rows.starts < start) | (rows.ends > end))):
            bounds = np.maximum(rows.starts[cut], start), np.minimum(rows.ends[cut], end)
            lost[cut] = _lost_hours(self.exposure, self.open_hours, rows.machine[cut], *bounds)
        worked = lost * rows.work
        hours = np.bincount(rows.rest.ravel(), (lost - worked).ravel(), len(Cause)).astype(float)
        hours[Cause.WORK] += worked.sum()
        return {cause.name.lower(): float(hours[cause]) if hours[cause] > NEGLIGIBLE_HOURS else 0.0 for cause in Cause}


def split_downtime(exposure: Exposure, workshop: WorkingCalendar) -> Downtime:
    """Worked out once, it answers for any period, machines and stops."""
    windows, now = exposure.windows, exposure.log.as_of
    open_hours = workshop.shifts(exposure.outages.starts.min(initial=min(windows.start, now)), now)
    rows = find_stretches(exposure, open_hours)
    starts = np.where(rows.stop < 0, np.maximum(rows.starts, windows.starts[rows.machine]), rows.starts)
    rows = replace(rows, starts=starts, ends=np.minimum(rows.ends, windows.ends[rows.machine]))
    rows, piece = _in_pieces(rows.take(np.flatnonzero(rows.ends > rows.starts)))
    lost = _lost_hours(exposure, open_hours, rows.machine, rows.starts, rows.ends)
    return Downtime(exposure, open_hours, rows, piece, lost)


def _in_pieces(stretches: Stretches) -> tuple[Stretches, Integers]:
    times = np.append(stretches.starts, stretches.ends)
    # Complex numbers sort by their real part and then by the other: here by machine and then by time.
    # Asking for the index makes the sort a stable one, which is quicker on times that are nearly in order.
    cuts, _, places = np.unique(np.tile(stretches.machine, 2) + 1j * times, return_index=True, return_inverse=True)
    first, last = places.reshape(2, -1)
    counts = last - first
    stretch = np.arange(len(counts)).repeat(counts)
    piece = np.arange(len(stretch)) + (first - counts.cumsum() + counts)[stretch]
    order = (piece * (len(Cause) + 1) + stretches.precedence[stretch]).argsort(kind="stable")
    piece = piece[order]
    return replace(stretches.take(stretch[order]), starts=cuts.imag[piece], ends=cuts.imag[piece + 1]), piece


def _lost_hours(exposure: Exposure, open_hours: Spans, machine: Integers, starts: Floats, ends: Floats) -> Floats:
    """Most machines share one working time, so each is looked at once."""
    lost = np.zeros((len(machine), 2))
    if not len(machine):
        return lost
    times = {id(clock.working): clock.working for clock in exposure.clocks}
    its_time = np.array([id(clock.working) for clock in exposure.clocks])[machine]
    for key in np.unique(its_time).tolist():
        rows = its_time == key
        bounds = starts[rows], ends[rows]
        # The open hours on the scale of working hours.
        scale = times[key].hours_until
        opened = Spans(scale(open_hours.starts), scale(open_hours.ends))
        worked = scale(bounds[0]), scale(bounds[1])
        lost[rows, 0] = opened.hours_between(*worked)
        lost[rows, 1] = worked[1] - worked[0] - lost[rows, 0]
    return lost
