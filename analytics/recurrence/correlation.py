"""Does a short time between failures tend to follow another?"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from analytics.errors import NotEnoughData
from analytics.lifetimes.sample import Array
from analytics.recurrence.histories import Histories

FEWEST_PAIRS = 10
_FEWEST_GAPS = 4


@dataclass(frozen=True)
class Correlation:
    coefficient: float
    statistic: float
    p_value: float
    pairs: int


def serial_correlation(histories: Histories) -> Correlation:
    """Rank correlation of each gap with the one before, against all orders of each machine's own gaps.

    Ranks are standardised within each machine, so unlike machines add nothing. With Σz = 0 and Σz² = n, a machine's
    Σ zᵢzᵢ₊₁ has mean −1 and second moment (n² − Σz⁴ + (n² − 2Σz⁴)/(n − 1))/n (Wald and Wolfowitz).
    """
    gaps = histories.whole_gaps()
    scores = _standardised(gaps, _ranks(gaps))
    usable = (gaps.counts >= _FEWEST_GAPS) & (np.bincount(gaps.place, scores**2) > 0)
    counts, fourths = gaps.counts[usable], np.bincount(gaps.place, scores**4)[usable]
    if (pairs := int((counts - 1).sum())) < FEWEST_PAIRS:
        if (gaps.counts[gaps.counts >= _FEWEST_GAPS] - 1).sum() >= FEWEST_PAIRS:
            raise NotEnoughData("equal_gaps", "Each machine's times between failures are all equal.")
        raise NotEnoughData("too_few_pairs", "Too few successive gaps to test.", needed=FEWEST_PAIRS, pairs=pairs)
    excess = (scores[1:] * scores[:-1])[~gaps.first[1:] & usable[gaps.place[1:]]].sum() + len(counts)
    variance = ((counts**2 - fourths + (counts**2 - 2 * fourths) / (counts - 1)) / counts - 1).sum()
    z = excess / np.sqrt(variance)
    return Correlation(float(np.clip(excess / pairs, -1, 1)), float(z), float(2 * ndtr(-abs(z))), pairs)


def successive_gaps(histories: Histories) -> tuple[Array, Array]:
    """Each gap and the next, as multiples of their machine's mean: the points of the scatter plot."""
    gaps = histories.whole_gaps()
    return gaps.relative_hours[~gaps.last], gaps.relative_hours[~gaps.first]


def _ranks(gaps: Histories) -> Array:
    """Mid-ranks, which within a machine are consecutive. Gaps that differ only by rounding are tied."""
    if not len(gaps):
        return np.empty(0)
    order = np.lexsort((gaps.hours, gaps.place))
    tie = np.cumsum(gaps.first | (np.diff(gaps.hours[order], prepend=0) > 1e-7 * gaps.hours[order])) - 1
    ranks = np.empty(len(gaps))
    ranks[order] = (np.bincount(tie, np.arange(len(gaps))) / np.bincount(tie))[tie]
    return ranks


def _standardised(gaps: Histories, values: Array) -> Array:
    centred = values - (np.bincount(gaps.place, values) / gaps.counts)[gaps.place]
    spread = np.sqrt(np.bincount(gaps.place, centred**2) / gaps.counts)[gaps.place]
    return np.divide(centred, spread, out=np.zeros(len(gaps)), where=spread > 0)
