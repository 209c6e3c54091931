"""The result of the reliability analysis."""

from typing import Literal

from pydantic import Field, computed_field

from maintenance.analyses.reliability.result.fits import AgeGroups, Fit, MachineRows, ModelGroups, Pace
from maintenance.analyses.reliability.result.samples import Distributions, Goodness, RepairTimes
from maintenance.analyses.reliability.result.subsystems import SeverityFits, Subsystems
from maintenance.refits.types import Number, Numbers, Part, Refusal, Result, Section, optional


class FleetGoodness(Goodness, Part):
    """Kolmogorov–Smirnov's check of the model that the route chose."""


class Successive(Part):
    """Up to 400 times between failures against the one before, as multiples of their machine's mean."""

    pairs: int
    earlier: Numbers
    later: Numbers


class MeanCumulative(Part):
    """One machine's mean failures up to each age."""

    ages: list[float]
    failures: Numbers
    standard_errors: Numbers
    low: Numbers
    high: Numbers
    fitted: Numbers
    robust: bool
    observed_hours: float


class Kijima(Result):
    kind: int = Field(description="Kijima I or II.")
    shape: float
    scale: Number
    age_kept: float = Field(description="0 is as good as new, and 1 as old as before.")
    age_kept_interval: tuple[float, float]
    log_likelihood: Number
    ageing: bool = Field(description="Whether the fit beats a constant rate.")


class ImperfectRepair(Kijima, Part):
    """The better of the two fits."""

    fits: list[Kijima]


class Lasting(Result):
    lasting: int = Field(description="k.")
    chance: list[float] = Field(description="That at least k last, by the binomial.")
    poisson: Numbers = Field(description="Of at most n − k failures.")


class KOfN(Part):
    machines: int = Field(description="n, those in service.")
    machines_required: int | None
    hours: list[float]
    rows: list[Lasting]


class Reliability(Pace, Fit, Section):
    """How long machines run between failures. Times are operating hours, and intervals are 95%.

    With under three failures it is refused, and `details` may hold `low` and `high` for the mean time between them.
    A table without dates has `models`, `repair_times` and `subsystems` only if it has their columns.
    """

    key = "reliability"

    level: float
    older_fail_more: bool | None = optional("Where the hazard model found an effect of the machines' age.")
    censored: int = Field(description="Times that ended without a failure.")
    left_out: int = Field(description="First times that began in mid-life.")
    mean_hours: Number = Field(description="The model's mean time between failures; for a power law, at `age_hours`.")
    rate_per_hour: Number
    distributions: Distributions | Refusal
    goodness: FleetGoodness | Refusal
    successive: Successive | Refusal
    mean_cumulative: MeanCumulative | Refusal
    imperfect_repair: ImperfectRepair | Refusal
    k_of_n: KOfN | Refusal
    machines: MachineRows | Refusal
    models: ModelGroups | Refusal | None = optional()
    age_groups: AgeGroups | Refusal | None = optional()
    repair_times: RepairTimes | Refusal | None = optional()
    subsystems: Subsystems | Refusal | None = optional()
    severities: SeverityFits | None = optional("Of the whole machine, for a table without dates.")

    @computed_field(description="The report's verdict on age: the trend's, or else the hazard model's.")  # type: ignore[prop-decorator]
    @property
    def ageing(self) -> Literal["worsening", "improving"] | None:
        worse = self.older_fail_more if self.worsening is None else self.worsening
        return None if worse is None else "worsening" if worse else "improving"

    @computed_field(description="The report's verdict on a repair. Null without `imperfect_repair`.")  # type: ignore[prop-decorator]
    @property
    def repair_undoes(self) -> Literal["all", "part", "nothing", "unclear", "no_wear", "sets_off_failures"] | None:
        """Kijima's fit speaks only as far as it agrees with the verdicts on age and on wear between repairs."""
        if not (fit := self.imperfect_repair):
            return None
        ages, (low, high) = self.ageing == "worsening", fit.age_kept_interval
        if self.ageing == "improving" and self.route == "renewal" and self.stage == "wear_out":
            return "unclear"
        if not ages and (self.ageing or self.stage != "wear_out"):
            early = self.route == "branching_poisson" or (self.route == "renewal" and self.stage == "early_failures")
            return "sets_off_failures" if early and fit.ageing and fit.shape < 1 else "no_wear"
        if not fit.ageing or fit.shape < 1 or high - low > 0.9:
            return "unclear"
        if fit.age_kept < 0.005:
            return "unclear" if ages else "all"
        if fit.age_kept > 0.995:
            return "nothing" if ages else "unclear"
        return "part"
