"""What a doubted value would do to the key figures, were it right."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytics.doubts.doubt import Doubt
from analytics.exposure import Exposure, Log
from analytics.exposure.arrays import Flags, Floats
from analytics.kpis import RepairTimes

Figure = Literal["mean_downtime_hours", "mttr_hours", "job_hours", "cost", "observed_days", "meter_hours"]


@dataclass(frozen=True)
class Effect:
    """A figure of the whole record as it is now, which is NaN if unknown, and as it would be."""

    figure: Figure
    now: float
    then: float


def effect_of(doubt: Doubt, recorded: Log, exposure: Exposure, repairs: RepairTimes) -> Effect | None:
    """`exposure` and `repairs` are without the doubted values. None for an open stop, which counts already."""
    stops = exposure.log.stops
    if doubt.code == "still_open":
        return None
    if doubt.of_meter:
        readings = exposure.log.readings
        earlier = readings.meter_hours[readings.machine == recorded.readings.machine[doubt.rows[0]]]
        return Effect("meter_hours", float(earlier[-1]) if len(earlier) else np.nan, doubt.value)
    if doubt.code == "stop_date":
        days = (exposure.windows.end - exposure.windows.start) / 24
        return Effect("observed_days", days, days + doubt.value)
    if doubt.code in ("cost", "unfilled_cost"):
        cost = float(np.nansum(stops.cost) + np.nansum(exposure.log.undated.cost))
        return Effect("cost", cost, cost + doubt.value * len(doubt.rows))
    own = np.isin(stops.key, recorded.stops.key[doubt.rows])
    figure: Figure = "mean_downtime_hours" if doubt.code == "downtime" else "mttr_hours"
    hours = exposure.outages.downtime_hours if doubt.code == "downtime" else repairs.hours_for_means
    among = stops.failed
    if not (own & among).any():
        figure, among = "job_hours", ~among
    return Effect(figure, _mean(hours, among), _mean(np.where(own, doubt.value, hours), among))


def _mean(hours: Floats, among: Flags) -> float:
    known = hours[among & ~np.isnan(hours)]
    return float(known.mean()) if len(known) else np.nan
