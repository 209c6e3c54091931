"""Mean times of repair and of service, weighted by how often each kind of job comes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytics.exposure.arrays import Floats, Integers


@dataclass(frozen=True)
class Maintainability:
    """Te for repairs, Tp for services, and T = (λ Te + F Tp) / (λ + F) for both.

    The rates λ and F share their operating hours, so counts stand in for them. T is unknown while either kind of job
    has happened and has no known time.
    """

    repairs: int
    services: int
    mean_repair_hours: float | None
    mean_service_hours: float | None
    mean_maintenance_hours: float | None

    @classmethod
    def of(cls, repairs: tuple[Floats, Integers], services: tuple[Floats, Integers]) -> "Maintainability":
        """Takes the active hours (NaN if unknown) and the subsystem of each repair, and of each service."""
        counts = np.array([len(repairs[0]), len(services[0])])
        means = [_mean_over_subsystems(*repairs), _mean_over_subsystems(*services)]
        hours = np.array(means, dtype=float)
        overall = None if np.isnan(hours[counts > 0]).any() else weighted_mean_hours(counts, np.nan_to_num(hours))
        return cls(int(counts[0]), int(counts[1]), means[0], means[1], overall)


def weighted_mean_hours(frequencies: ArrayLike, mean_hours: ArrayLike) -> float | None:
    """Σ fᵢ Tᵢ / Σ fᵢ, for rates or counts f. None if there are no jobs."""
    weights = np.asarray(frequencies, dtype=float)
    return float(np.average(np.asarray(mean_hours, dtype=float), weights=weights)) if weights.sum() > 0 else None


def _mean_over_subsystems(hours: Floats, subsystem: Integers) -> float | None:
    """A job of unknown length still adds to its subsystem's rate, if the subsystem has any job of known length."""
    known = ~np.isnan(hours)
    if known.all():
        return float(hours.mean()) if len(hours) else None
    group = np.unique(subsystem, return_inverse=True)[1]
    timed = np.bincount(group, known)
    total = np.bincount(group, np.where(known, hours, 0))
    return weighted_mean_hours(np.bincount(group)[timed > 0], total[timed > 0] / timed[timed > 0])
