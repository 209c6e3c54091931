"""Age replacement: renew a part after so many hours, or when it fails if that comes first."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import gamma, gammainc

from analytics.exposure.arrays import Floats

# Beyond this cumulative hazard no part survives to its service, so servicing is running to failure.
_LAST_HAZARD = 30.0


@dataclass(frozen=True)
class ServiceInterval:
    """`hours` is None when running to failure is cheapest."""

    hours: float | None
    cost_per_hour: float
    run_to_failure_cost_per_hour: float

    @property
    def saving(self) -> float:
        return 1 - self.cost_per_hour / self.run_to_failure_cost_per_hour


def cost_per_hour(hours: ArrayLike, shape: float, scale: float, planned_cost: float, unplanned_cost: float) -> Floats:
    """(planned · R(T) + unplanned · F(T)) ÷ ∫₀ᵀ R, for a Weibull life and a service every T hours."""
    hazard = (np.asarray(hours, dtype=float) / scale) ** shape
    spent = planned_cost + (unplanned_cost - planned_cost) * -np.expm1(-hazard)
    return spent / (scale * gamma(1 + 1 / shape) * gammainc(1 / shape, hazard))


def service_interval(shape: float, scale: float, planned_cost: float, unplanned_cost: float) -> ServiceInterval:
    """The T that solves h(T) ∫₀ᵀ R − F(T) = planned ÷ (unplanned − planned). A service renews the part."""
    if not all(0 < value < math.inf for value in (shape, scale, planned_cost, unplanned_cost)):
        raise ValueError("The shape, the scale and both costs must be above zero.")
    unserviced = float(unplanned_cost / (scale * gamma(1 + 1 / shape)))

    def excess(log_hazard: float) -> float:
        hazard = math.exp(log_hazard)
        run = gamma(1 / shape) * gammainc(1 / shape, hazard) * hazard ** (1 - 1 / shape)
        return float(run + math.expm1(-hazard) - planned_cost / (unplanned_cost - planned_cost))

    if shape <= 1 or planned_cost >= unplanned_cost or excess(math.log(_LAST_HAZARD)) <= 0:
        return ServiceInterval(None, unserviced, unserviced)
    hours = scale * math.exp(brentq(excess, -600, math.log(_LAST_HAZARD)) / shape)
    return ServiceInterval(hours, float(cost_per_hour(hours, shape, scale, planned_cost, unplanned_cost)), unserviced)
