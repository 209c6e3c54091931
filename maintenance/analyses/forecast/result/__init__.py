"""The result of the forecast."""

from datetime import date
from typing import Literal

from pydantic import Field

from maintenance.analyses.forecast.result.ageing import Accuracy, Ageing
from maintenance.refits.types import Number, Part, Refusal, Result, Section

HoursSource = Literal["planned", "usual"]
Wear = Literal["worsening", "improving"]


class Expected(Result):
    failures: float = Field(description="The mean.")
    operating_hours: float = Field(description="Of the whole fleet.")
    low: float = Field(description="With `high`, the 80% interval.")
    high: float
    low_95: float
    high_95: float


class Workload(Expected):
    rate_per_hour: Number = Field(description="Null in an idle month.")
    rate_cv: Number = Field(description="The relative standard deviation of the mean: all the doubt but Poisson noise.")
    repair_hours: Number
    repair_hours_low: Number = Field(description="With `repair_hours_high`, the 80% interval.")
    repair_hours_high: Number


class IssuedMonth(Expected):
    start: date = Field(description="The month's first day.")
    end: date = Field(description="The next month's.")
    hours_source: HoursSource


class ForecastMonth(Workload, IssuedMonth):
    usual_hours: float


class ThisMonth(ForecastMonth):
    failures_so_far: int


class PastMonth(Result):
    start: date
    failures: int
    operating_hours: float


class Backtest(Part):
    origins: int
    forecasts: int
    rows: list[Accuracy] = Field(description="The best first.")


class ScoredMonth(IssuedMonth):
    actual: int
    months_ahead: int
    issued: str
    model: str
    held: bool
    held_95: bool
    reconstructed: bool = Field(description="It was worked out later, from the records dated before then.")


class Score(Result):
    forecasts: int
    held: int
    held_95: int
    mean_absolute_error: Number
    mean_error: Number = Field(description="Forecast less actual.")


class Scorecard(Part):
    rows: list[ScoredMonth] = Field(description="Up to 36 ended months, each as last issued before it began.")
    latest: Score = Field(description="Over each month's last forecast.")
    all: Score = Field(description="Over every issued forecast, from one to twelve months ahead.")


class Outlook(Result):
    model: str = Field(description="`blend`, or the one candidate used.")
    weights: dict[str, float] = Field(description="Each candidate's share.")
    months_worked: int
    choice: Literal["backtest", "nothing_beats_average", "too_short"]
    backtest: Backtest | Refusal
    total: Workload = Field(description="The twelve months together.")
    rate_per_hour: Number
    rate_cv: Number
    dispersion: float = Field(description="Variance ÷ mean of a typical month's failures, given the level of the rate.")
    machines: int = Field(description="In service.")
    uses_ages: bool = Field(description="Every machine has a meter.")
    wear: Wear | None = Field(default=None, description="The trend with age by which hours are weighted, if any.")
    from_end_of_log: bool = Field(
        description="The periods follow a last record that is over a year old, and not today."
    )
    periods: list[ForecastMonth]
    this_month: ThisMonth | None = Field(description="Null when it has just ended, or the log has.")
    peak_month: date
    history: list[PastMonth] = Field(description="Up to 36.")


class Forecast(Outlook, Section):
    """The failures of the next twelve months, and their rate against age.

    Failures are stoppages here: orders at one time or during one stop count once. Days are Gregorian, also where the
    months are Jalali.
    """

    key = "forecast"

    ageing: Ageing | Refusal
    scorecard: Scorecard | Refusal
