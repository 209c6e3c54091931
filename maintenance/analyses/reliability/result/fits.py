"""The model of some machines, and the tests that led to it."""

from typing import Literal

from pydantic import Field

from maintenance.analyses.reliability.result.samples import Curve, Distance, Estimates, ProbabilityPlot, Stage, Weibull
from maintenance.refits.types import Interval, Number, Part, Refusal, Result, optional

Route = Literal["renewal", "power_law", "branching_poisson"]
Standing = Literal["worse", "better"] | None


class TrendTest(Part):
    statistic: Number
    p_value: float
    worsening: bool
    degrees_of_freedom: int | None


class CorrelationTest(Part):
    """Of each time between failures with the one before."""

    coefficient: float
    statistic: float
    p_value: float
    pairs: int


class RouteTests(Result):
    mil_hdbk: TrendTest | Refusal
    laplace: TrendTest | Refusal
    lewis_robinson: TrendTest | Refusal = Field(description="The one that decides on trend.")
    lewis_robinson_adjusted: TrendTest | None = optional("Where bursts of failures could pass for a trend.")
    correlation: CorrelationTest | Refusal


class Fit(Estimates, Part):
    route: Route
    why: str = Field(
        description="`trend`, `correlation`, `bursts_not_trend`, `no_pattern`, `negative_correlation`, `untested`, "
        "`trend_not_fitted` or `correlation_not_fitted`."
    )
    model: str = Field(description="For renewal, the family chosen by AICc. Otherwise the route's name.")
    stage: Stage
    weibull: Weibull | Refusal = Field(description="Of the times between failures, whatever the route.")
    tests: RouteTests
    age_hours: float = Field(description="The mean age of the machines in service. A power law's curve starts there.")
    median_hours: Number
    median_extrapolated: bool = Field(description="No recorded run is as long as the median.")
    unbiased_shape: Number = Field(description="For a power law of machines seen from new.")
    curve: Curve

    @property
    def worsening(self) -> bool | None:
        """Whether failures come more often with age. None where no trend was found."""
        test = self.tests.lewis_robinson
        return test.worsening if test and self.why in ("trend", "trend_not_fitted") else None

    @property
    def no_spread(self) -> bool:
        """Only the exponential fits times that are all equal, and it gets no more than their mean right."""
        return self.route == "renewal" and not self.weibull and self.weibull.reason == "no_spread"


class BriefCandidate(Result):
    model: str
    aicc: Number
    ks: Distance


class GroupFit(Fit):
    """The fit of one machine, or of a group."""

    probability_plot: ProbabilityPlot
    candidates: list[BriefCandidate] = Field(description="Empty unless the route is renewal.")


class Pace(Result):
    failures: int = Field(description="Stoppages: orders at one time or during one stop count once.")
    operating_hours: float
    mtbf_hours: Number
    mtbf_interval: Interval = Field(description="It assumes a constant rate. With no failure, a one-sided bound.")


class FailureAges(Result):
    ages: list[float]
    failures: list[int]


class MachineRow(Pace):
    machine: str
    rank: int = Field(description="1 fails most often.")
    in_service: bool
    rate_ratio: Number = Field(description="Its failures, over those expected at the fleet's rate.")
    stands_out: Standing = Field(description="As the hazard model decides. Null too where there is none.")
    first_age_hours: float
    age_hours: float
    cumulative: FailureAges
    fit: GroupFit | Refusal


class MachineRows(Part):
    rows: list[MachineRow]


class GroupRow(Pace):
    group: str = Field(description="A machine model, or `new`, `middle` or `old`.")
    machines: int
    fit: GroupFit | Refusal


class ModelGroups(Part):
    rows: list[GroupRow]


class AgeGroups(Part):
    bounds_hours: tuple[float, float]
    rows: list[GroupRow]
