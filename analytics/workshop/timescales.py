"""Maps between the shop's open hours, a fleet's working hours and its expected jobs, for all the fleets at once."""

from collections.abc import Sequence

import numpy as np

from analytics.exposure import Spans
from analytics.exposure.arrays import Floats, running_total
from analytics.workshop.job_lists import Pace

# Stops while the shop is closed all arrive when it opens. This much for each clock hour keeps them in order.
_IN_ORDER = 1e-11


class Timescales:
    """Each fleet's scales are lifted above those of the fleets before it, so one interpolation serves them all."""

    def __init__(self, opened: Spans, paces: Sequence[Pace]) -> None:
        self._last_open = opened.hours
        self.open_lifts = np.arange(len(paces)) * (opened.hours + 1)
        self.work_lifts = running_total(np.array([pace.worked[-1] + 1 for pace in paces]))[:-1]
        job_lifts = running_total(np.array([pace.expected[-1] + 1 for pace in paces]))[:-1]
        self.horizons = job_lifts + [pace.expected[-1] for pace in paces]
        self._months = np.concatenate([pace.worked + lift for pace, lift in zip(paces, self.work_lifts, strict=True)])
        self._jobs = np.concatenate([pace.expected + lift for pace, lift in zip(paces, job_lifts, strict=True)])
        knots = []
        for pace, open_lift, work_lift in zip(paces, self.open_lifts, self.work_lifts, strict=True):
            at = np.unique(np.concatenate((opened.starts, opened.ends, pace.working.starts, pace.working.ends)))
            hours = opened.hours_until(at)
            knots.append(
                (hours + open_lift, pace.working.hours_until(at) + work_lift, hours + _IN_ORDER * (at - at[:1]))
            )
        self._open, self._worked, self._arrivals = map(np.concatenate, zip(*knots, strict=True))

    def worked_by(self, open_hours: Floats, open_lift: Floats) -> Floats:
        return np.interp(np.minimum(open_hours, self._last_open) + open_lift, self._open, self._worked)

    def next_stop(self, resumed: Floats, gap: Floats, horizon: Floats) -> tuple[Floats, Floats]:
        """Its working hours, and the open hours at which it reaches the shop: infinite after the last month."""
        expected = np.interp(resumed, self._months, self._jobs) + gap
        stopped = np.interp(expected, self._jobs, self._months)
        return stopped, np.where(expected < horizon, np.interp(stopped, self._worked, self._arrivals), np.inf)
