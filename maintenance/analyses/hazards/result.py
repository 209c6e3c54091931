"""The result of the hazard models."""

from typing import Literal

from pydantic import Field, JsonValue

from maintenance.refits.types import Interval, Number, Numbers, Part, Refusal, Result, Section, optional


class CovariateFacts(Result):
    """A screened one has `missing_share`, and either `levels` and `merged` or `limits`, `mean` and `step`."""

    source: str = Field(description="`period`, `interval`, `machine`, `failure` or `derived`.")
    built_in: bool = Field(description="Fleetcare tries it unasked.")
    unit: str
    kept: bool
    missing_share: Number = optional("Of the operating hours.")
    levels: list[str] | None = optional("The first is the reference, and `*` pools rare ones.")
    merged: dict[str, str] | None = optional("Each rare level, and the level that it joined.")
    limits: tuple[float, float] | None = optional()
    mean: Number = optional()
    step: Number = optional("The change that sentences speak of.")


class Effect(Result):
    name: str
    covariate: str
    level: str | None
    coefficient: float
    standard_error: Number
    coefficient_interval: tuple[float, float]
    hazard_ratio: Number
    p_value: Number = Field(description="Of the whole covariate.")
    time_coefficient: Number = Field(description="Of its product with ln t, where the effect changes over time.")
    time_standard_error: Number


class SchoenfeldTest(Result):
    covariate: str
    statistic: Number
    degrees_of_freedom: int
    p_value: Number


class ChoiceStep(Result):
    code: str
    details: dict[str, JsonValue]


class EquationSlot(Result):
    covariate: str | None
    level: str | None
    centre: float
    with_time: bool


class StoredEquation(Result):
    """What the what-if evaluates: ln h(t) = Σ estimate × slot − ln reference_hours."""

    reference_hours: float
    slots: list[EquationSlot]
    estimates: Numbers
    covariance: list[Numbers]


class FrailtyRow(Result):
    machine: str
    failures: int
    expected: float
    frailty: float
    low: Number = Field(description="Null at θ = 0.")
    high: Number
    stands_out: Literal["worse", "better"] | None


class Frailties(Part):
    differ: bool = Field(description="Whether the machines differ by more than conditions and chance explain.")
    theta: float = Field(description="Of the fit with shared frailty.")
    rows: list[FrailtyRow] = Field(description="The worst first.")


class WatchRow(Result):
    machine: str
    age_hours: float
    hours_since_repair: float
    frailty: Number
    down: bool
    conditions: dict[str, float | str]
    chances: list[float] = Field(description="Of a failure within each horizon.")


class WatchList(Part):
    horizons_hours: list[int]
    rows: list[WatchRow] = Field(description="The machines in service, riskiest first.")


class PowerLawTest(Result):
    hypothesis: str
    likelihood_ratio: Number
    degrees_of_freedom: int
    p_value: Number


class PowerLaws(Part):
    machines: int
    tests: list[PowerLawTest]


class Rival(Result):
    model: str
    baseline: Literal["weibull", "exponential"]
    frailty: str | None
    shared: bool | None
    theta: Number
    log_likelihood: Number
    aic: Number
    chosen: bool


class Rivals(Part):
    rows: list[Rival]


class ModelCurves(Result):
    model: str
    theta: float
    shape: Number = None
    log_likelihood: Number = None
    effects: list[Effect] = Field(default=[], description="The kept covariates, as this model estimates them.")
    reliability: Numbers
    hazard: Numbers


class AverageCurves(Part):
    """At average conditions: from a repair, or on the age scale from the fleet's median age."""

    start_hours: float
    hours: list[float]
    without_frailty: ModelCurves
    with_frailty: ModelCurves | None


class GroupLabel(Result):
    level: str | None = optional()
    at_most: Number = optional()
    above: Number = optional()


class GroupHazards(Result):
    """Cumulative hazards."""

    label: GroupLabel
    observed: Numbers
    predicted: Numbers


class Diagnostics(Part):
    hours: list[float]
    fleet: GroupHazards
    covariates: dict[str, list[GroupHazards]] = Field(description="The groups of each kept covariate.")


class Cox(Part):
    failures: int
    coefficients: dict[str, Number]
    standard_errors: dict[str, Number]
    sampled: bool


class Hazards(Section):
    """Which conditions go with more failures, and which machines fail more than those explain. Intervals are 95%."""

    key = "hazards"

    model: str = Field(description="`PHM`, `EPHM`, `SCRM`, `MPHM`, `EMPHM` or `MSCRM`.")
    theta: Number = Field(description="The frailty's variance: 0 if the fleet is homogeneous, null for one machine.")
    theta_interval: Interval | None
    frailty: Literal["shared", "unshared"] | None
    hazard_ratios: dict[str, Number] = Field(
        description="For each kept number, per unit. For a category, `name=level` against the first of its levels."
    )
    time_scale: Literal["since_repair", "age"]
    shape: Number = Field(description="Of the baseline, at average conditions.")
    shape_interval: Interval
    log_likelihood: Number
    machines: int
    failures: int = Field(description="Stoppages.")
    risk_rows: int
    covariates: dict[str, CovariateFacts] = Field(description="Every one that was considered, by name.")
    effects: list[Effect]
    full_model: list[Effect] = Field(description="Before selection.")
    proportionality: list[SchoenfeldTest]
    trail: list[ChoiceStep] = Field(description="The steps that led to the model.")
    equation: StoredEquation
    frailties: Frailties | Refusal
    watch_list: WatchList | Refusal
    power_laws: PowerLaws | Refusal | None = Field(description="Null unless time is age.")
    candidates: Rivals | Refusal
    curves: AverageCurves | Refusal
    diagnostics: Diagnostics | Refusal
    cox: Cox | Refusal | None = Field(description="Null if no covariate is kept.")

    @property
    def older_fail_more(self) -> bool | None:
        """None unless the machines' age was kept as a covariate."""
        of_age = (row for row in self.effects if row.covariate == "machine_age")
        return next((row.coefficient > 0 for row in of_age if self.covariates[row.covariate].built_in), None)

    @property
    def allows_for_more_than_chance(self) -> bool:
        return bool(self.effects) or self.time_scale == "age"
