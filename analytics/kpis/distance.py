"""The distance that odometers measured, and the failures on the way."""

import numpy as np

from analytics.exposure import Exposure
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Integers


def distance(
    exposure: Exposure, machines: Integers, failed: Flags, start: float, end: float
) -> tuple[float | None, float | None]:
    """Kilometres, and kilometres for each failure. Both count only what lies between two readings.

    A failure at a machine's first reading ends a distance that nobody knows, so it is left out. A step that the period
    or a move to another fleet cuts is divided by its operating hours.
    """
    log, km, failures, measured = exposure.log, 0.0, 0, False
    for machine in machines.tolist() if len(log.distances) else ():
        odometer, rows = exposure.odometers[machine], exposure.stop_rows[machine]
        if not odometer.moved:
            continue
        at, share = odometer.at, np.ones(len(odometer.gains))
        if at[0] < start or at[-1] > end or machine in log.careers:
            whole = np.diff(exposure.lives[machine].operating_hours(at))
            inside = np.diff(exposure.clocks[machine].operating_hours(np.clip(at, start, end)))
            ends_inside = (at[1:] >= start) & (at[1:] < end)
            if career := log.careers.get(machine):
                ends_inside &= career.member.holds(at[1:])
            share = np.divide(inside, whole, out=ends_inside.astype(float), where=whole > NEGLIGIBLE_HOURS)
        measured |= bool((share[odometer.gains >= 0] > 0).any())
        km += float(np.nansum(odometer.gains * share))
        failures += int(odometer.measures(log.stops.stopped_at[rows][failed[rows]]).sum())
    return km if measured else None, km / failures if km > 0 and failures else None
