"""What each subsystem costs, how it fails, and what to expect of it."""

from pydantic import Field

from maintenance.analyses.reliability.result.samples import ProbabilityPlot, Weibull
from maintenance.refits.types import Number, Numbers, Part, Refusal, Result


class SeasonCount(Result):
    """Failures in the coming twelve months. `low` and `high` hold 95% of seasons, and one in twenty exceeds `p95`."""

    expected: float
    low: int
    high: int
    p95: int


class SeverityFits(Result):
    all: Weibull | Refusal
    minor: Weibull | Refusal
    major: Weibull | Refusal


class SubsystemFigures(Result):
    failures: int = Field(description="Work orders.")
    major_failures: int
    downtime_hours: Number
    cost: Number
    mtbf_hours: Number
    fits: SeverityFits
    probability_plot: ProbabilityPlot | None
    season: SeasonCount | None = Field(description="Null with no machine in service, or no dates.")
    simulated_mean_hours: Number


class SubsystemRow(SubsystemFigures):
    subsystem: str


class Series(Part):
    """The machine as its subsystems in series, all just repaired."""

    hours: list[float]
    reliability: Numbers = Field(description="The product of the subsystems'.")
    simulated: Numbers
    whole_machine: Numbers = Field(description="By the fleet's own model.")
    draws: int
    mean_hours: Number
    long_run_mean_hours: Number = Field(description="When only the failed subsystem is repaired.")
    median_hours: Number
    p5_hours: Number
    p95_hours: Number


class Subsystems(Part):
    rows: list[SubsystemRow] = Field(description="Up to 60, most downtime first.")
    rest: SubsystemFigures | None = Field(description="The failures of no subsystem, and of those beyond the 60th.")
    in_todays_money: bool = Field(default=False, description="Whether `cost` is, and not as it was recorded.")
    season_hours: Number = Field(description="The whole fleet's operating hours in the coming twelve months.")
    season_machines: int | None = Field(description="Null, like the hours, for a table without dates.")
    season: SeasonCount | None
    series: Series | Refusal
