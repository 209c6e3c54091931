"""A caller's lists, arrays and Series as floats."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Refuses dates and durations, which NumPy would silently turn into counts of nanoseconds."""
    kind = getattr(getattr(values, "dtype", None), "kind", None) or np.asarray(values).dtype.kind
    if kind in "mM":
        raise ValueError(f"{name} must be numbers, not dates or durations. Divide a duration by its unit first.")
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be numbers, with none missing: {error}") from None


def flags(name: str, values: ArrayLike) -> NDArray[np.bool_]:
    given = np.asarray(values)
    if given.dtype == bool:
        return given
    if not (((found := numbers(name, values)) == 0) | (found == 1)).all():
        raise ValueError(f"{name} must be true or false, 0 or 1.")
    return found == 1
