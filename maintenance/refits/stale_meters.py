"""Machines that have worked a long while since their meter was last read."""

import numpy as np

from analytics.exposure import Source
from maintenance.records.models import Fleet
from maintenance.refits.context import Context
from maintenance.refits.kpi_cache import worked_out

STALE_DAYS = 30
# A machine that has stood idle since its last reading needs no new one.
_LEAST_HOURS = 50


def stale_meters(fleet: Fleet) -> list[str]:
    """The codes of machines in service, among those with a reading."""
    return worked_out(fleet, _stale)


def _stale(context: Context) -> list[str]:
    exposure, log = context.exposure, context.inputs.log
    last_read = np.full(log.machines, -np.inf)
    np.maximum.at(last_read, log.readings.machine, log.readings.at)
    old = exposure.in_service & np.isfinite(last_read) & (last_read < exposure.windows.end - 24 * STALE_DAYS)
    return [
        context.inputs.machines[number].code
        for number in np.flatnonzero(old)
        if exposure.clocks[number].hours_by_source(last_read[number])[Source.CALENDAR] >= _LEAST_HOURS
    ]
