"""When each stop was on hold."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Floats, Integers
from analytics.exposure.log import Log
from analytics.exposure.outages import Outages


@dataclass(frozen=True, eq=False)
class Held:
    """A row for each hold, sorted by stop and time. They lie within their stops, and one stop's do not overlap."""

    stop: Integers  # Its row in `log.stops`.
    reason: Integers
    starts: Floats
    ends: Floats  # One that was never ended lasts until the return, or until now.

    def __len__(self) -> int:
        return len(self.stop)


def find_holds(log: Log, outages: Outages) -> Held:
    holds, keys = log.holds, log.stops.key
    known = np.isin(holds.key, keys)
    order = keys.argsort()
    stop = order[keys[order].searchsorted(holds.key[known])]
    rows = np.lexsort((holds.starts[known], stop))
    stop, reason, starts, ends = stop[rows], *(each[known][rows] for each in (holds.reason, holds.starts, holds.ends))
    following = np.where(np.diff(stop, append=-1) == 0, np.roll(starts, -1), np.inf)
    starts = np.maximum(starts, outages.starts[stop])
    ends = np.fmin.reduce([ends, following, np.minimum(outages.ends[stop], log.as_of)])
    real = ends > starts
    return Held(stop[real], reason[real], starts[real], ends[real])
