"""MTBF, MTTR, availability and maintainability, for any period and any subset of a fleet's machines or stops."""

from analytics.kpis.downtime import Downtime, split_downtime
from analytics.kpis.failure_rate import mtbf_interval, rate_change_p_value
from analytics.kpis.maintainability import Maintainability, weighted_mean_hours
from analytics.kpis.repairs import RepairBasis, RepairTimes, repair_times
from analytics.kpis.summary import Kpis, maintainability_of, summarise

__all__ = [
    "Downtime",
    "Kpis",
    "Maintainability",
    "RepairBasis",
    "RepairTimes",
    "maintainability_of",
    "mtbf_interval",
    "rate_change_p_value",
    "repair_times",
    "split_downtime",
    "summarise",
    "weighted_mean_hours",
]
