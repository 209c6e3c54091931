"""How many machines a fleet had, and will have, at work."""

import numpy as np

from analytics.exposure.arrays import Floats
from analytics.exposure.careers import FOREVER
from analytics.exposure.fleet import Exposure


def machines_observed(exposure: Exposure, bounds: Floats) -> Floats:
    """The mean number between each two bounds. A standstill counts, as time in which its machines did no work."""
    hours = np.zeros(len(bounds))
    for machine, clock in enumerate(exposure.clocks):
        within = np.clip(bounds, clock.start, clock.end)
        hours += exposure.counted(machine).hours_until(within) if machine in exposure.log.careers else within
    return np.diff(hours) / np.diff(bounds)


def machines_ahead(exposure: Exposure, bounds: Floats) -> Floats:
    """The mean number between each two bounds, after the moves, returns and retirements that are planned."""
    log, hours = exposure.log, np.zeros(len(bounds))
    for machine, leaves in enumerate(np.nan_to_num(log.retired_at, nan=FOREVER)):
        until = np.minimum(bounds, leaves)
        if machine not in log.careers:
            hours += until * exposure.in_service[machine]
        elif exposure.in_service[machine] or not exposure.members[machine]:
            hours += exposure.expected_at_work(machine).hours_until(until)
    return (np.diff(hours) / np.diff(bounds)).round(9)
