"""What a fit says of each covariate, and the fits that rival it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats
from analytics.hazards.choice import Choice, margin, wald_p_value
from analytics.hazards.equation import Z_95, survival
from analytics.hazards.model import Estimate, estimate
from analytics.hazards.screening import Term

_LARGEST_EXPONENT = 700.0


@dataclass(frozen=True)
class Effect:
    """Of a number, or of a level against the reference. `p_value` is that of the whole covariate."""

    name: str
    covariate: str
    level: str | None
    coefficient: float
    standard_error: float
    coefficient_interval: tuple[float, float]
    hazard_ratio: float
    p_value: float
    time_coefficient: float | None
    time_standard_error: float | None


def effects(found: Estimate, terms: Sequence[Term]) -> Iterator[Effect]:
    for term in terms:
        p_value, errors = wald_p_value(found, term, terms), margin(found, term, terms)
        for column in term.columns:
            value, error = found.coefficient(column)
            interval, ratio = (value - errors * error, value + errors * error), np.exp(min(value, _LARGEST_EXPONENT))
            with_time = found.coefficient(column, with_time=True) if column in found.model.timed else (None, None)
            yield Effect(column.name, term.name, column.level, value, error, interval, ratio, p_value, *with_time)


def baseline_shape(found: Estimate) -> tuple[float, tuple[float, float]]:
    """At average conditions, with its 95% interval."""
    excess, error = found.coefficient(None, with_time=True)
    return 1 + excess, (1 + excess - Z_95 * error, 1 + excess + Z_95 * error)


def theta_interval(found: Estimate) -> tuple[float, float] | None:
    if not found.log_theta_error:
        return None
    low, high = found.theta * np.exp(np.array([-Z_95, Z_95]) * found.log_theta_error)
    return low, high


def rivals(choice: Choice) -> list[Estimate]:
    """The kept covariates under each frailty and baseline, and without their time terms. Failed fits are left out."""
    chosen = choice.chosen
    gammas = [found for found in (choice.shared, choice.unshared) if found]
    models = [replace(found.model, frailty="inverse_gaussian") for found in gammas]
    if chosen.model.timed:
        models += [replace(found.model, timed=()) for found in (chosen.without_frailty, *gammas[:1])]
    else:
        models.append(replace(chosen.model, weibull=False))
    fits = [chosen.without_frailty, *gammas]
    for model in models:
        with suppress(NotEnoughData):
            fits.append(estimate(model, near=chosen))
    return fits


def average_curves(found: Estimate, start: float, hours: Floats) -> tuple[Floats, Floats]:
    """The fleet's reliability and hazard over the `hours` after `start`, at average conditions."""
    cumulative = found.equation.cumulative({}, start, hours)[0]
    return survival(cumulative, found.theta), found.equation.hazard({}, start + hours) / (1 + found.theta * cumulative)
