"""Array types, and the rows of each machine in a table that is sorted by machine."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]

# Shorter than any recorded time (3.6 ms), and longer than the rounding error of an instant.
NEGLIGIBLE_HOURS = 1e-6


def rows_by_machine(machine: Integers, machines: int) -> list[slice]:
    """One slice for each machine, empty where it has no rows."""
    bounds = np.searchsorted(machine, np.arange(machines + 1)).tolist()
    return [slice(first, last) for first, last in pairwise(bounds)]


def running_total(steps: Floats) -> Floats:
    """Zero, then the cumulative sums."""
    total = np.zeros(len(steps) + 1)
    steps.cumsum(out=total[1:])
    return total
