"""What a fit says of single machines: their frailties, and their chances of failing soon."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import gammaincinv

from analytics.exposure.arrays import Floats
from analytics.hazards.equation import Conditions
from analytics.hazards.model import Estimate
from analytics.hazards.screening import Term


def frailty_intervals(shared: Estimate) -> tuple[Floats, Floats]:
    """The central 95% of each gamma posterior, with shape 1/θ + failures and rate 1/θ + cumulative hazard."""
    shape, rate = 1 / shared.theta + shared.cluster_failures, 1 / shared.theta + shared.cluster_hazards
    return gammaincinv(shape, 0.025) / rate, gammaincinv(shape, 0.975) / rate


def evidence(found: Estimate) -> tuple[Floats, Floats]:
    """For each machine, the failures and the cumulative hazard that bear on the frailty it has now.

    With shared frailty that is its whole record. Otherwise it is the hours survived since the last repair.
    """
    if found.model.shared:
        return found.cluster_failures.astype(float), found.cluster_hazards
    spells = found.model.spells
    last = np.flatnonzero(np.diff(spells.machine, append=-1))
    return np.zeros(len(last)), found.cluster_hazards[spells.interval[last]] * ~spells.failed[last]


def as_fitted(terms: Sequence[Term], values: Mapping[str, float | str | None]) -> Conditions:
    """Conditions in the fit's own levels, and within the range that it has seen. An unseen level is unknown."""
    conditions: dict[str, float | str | None] = {}
    for term in terms:
        value = values.get(term.name)
        if isinstance(value, str):
            level = term.merged.get(value, value)
            conditions[term.name] = level if level in (term.covariate.levels or ()) else None
        elif value is not None:
            conditions[term.name] = min(max(value, term.limits[0]), term.limits[1])
    return conditions
