"""Sobol's evenly spread points. SciPy has them too, but only behind an import that takes longer than a forecast."""

import numpy as np

from analytics.exposure.arrays import Floats

# Joe and Kuo's direction numbers: a row for each dimension, and a column for each bit of a point's number.
_DIRECTIONS = np.array(
    [
        [1, 1, 1, 1, 1, 1, 1],
        [1, 3, 5, 15, 17, 51, 85],
        [1, 3, 3, 9, 29, 23, 71],
        [1, 3, 1, 5, 31, 29, 81],
        [1, 1, 1, 11, 31, 55, 61],
    ]
)


def sobol_points() -> Floats:
    """The first 128 points in five dimensions, in Gray-code order."""
    bits = np.arange(_DIRECTIONS.shape[1])
    numbers = np.arange(2 ** len(bits))
    used = (numbers ^ (numbers >> 1))[:, None] >> bits & 1
    return np.bitwise_xor.reduce(used[:, None] * (_DIRECTIONS << bits[::-1]), axis=2) / len(numbers)
