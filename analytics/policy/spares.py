"""The stock that covers a season's failures."""

import math

from analytics.counts import negative_binomial_quantile, poisson_quantile


def spares_to_stock(expected: float, relative_error: float = 0.0, dispersion: float = 1.0, level: float = 0.95) -> int:
    """The `level` point of a count with variance dispersion · expected + (relative_error · expected)².

    Poisson when the rate is known and failures come at random; else negative binomial. A dispersion under 1, as
    wear-out gives, is taken as 1, which errs towards more stock.
    """
    if not (0 <= expected < math.inf and relative_error >= 0 and 0 < level < 1):
        raise ValueError("The expected count and its error cannot be negative, and the level lies between 0 and 1.")
    if expected == 0:
        return 0
    extra = max(dispersion - 1, 0) + relative_error**2 * expected
    if extra < 1e-9:
        return int(poisson_quantile(level, expected))
    return int(negative_binomial_quantile(level, expected / extra, 1 / (1 + extra)))
