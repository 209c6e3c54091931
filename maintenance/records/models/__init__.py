from maintenance.records.models.aliases import Alias
from maintenance.records.models.assignments import Assignment
from maintenance.records.models.base import Coded, Record, Stale  # noqa: F401
from maintenance.records.models.conditions import Condition, Covariate
from maintenance.records.models.fleets import Fleet, PlannedHours, Workshop
from maintenance.records.models.job_cards import Hold, Labour, Part, PartUse
from maintenance.records.models.machines import Machine, Operator
from maintenance.records.models.meters import Reading, UsageEstimate
from maintenance.records.models.plans import ServicePlan
from maintenance.records.models.prices import PriceIndex
from maintenance.records.models.schedules import Schedule
from maintenance.records.models.stops import Event, Subsystem

# Every kind of record, in the order of import: each refers only to those above it.
RECORDS: tuple[type[Record], ...] = (
    Workshop,
    Fleet,
    Schedule,
    Machine,
    Operator,
    Subsystem,
    Part,
    Alias,
    Assignment,
    PriceIndex,
    Covariate,
    ServicePlan,
    PlannedHours,
    UsageEstimate,
    Reading,
    Event,
    Condition,
    Hold,
    PartUse,
    Labour,
)
