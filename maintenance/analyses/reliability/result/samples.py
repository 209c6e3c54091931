"""What is fitted to one sample of times, between failures or of repairs."""

from typing import Literal

from pydantic import Field

from maintenance.refits.types import Interval, Number, Numbers, Part, Result, Section, optional

Stage = Literal["wear_out", "early_failures", "undecided"]


class Estimates(Result):
    model: str = Field(description="The distribution or process.")
    parameters: dict[str, float]
    parameter_intervals: dict[str, Interval]
    standard_errors: dict[str, Number]
    log_likelihood: Number


class Curve(Result):
    """Reliability and hazard after a repair, with their bands."""

    hours: list[float]
    reliability: Numbers
    low: Numbers
    high: Numbers
    hazard: Numbers
    hazard_low: Numbers
    hazard_high: Numbers


class KaplanMeier(Result):
    hours: list[float]
    reliability: Numbers
    low: Numbers
    high: Numbers


class ProbabilityPlot(Result):
    """Median ranks, thinned evenly along Weibull paper."""

    hours: list[float]
    share_failed: Numbers
    fitted: Numbers | None = optional()


class Distance(Result):
    """Kolmogorov–Smirnov's."""

    distance: Number


class Goodness(Distance):
    """Kolmogorov–Smirnov's distance, with a p-value from refitting simulated samples."""

    p_value: Number
    draws: int
    at_most: bool = Field(description="The p-value is only a bound.")


class Candidate(Estimates):
    aicc: Number
    ks: Goodness


class Description(Result):
    """Of the times that ended, in hours. Skewness and excess kurtosis are corrected for the sample's size."""

    count: int
    mean: float
    sd: Number
    standard_error: Number
    cv: Number
    minimum: float
    lower_quartile: float
    median: float
    upper_quartile: float
    maximum: float
    skewness: Number
    kurtosis: Number


class Histogram(Result):
    """A bin holds its upper edge. Densities are per hour."""

    edges: list[float]
    counts: list[int]
    beyond: int = Field(description="Times above the last edge.")
    density: list[float] = Field(description="Kaplan–Meier's share in each bin, over the bin's width.")
    fitted_shares: list[float] = Field(description="The best distribution's share in each bin.")
    hours: list[float]
    fitted_density: Numbers = Field(description="The best distribution's, at `hours`.")


class Distributions(Estimates, Part):
    """Every family that was tried, and the best one's estimates and curves."""

    candidates: list[Candidate] = Field(description="The best first.")
    refused: dict[str, str] = Field(description="The reason for each family that was not fitted.")
    tied_share: float = Field(description="The share of the times that repeat another.")
    curve: Curve
    kaplan_meier: KaplanMeier
    probability_plot: ProbabilityPlot
    description: Description | None = None
    histogram: Histogram | None = None


class RepairTimes(Distributions, Section):
    """The mean, median and CV are those of the closed repairs themselves, whatever distribution fits them.

    For a table of repairs it is a section of its own.
    """

    key = "repair_times"

    mean_hours: float
    median_hours: float
    p90_hours: float
    cv: Number
    fitted_mean_hours: Number
    repairs: int
    censored: int = Field(description="Repairs that are still open.")
    basis: str = Field(description="What most of the times rest on, as in the KPIs.")
    groups: dict[str, dict[str, Description]] | None = optional("For a table without dates: by column, then by label.")


class RankRegression(Result):
    shape: Number
    scale: Number
    r_squared: Number


class Weibull(Part):
    shape: float
    scale: float
    shape_interval: Interval
    scale_interval: Interval
    stage: Stage
    failures: int
    mean_hours: Number
    rank_regression: RankRegression | None
