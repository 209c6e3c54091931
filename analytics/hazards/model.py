"""A hazard model, and its fit by maximum likelihood."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats, Integers
from analytics.hazards.columns import Column
from analytics.hazards.equation import Equation, Slot
from analytics.hazards.likelihood import Likelihood, Spells
from analytics.hazards.newton import maximise

# For a standardised column. An estimate on its way to infinity has a standard error in the thousands.
_UNBOUNDED_ERROR = 300.0
_STEEPEST_SHAPE = 200.0
_NEGLIGIBLE_GAIN = 1e-9


@dataclass(frozen=True, eq=False)
class Model:
    spells: Spells
    columns: tuple[Column, ...] = ()
    timed: tuple[Column, ...] = ()  # Those of the columns that also have a term z·ln t.
    weibull: bool = True
    frailty: str | None = None
    shared: bool = True

    @property
    def slots(self) -> list[tuple[Column | None, bool]]:
        """Each parameter's column (None for the baseline), and whether it multiplies ln t."""
        with_time = [None] * self.weibull + list(self.timed)
        return [(None, False), *((each, False) for each in self.columns), *((each, True) for each in with_time)]

    def design(self) -> tuple[Floats, Floats]:
        ones = np.ones(len(self.spells))
        rows = np.array([ones if column is None else column.standard for column, _ in self.slots])
        return rows[: len(self.columns) + 1], rows[len(self.columns) + 1 :]


@dataclass(frozen=True, eq=False)
class Estimate:
    """`parameters` and `covariance` follow the model's slots, for standardised columns."""

    model: Model
    parameters: Floats
    covariance: Floats
    log_likelihood: float
    cluster_failures: Integers
    cluster_hazards: Floats  # The failures that each cluster's conditions explain.
    theta: float = 0.0
    log_theta_error: float | None = None
    plain: "Estimate | None" = None  # The same model without frailty.

    @property
    def without_frailty(self) -> "Estimate":
        return self.plain or self

    @property
    def heterogeneity(self) -> tuple[float, float]:
        return boundary_test(self.log_likelihood, self.without_frailty.log_likelihood)

    @property
    def aic(self) -> float:
        return 2 * (len(self.parameters) + bool(self.model.frailty) - self.log_likelihood)

    @property
    def gamma_frailties(self) -> Floats:
        """Each cluster's posterior mean, (1/θ + failures) ÷ (1/θ + cumulative hazard)."""
        return (1 + self.theta * self.cluster_failures) / (1 + self.theta * self.cluster_hazards)

    @property
    def row_hazards(self) -> Floats:
        """Each row's cumulative hazard at frailty 1."""
        return self.model.spells.log_times.integrals(*self.levels_and_shapes())[0]

    def levels_and_shapes(self) -> tuple[Floats, Floats]:
        """Each row's A and B, as the likelihood defines them."""
        levels, shapes = self.model.design()
        return self.parameters[: len(levels)] @ levels, 1 + self.parameters[len(levels) :] @ shapes

    def coefficient(self, column: Column | None, with_time: bool = False) -> tuple[float, float]:
        """For each unit of the covariate, with its standard error."""
        index, spread = self.model.slots.index((column, with_time)), column.spread if column else 1.0
        return float(self.parameters[index] / spread), float(np.sqrt(self.covariance[index, index]) / spread)

    @cached_property
    def equation(self) -> Equation:
        """Gap columns stay at their average: whether a value will be written down is no condition to predict for."""
        slots = self.model.slots
        kept = [index for index, (column, _) in enumerate(slots) if not (column and column.gap)]
        spreads = np.array([column.spread if column else 1.0 for column, _ in slots])
        stored = [
            Slot(column.covariate, column.level, column.centre, timed) if column else Slot(with_time=timed)
            for column, timed in slots
        ]
        return Equation(
            self.model.spells.reference_hours,
            tuple(stored[index] for index in kept),
            (self.parameters / spreads)[kept],
            (self.covariance / np.outer(spreads, spreads))[np.ix_(kept, kept)],
        )


def boundary_test(with_frailty: float, without: float) -> tuple[float, float]:
    """The likelihood ratio for θ = 0 from two log-likelihoods, and its p: half the chi-square tail, or 1 at θ = 0."""
    ratio = max(2 * (with_frailty - without), 0.0)
    return ratio, float(chdtrc(1, ratio)) / 2 if ratio else 1.0


def estimate(model: Model, near: Estimate | None = None) -> Estimate:
    """Fits without frailty, and goes on from there if the likelihood rises with θ. `near` only saves steps."""
    spells = model.spells
    likelihood = Likelihood(spells, *model.design(), model.frailty, model.shared)
    start = np.zeros(len(model.slots))
    start[0] = np.log(spells.failures * spells.reference_hours / spells.hours.sum())
    if near and near.model.weibull == model.weibull and set(near.model.timed) <= set(model.timed):
        known = dict(zip(near.model.slots, near.without_frailty.parameters, strict=True))
        start = np.array([known.get(slot, 0.0) for slot in model.slots])
    parameters, value, covariance = maximise(likelihood.plain, start)
    failures, hazards = likelihood.cluster_failures, likelihood.cluster_hazards(parameters)
    plain = _bounded(Estimate(replace(model, frailty=None), parameters, covariance, value, failures, hazards))
    if model.frailty is None:
        return plain

    at_zero = replace(plain, model=model, plain=plain)
    excess = ((failures - hazards) ** 2 - failures).sum()  # Twice the slope in θ at θ = 0, for any frailty.
    if excess <= 0:
        return at_zero
    guess = np.clip(excess / (hazards**2).sum(), 1e-4, 2.0)
    found, value, covariance = maximise(likelihood.frail, np.append(parameters, np.log(guess)))
    if value <= plain.log_likelihood + _NEGLIGIBLE_GAIN:
        return at_zero
    theta, error = float(np.exp(found[-1])), float(np.sqrt(covariance[-1, -1]))
    hazards = likelihood.cluster_hazards(found[:-1])
    return _bounded(Estimate(model, found[:-1], covariance[:-1, :-1], value, failures, hazards, theta, error, plain))


def _bounded(found: Estimate) -> Estimate:
    slots, errors = found.model.slots, np.sqrt(np.diag(found.covariance))
    unbounded = [
        column for (column, _), error in zip(slots, errors, strict=True) if column and error > _UNBOUNDED_ERROR
    ]
    if unbounded:
        names = list(dict.fromkeys(column.covariate for column in unbounded))
        message = f"The effect of {', '.join(names)} has no finite estimate: some of its values have no failures."
        raise NotEnoughData("separation", message, covariates=names)
    if found.model.weibull and abs(found.coefficient(None, with_time=True)[0]) > _STEEPEST_SHAPE:
        raise NotEnoughData("no_maximum", "The likelihood has no maximum: the failure times hardly vary.")
    return found
