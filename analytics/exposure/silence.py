"""How long a gap between failures must be before chance cannot explain it."""

import numpy as np

from analytics.exposure.arrays import Floats

_FALSE_ALARM = 0.001
_MARGIN = 1.5  # Real failures come in bursts and lulls, more than Poisson ones do.
_TRUSTED_SHARE = 0.85


def longest_ordinary_gap(gaps: Floats, tried: int) -> float:
    """A length that none of `tried` gaps exceeds, but for one time in a thousand, and then half as much again.

    The mean gap m is the exponential estimate from the k shortest gaps, with the longest 15% censored, so that the gaps
    in question do not hide themselves. Allowing for the error in m, P(gap > x m) = (1 + x/k)^-k. With few gaps the
    limit is therefore very long, and with fewer than four it is infinite.
    """
    gaps = np.sort(gaps[gaps > 0])
    if len(gaps) < 4:
        return np.inf
    trusted = int(len(gaps) * _TRUSTED_SHARE)
    total = float(np.minimum(gaps, gaps[trusted - 1]).sum())
    return _MARGIN * total * ((tried / _FALSE_ALARM) ** (1 / trusted) - 1)
