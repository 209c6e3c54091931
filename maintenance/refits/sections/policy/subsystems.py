"""The stops of each subsystem."""

import numpy as np

from analytics.exposure.arrays import Flags
from maintenance.refits.context import Context

# A column of free text, imported as the subsystem, can give thousands.
_MOST = 40


def failing_subsystems(context: Context) -> list[tuple[str | None, Flags]]:
    """Each one's name and stops, most failures first. Where no failure names one, None stands for the whole machine."""
    stops = context.exposure.log.stops
    ids, counts = np.unique(stops.subsystem[stops.failed & (stops.subsystem >= 0)], return_counts=True)
    if not len(ids):
        return [(None, np.ones(len(stops), dtype=bool))]
    names = context.inputs.subsystems
    ranked = sorted(zip(counts, ids, strict=True), key=lambda pair: (-pair[0], names[pair[1]]))
    return [(names[subsystem], stops.subsystem == subsystem) for _count, subsystem in ranked[:_MOST]]
