"""A second shift.

200 simulated fleets of six machines that do not age work one 8-hour shift for a year, and two for another. They have no
meters. Times between failures are Weibull in operating hours, with shape 1, 1.5 or 2.2 and scale 150. Each fleet's
route is chosen with the second shift entered as a schedule, and again with the first year's hours throughout.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytics.exposure import Log, Period, Stops, WorkingCalendar, measure
from analytics.recurrence import Histories, choose_route
from benchmarks.harness import Figure

FLEETS = 200
_MACHINES, _DAYS = 6, 730
_ONE_SHIFT = WorkingCalendar(hours_per_day=8, day_start_hour=6)
_SCHEDULED = replace(_ONE_SHIFT, periods=(Period(_DAYS // 2, ((6, 14), (14, 22)), tuple(range(7))),))
_TARGET = 0.07


def _log(rng: np.random.Generator, shape: float) -> Log:
    """Its working hours are listed here, apart from the calendar that is being measured."""
    hours = np.array([24 * day + 6 + hour for day in range(_DAYS) for hour in range(8 if 2 * day < _DAYS else 16)])
    runs, repairs = 150 * rng.weibull(shape, (_MACHINES, 200)), rng.exponential(3, (_MACHINES, 200))
    back = (runs + repairs).cumsum(axis=1)
    machine, _ = kept = np.nonzero(back < len(hours))
    stopped, returned = (hours[worked.astype(int)] + worked % 1 for worked in ((back - repairs)[kept], back[kept]))
    stops = Stops.of(machine, stopped, returned_at=returned)
    return Log(24.0 * _DAYS, np.zeros(_MACHINES), np.full(_MACHINES, np.nan), stops)


def _has_trend(log: Log, calendar: WorkingCalendar) -> bool:
    intervals = measure(log, calendar).intervals()
    return choose_route(Histories.of(intervals.machine, intervals.hours, intervals.failed)).name == "power_law"


def run() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    logs = [_log(rng, (1, 1.5, 2.2)[number % 3]) for number in range(FLEETS)]
    told, untold = (float(np.mean([_has_trend(log, each) for log in logs])) for each in (_SCHEDULED, _ONE_SHIFT))
    yield Figure("False trends, with the schedule", f"{told:.1%}", f"At most {_TARGET:.0%}", told <= _TARGET)
    yield Figure("False trends, without it", f"{untold:.1%}")
