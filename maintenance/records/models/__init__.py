from maintenance.records.models.base import Coded, Record, Stale
from maintenance.records.models.conditions import Condition, Covariate
from maintenance.records.models.fleets import Fleet, PlannedHours, Workshop
from maintenance.records.models.machines import Machine, Operator
from maintenance.records.models.meters import Reading, UsageEstimate
from maintenance.records.models.plans import ServicePlan
from maintenance.records.models.stops import Event, Subsystem

__all__ = [
    "Coded",
    "Condition",
    "Covariate",
    "Event",
    "Fleet",
    "Machine",
    "Operator",
    "PlannedHours",
    "Reading",
    "Record",
    "ServicePlan",
    "Stale",
    "Subsystem",
    "UsageEstimate",
    "Workshop",
]
