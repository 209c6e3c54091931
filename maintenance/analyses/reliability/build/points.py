"""Few enough points, with few enough digits, for a chart."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytics.exposure.arrays import Floats, Integers

CURVE_POINTS = 60


def drawn(values: ArrayLike, digits: int = 4) -> list[Any]:
    """Points of a chart need few digits, and a report holds thousands."""
    return [float(f"{value:.{digits}g}") for value in np.asarray(values, dtype=float).tolist()]


def spread_over(count: int, most: int) -> Integers:
    """At most so many of `count` places, the first and last among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def round_steps(end: float, points: int) -> Floats:
    unit = 10 ** np.floor(np.log10(end / points))
    step = next(unit * size for size in (1, 2, 2.5, 5, 10, 20) if unit * size * points >= end)
    return step * np.arange(np.ceil(end / step) + 1)
