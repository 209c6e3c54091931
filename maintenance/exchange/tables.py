"""The tables that are imported and exported. A column's type and choices come from the model field behind it."""

from dataclasses import dataclass
from typing import Any

from django.db import models

from maintenance.accounts.models import Company
from maintenance.records import models as records

# Starts the header of a covariate's column where the bare name would not be taken for one.
COVARIATE_PREFIX = "condition:"
# The column that a download of faulty rows adds. It is never read, so the corrected file goes in as it is.
PROBLEM_HEADER = "import_problem"


@dataclass(frozen=True)
class Column:
    name: str
    field: Any
    required: bool = False
    # False for a column that only helps to fill in others.
    stored: bool = True

    @property
    def is_moment(self) -> bool:
        return isinstance(self.field, models.DateTimeField)

    @property
    def is_date(self) -> bool:
        return isinstance(self.field, models.DateField)

    @property
    def is_number(self) -> bool:
        return isinstance(self.field, models.FloatField | models.DecimalField | models.IntegerField)


@dataclass(frozen=True)
class Table:
    name: str
    model: Any
    columns: dict[str, Column]
    # Whether every other column is a covariate.
    open_ended: bool = False


def _table(name: str, model: Any, layout: str, *extra: Column, open_ended: bool = False) -> Table:
    """`layout` lists the columns: a star marks one that is required, and `=` gives a field of another name."""
    columns = []
    for word in layout.split():
        column, _equals, field = word.removeprefix("*").partition("=")
        columns.append(Column(column, model._meta.get_field(field or column), required=word.startswith("*")))
    return Table(name, model, {column.name: column for column in (*columns, *extra)}, open_ended)


def _aid(name: str, field: Any, required: bool = False) -> Column:
    return Column(name, field, required, stored=False)


_WEEK = "day_start hours_per_day days_per_week"

# In the order of import: a table refers only to those above it.
TABLES = {
    table.name: table
    for table in (
        _table("company", Company, "company=code name time_zone calendar currency simulated"),
        _table("workshops", records.Workshop, f"*workshop=code bays {_WEEK} bay_cost_per_hour"),
        _table(
            "fleets",
            records.Fleet,
            f"*fleet=code name workshop {_WEEK} season_start season_end machines_required downtime_cost_per_hour",
        ),
        _table(
            "machines", records.Machine, "*machine=code fleet model strategy observed_from retired_on purchase_price"
        ),
        _table("operators", records.Operator, "*operator=code name experience_years trained"),
        _table("subsystems", records.Subsystem, "*subsystem=code"),
        _table("covariates", records.Covariate, "*covariate=code kind unit"),
        _table("service_plans", records.ServicePlan, "*fleet *name machine subsystem every_hours every_days"),
        _table("planned_hours", records.PlannedHours, "*fleet *month *hours"),
        _table(
            "usage_estimates",
            records.UsageEstimate,
            "*machine *starts_on ends_on method hours_per_day days_per_week months_per_year oil_changes "
            "change_interval_hours",
        ),
        _table(
            "readings",
            records.Reading,
            "*machine *at *meter_hours meter_replaced date_only",
            _aid("fleet", models.CharField()),
        ),
        _table(
            "events",
            records.Event,
            "*machine *stopped_at kind subsystem severity repair_started_at returned_at repair_hours meter_hours "
            "operator cost reference note date_only return_unknown plan",
            _aid("plan_fleet", models.CharField()),
            _aid("fleet", models.CharField()),
            _aid("downtime_hours", models.FloatField()),
        ),
        _table("conditions", records.Condition, "machine fleet *from=starts_at to=ends_at", open_ended=True),
    )
}
TABLE_OF = {table.model: table for table in TABLES.values()}

# Analysed, but never stored.
INTERVALS = _table(
    "intervals",
    None,
    "",
    _aid("machine", models.CharField(), required=True),
    _aid("hours", models.FloatField(), required=True),
    _aid("failed", models.BooleanField()),
    open_ended=True,
)
