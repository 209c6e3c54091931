"""The result of the policies."""

from datetime import date
from typing import Literal

from pydantic import Field

from maintenance.refits.types import Interval, Number, Part, Refusal, Result, Section, optional


class IntervalAtRatio(Result):
    ratio: int = Field(description="A failure's cost, over a service's.")
    interval_hours: Number


class ServiceRow(Result):
    subsystem: str | None
    failures: int = Field(description="Those whose hours since the last renewal are known.")
    verdict: Literal["service", "needs_service_cost", "run_to_failure", "too_few_failures"]
    interval_hours: Number
    shape: Number = optional("Once fitted, with its interval and the scale.")
    shape_interval: Interval | None = optional()
    scale_hours: Number = optional()
    because: Literal["no_wear_out", "service_saves_too_little"] | None = optional("For `run_to_failure`.")
    cost_basis: str | None = optional("`cost_and_downtime`, `cost` or `downtime_hours`.")
    planned_cost: Number = optional("In today's money, like `unplanned_cost`.")
    unplanned_cost: Number = optional()
    saving: Number = optional("A share, for `service`. It holds only if a service leaves the subsystem as new.")
    by_cost_ratio: list[IntervalAtRatio] | None = optional("For `needs_service_cost`.")
    replaced_part: str | None = optional("The part that most of its repairs replace. Only that can be renewed.")


class ServiceIntervals(Part):
    failures_needed: int
    rows: list[ServiceRow]


class ReplacementRow(Result):
    machine: str
    age_hours: float
    recorded_cost: Number
    cost_today: Number = optional("The same in today's money, where that differs.")
    exponent: Number = optional("Of cumulative cost against age, once fitted.")
    exponent_interval: Interval | None = optional()
    exponent_from: Literal["machine", "model"] | None = optional()
    verdict: Literal["replace_now", "replace_later", "keep", "needs_price", "needs_inflation", "too_few_costs"]
    replace_at_hours: Number
    replace_at_interval: Interval | None = optional()
    at_steady_prices_hours: Number = optional("For `needs_inflation`: the age if prices have not risen.")
    beyond_records: bool | None = optional("The age is over twice the oldest machine's.")


class Replacements(Part):
    rows: list[ReplacementRow]


class SparesRow(Result):
    subsystem: str | None
    share: float
    expected: float
    stock: int


class Spares(Part):
    level: float
    first_month: date
    last_month: date
    expected_failures: float
    rows: list[SparesRow]


class PartRow(Result):
    part: str
    name: str
    uses_per_year: float = Field(description="The quantity that this fleet is expected to use in the next 12 months.")
    jobs_per_year: float
    jobs_seen: int = Field(description="The recorded jobs that those rest on.")
    keep: int = Field(description="On the shelf or on order, for all the fleets that use the part.")
    served_from_shelf: float = Field(description="The share of jobs that would find all they need of it.")
    chosen_by: Literal["cost", "share_served"]
    on_shelf: int | None = Field(description="Today's level. One that is not entered counts as 0.")
    served_today: float
    unit_price: Number = Field(description="In today's money.")
    money_tied_up: Number = Field(description="The price of `keep`.")
    lead_days: float
    lead_from: Literal["stated", "holds", "typical"]
    other_fleets: int = Field(description="How many others draw on the same shelf.")


class PartsToKeep(Part):
    holding_rate: float = Field(description="The assumed cost of a year on the shelf, as a share of the price.")
    level: float = Field(description="The share of jobs to serve where costs are not known.")
    rows: list[PartRow] = Field(description="Those whose new level saves the most downtime come first.")


class Policy(Section):
    """When to service, when to replace and what to stock.

    A `subsystem` of null is the whole machine, used when no failure names a subsystem.
    """

    key = "policy"

    service_intervals: ServiceIntervals | Refusal
    replacement: Replacements | Refusal
    spares: Spares | Refusal = Field(description="The repairs to expect by subsystem, which are not a count of parts.")
    parts: PartsToKeep | Refusal = Refusal(status="not_enough_data", reason="no_parts")
