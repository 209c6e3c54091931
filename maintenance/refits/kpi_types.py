"""KPIs as they are stored, served and shown."""

from pydantic import Field

from maintenance.refits.types import Number, Result


class HoursBySource(Result):
    meter: float
    estimate: float
    calendar: float


class RepairsByBasis(Result):
    """How many repair times rest on each measure, best first."""

    repair_hours: int
    workshop_hours: int
    downtime: int


class DowntimeByCause(Result):
    """Working hours, which add up to `lost_working_hours`."""

    waiting_for_bay: float
    work: float
    parts: float
    other_holds: float = Field(description="Recorded, or shown by open hours beyond a started job's repair hours.")
    shop_closed: float
    outside: float
    unknown: float = Field(description="What the recorded times cannot show.")


class Maintainability(Result):
    """The mean hours of work on a repair (Te), on a service (Tp), and on either (T)."""

    repairs: int
    services: int
    mean_repair_hours: Number
    mean_service_hours: Number
    mean_maintenance_hours: Number


class ModelMaintainability(Maintainability):
    model: str | None


class SubsystemMaintainability(Maintainability):
    subsystem: str | None


class FleetMaintainability(Maintainability):
    by_model: list[ModelMaintainability]
    by_subsystem: list[SubsystemMaintainability]


class Kpis(Result):
    """The key figures of a period. Whatever the records cannot give is null."""

    machines: int | None = Field(description="Null for a table without dates that names none.")
    failures: int = Field(description="Work orders for failures.")
    stoppages: int = Field(description="The same, with orders at one time or during one stop counted once.")
    services: int
    overhauls: int
    other_stops: int
    backlog: int = Field(description="Stops still open when the period ends.")
    operating_hours: Number
    hours_source: str | None = Field(description="The source of most of the hours.")
    hours_by_source: HoursBySource | None
    mtbf_hours: Number
    mtbf_low_hours: Number = Field(description="With no failure, a one-sided bound.")
    mtbf_high_hours: Number
    confidence_level: float
    failure_rate_per_hour: Number
    mttr_hours: Number
    mttr_basis: str | None = Field(description="The basis of most of the repair times.")
    mttr_is_upper_bound: bool = Field(description="Some repair times include waiting.")
    repairs_by_basis: RepairsByBasis
    unfilled_repair_hours: int = Field(default=0, description="Failures whose repair hours were a placeholder.")
    mean_downtime_hours: Number
    downtimes: int | None = Field(default=None, description="The failures in that mean.")
    zero_downtimes: int = Field(default=0, description="Those of them that count as no time.")
    lost_working_hours: Number
    availability: Number
    availability_is_upper_bound: bool = Field(description="Some stops have no known length.")
    cost: Number
    cost_per_operating_hour: Number
    preventive_share: Number = Field(description="Services and overhauls, among these and failures.")
    maintainability: Maintainability
    observed_from: str | None = Field(description="The part of the period that the records cover.")
    observed_to: str | None
    downtime_by_cause: DowntimeByCause | None = Field(default=None, description="Null where `lost_working_hours` is.")
    distance_km: Number = Field(default=None, description="Between odometer readings.")
    mean_km_between_failures: Number = Field(default=None, description="Over the failures within that distance.")


class FleetKpis(Kpis):
    maintainability: FleetMaintainability
