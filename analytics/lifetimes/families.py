"""Fit a family by name, or several and rank them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Flags
from analytics.lifetimes.curvature import covariance_from
from analytics.lifetimes.distribution import Distribution, no_maximum
from analytics.lifetimes.exponential import Exponential, ShiftedExponential
from analytics.lifetimes.fitted import Fit
from analytics.lifetimes.gamma import Gamma
from analytics.lifetimes.normal import Lognormal, Normal
from analytics.lifetimes.sample import Array, Sample
from analytics.lifetimes.shifted_weibull import ShiftedWeibull
from analytics.lifetimes.weibull import Weibull

FAMILIES: dict[str, type[Distribution]] = {
    member.family: member
    for member in (Exponential, ShiftedExponential, Normal, Lognormal, Weibull, ShiftedWeibull, Gamma)
}

_LOCATION_MARGIN = 4.0
"""How much lower the AICc of a family with a location must be. A location moves up to the first failure, and so gains
more than AICc charges for it: on exponential times, `exponential_2p` would beat `exponential` with chance 1/e. With
this margin the chance is 5%."""

# With fewer failures than these, AICc would pick a family for the chance pattern of a few times.
_FAILURES_NEEDED = dict.fromkeys(FAMILIES, 5) | {"exponential": 1, "exponential_2p": 15, "weibull_3p": 15}
_WITH_A_LOCATION = ("exponential_2p", "weibull_3p")


@dataclass(frozen=True)
class Comparison:
    """Fits from the best down, and the reason code of each family that could not be fitted."""

    fits: tuple[Fit, ...]
    refused: dict[str, str]

    @property
    def best(self) -> Fit:
        return self.fits[0]


def fit(hours: ArrayLike, failed: ArrayLike | None = None, family: str = "weibull") -> Fit:
    """Fit by maximum likelihood. A time whose `failed` is false is right-censored; by default all are failures."""
    if family not in FAMILIES:
        raise ValueError(f"Unknown family {family!r}: choose one of {', '.join(FAMILIES)}.")
    sample = Sample.of(hours, failed)
    with np.errstate(all="ignore"):  # A search may overflow on its way; its result is checked below.
        distribution, information = FAMILIES[family].estimate(sample)
        log_likelihood = distribution.log_likelihood(sample)
        covariance = covariance_from(information)
    if not np.isfinite([log_likelihood, *distribution.parameters.values()]).all():
        raise no_maximum()
    return Fit(distribution, log_likelihood, len(sample.failures), len(sample.censored), covariance)


def compare(hours: ArrayLike, failed: ArrayLike | None = None, families: Iterable[str] = FAMILIES) -> Comparison:
    """Rank families by AICc. Those with too few times for an AICc come last, the simplest first."""
    fits, refusals = [], {}
    for family in families:
        try:
            fits.append(fit(hours, failed, family))
        except NotEnoughData as refusal:
            refusals[family] = refusal
    if not fits:
        raise next(iter(refusals.values()), ValueError("There are no families to compare."))
    fits.sort(key=_rank)
    return Comparison(tuple(fits), {family: refusal.reason for family, refusal in refusals.items()})


def _rank(fitted: Fit) -> tuple[float, int]:
    margin = _LOCATION_MARGIN if "location" in fitted.parameters else 0
    return math.inf if fitted.aicc is None else fitted.aicc + margin, len(fitted.parameters)


def compare_supported(hours: Array, failed: Flags) -> Comparison:
    """As `compare`, among the families that so many failures can tell apart."""
    supported = [family for family, needed in _FAILURES_NEEDED.items() if failed.sum() >= needed]
    # Times that were rounded or grouped pile up at the shortest, which would pass for a failure-free period.
    ended = hours[failed]
    piled = len(ended) > 0 and np.isclose(ended, ended.min()).sum() >= max(5, len(ended) / 10)
    tied = {family: "tied_at_shortest" for family in _WITH_A_LOCATION if piled and family in supported}
    found = compare(hours, failed, [family for family in supported if family not in tied] or ["exponential"])
    unsupported = {family: "too_few_for_family" for family in _FAILURES_NEEDED if family not in supported}
    return Comparison(found.fits, found.refused | unsupported | tied)
