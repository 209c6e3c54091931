"""The failure rate against accumulated hours."""

from pydantic import Field

from maintenance.refits.types import Interval, Number, Numbers, Part, Refusal, Result, Section

Order = tuple[int, int, int]


class Accuracy(Result):
    model: str
    mae: Number
    rmse: Number
    mape: Number = Field(description="Per cent.")
    mase: Number


class Predictability(Result):
    ks_statistic: Number
    ks_p_value: Number
    on_ranks: bool
    durbin_watson: Number
    p_value: Number
    predictable: bool


class DickeyFuller(Result):
    differences: int
    statistic: Number
    p_value: Number


class OrderTried(Result):
    order: Order
    aicc: Number


class LjungBox(Result):
    lags: int
    statistic: Number
    p_value: Number


class RatesAhead(Result):
    age_hours: Numbers
    rate: Numbers


class Arima(Part):
    """The steps of Box and Jenkins on the bands' rates, and the contest with the curve."""

    ar: Numbers
    ma: Numbers = Field(description="Added to the error, as in R. Box and Jenkins, and SPSS, give the opposite sign.")
    ar_standard_errors: Numbers = []
    ma_standard_errors: Numbers = []
    acf: Numbers
    pacf: Numbers
    correlation_limit: float
    residuals: list[float]
    normal_quantiles: Numbers
    ljung_box: LjungBox
    predictability: Predictability
    box_cox_power: float
    dickey_fuller: list[DickeyFuller]
    order: Order
    orders: list[OrderTried]
    residual_age_hours: Numbers
    ahead: RatesAhead = Field(description="The next four bands.")
    best: str
    contest: list[Accuracy] = Field(description="The best first.")


class AgeBands(Result):
    age_hours: list[float]
    operating_hours: list[float]
    failures: list[float]
    rate: Numbers
    fitted: Numbers
    low: Numbers
    high: Numbers


class LogLine(Result):
    """The curve by least squares on the logarithms of the rates: those of the bands, or of a survey's rows."""

    a0: Number
    a1: float
    r_squared: float
    f_statistic: Number = Field(description="On 1 and `points` − 2 degrees of freedom.")
    p_value: Number
    points: int
    left_out: int = Field(description="Rates of 0, which have no logarithm.")


class _Strategy(Result):
    strategy: str | None = Field(description="Null if it is not set.")
    machines: int


class AgeCurve(_Strategy, Part):
    """The rate a₀ exp(a₁ H) of the machines under one strategy, with 95% intervals."""

    failures: int
    operating_hours: float
    mean_rate: float
    a0: Number
    a0_interval: Interval
    a1: float
    a1_interval: tuple[float, float]
    change_per_1000_hours: Number
    band_hours: float = Field(description="For a survey, the mean step from one band to the next.")
    bands: AgeBands
    least_squares: LogLine | None = Field(default=None, description="Null without three rates above 0 that vary.")
    arima: Arima | Refusal


class NoAgeCurve(_Strategy, Refusal):
    """Why the machines under one strategy have no curve."""


class RateRatio(Part):
    """Corrective ÷ preventive, with its 95% interval."""

    ratio: float
    low: float
    high: float
    crude_ratio: Number
    same_age: bool = Field(description="Age is allowed for.")
    allows_for_machines: bool


class Ageing(Section):
    """The failure rate against accumulated hours. For a table without dates it is a section of its own."""

    key = "ageing"

    groups: list[AgeCurve | NoAgeCurve] = Field(description="One for each strategy in use.")
    ratio: RateRatio | Refusal
    machines_without_meter: int = Field(description="They count as new when their records begin.")
