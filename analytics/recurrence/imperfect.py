"""Imperfect repair (Kijima): a machine fails as a Weibull of its virtual age, and each repair takes some age off."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtri

from analytics.errors import NotEnoughData
from analytics.lifetimes.distribution import no_maximum
from analytics.lifetimes.sample import Array
from analytics.recurrence.histories import Histories
from analytics.recurrence.power_law import PowerLaw
from analytics.recurrence.process import ProcessFit

FEWEST_REPAIRS = 15
_SHARES = (0.0, 0.003, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 1.0)
_NO_FIT = -1e100


@dataclass(frozen=True)
class ImperfectRepair:
    """`age_kept` is 0 if a repair makes the machine as good as new, and 1 if it leaves it as old as it was.

    `ageing` is whether the fit beats a constant failure rate. If it does not, there is no age for a repair to remove.
    """

    kind: int
    shape: float
    scale: float
    age_kept: float
    age_kept_interval: tuple[float, float]
    log_likelihood: float
    ageing: bool


def imperfect_repair(histories: Histories, kind: Literal[1, 2], level: float = 0.95) -> ImperfectRepair:
    """After running x, Kijima I leaves the virtual age v + qx, and Kijima II leaves q(v + x).

    The share q is profiled from 0 to 1, and its interval is where the likelihood-ratio test accepts it.
    """
    if (repairs := int((histories.failed & ~histories.last).sum())) < FEWEST_REPAIRS:
        raise NotEnoughData("too_few_repairs", "Too few repairs.", repairs=repairs, needed=FEWEST_REPAIRS)

    @cache
    def fit_at(kept: float) -> ProcessFit[PowerLaw] | None:
        starts = _virtual_ages(histories, kind, kept)
        ends = starts + histories.hours
        try:
            return PowerLaw.fit_stretches(starts, ends, ends[histories.failed])
        except NotEnoughData:
            return None

    def height(kept: float) -> float:
        return fit.log_likelihood if (fit := fit_at(kept)) else _NO_FIT

    best = int(np.argmax([height(kept) for kept in _SHARES]))
    bounds = _SHARES[max(best - 1, 0)], _SHARES[min(best + 1, len(_SHARES) - 1)]
    close = _tolerance(*bounds)
    found = minimize_scalar(lambda kept: -height(kept), bounds=bounds, method="bounded", options={"xatol": close})
    kept = max(_SHARES[best], float(found.x), key=height)
    # Machines seen only in mid-life can draw the shape toward 0, and the scale down by a hundred powers of ten with it.
    if (fit := fit_at(kept)) is None or fit.process.shape < fit.standard_errors["shape"]:
        raise no_maximum()

    floor = fit.log_likelihood - chdtri(1, 1 - level) / 2
    tried = sorted({*_SHARES, kept})
    accepted = [place for place, share in enumerate(tried) if height(share) >= floor]

    def edge(inside: int, outside: int) -> float:
        if not 0 <= outside < len(tried):
            return tried[inside]
        ends = tried[inside], tried[outside]
        return brentq(lambda share: max(height(share) - floor, -50), *ends, xtol=2 * _tolerance(*ends))

    interval = edge(accepted[0], accepted[0] - 1), edge(accepted[-1], accepted[-1] + 1)
    constant = histories.failures * (np.log(histories.failures / histories.hours.sum()) - 1)
    ageing = bool(2 * (fit.log_likelihood - constant) > chdtri(2, 1 - level))
    return ImperfectRepair(kind, fit.process.shape, fit.process.scale, kept, interval, fit.log_likelihood, ageing)


def _tolerance(one: float, other: float) -> float:
    """Finer near 0: over a thousand repairs, Kijima I turns a share of 0.0001 into a real age."""
    return min(2e-4, max(one, other) / 300)


def _virtual_ages(histories: Histories, kind: int, kept: float) -> Array:
    """At the start of each row. A machine first seen in mid-life is taken to have failed at the fleet's mean pace."""
    first_ages = np.where(histories.first, histories.start_age, 0)
    if kind == 1 or kept == 1:
        inherited = kept * first_ages
    else:
        gap = histories.hours.sum() / histories.failures
        inherited = gap * kept * (1 - kept ** (first_ages / gap)) / (1 - kept)
    new_share = np.where(histories.failed, kept, 1.0)
    old_share = new_share if kind == 2 else np.ones(len(histories))
    after = histories.carried(old_share, old_share * inherited + new_share * histories.hours)
    return np.where(histories.first, inherited, np.roll(after, 1))


def better_repair(first: ImperfectRepair, second: ImperfectRepair) -> ImperfectRepair:
    """Of Kijima I and II, which agree at either end of the share. II then stands, as the easier to explain."""
    return first if first.log_likelihood > second.log_likelihood + 0.01 else second
