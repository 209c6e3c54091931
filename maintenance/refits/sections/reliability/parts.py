"""What the parts of the section share."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from maintenance.refits.sections import parts

LEVEL = 0.95

part = partial(parts.part, section="reliability")
lacking = partial(parts.lacking, section="reliability")


def drawn(values: ArrayLike, digits: int = 4) -> list[float]:
    """Points of a chart need few digits, and a report holds thousands."""
    return [float(f"{value:.{digits}g}") for value in np.asarray(values, dtype=float).tolist()]


def spread_over(count: int, most: int) -> np.ndarray:
    """At most so many of `count` places, the first and last among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))
