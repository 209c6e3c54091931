"""Checks on the arguments that all queues share."""

import math
from numbers import Real


def whole_number(name: str, value: float) -> int:
    if not (isinstance(value, Real) and math.isfinite(value) and value >= 1 and value == int(value)):
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}.")
    return int(value)


def check_rates(failure_rate: float, repair_rate: float) -> None:
    if not (isinstance(failure_rate, Real) and 0 <= failure_rate < math.inf):
        raise ValueError(f"The failure rate must be finite and not negative, not {failure_rate}.")
    if not (isinstance(repair_rate, Real) and 0 < repair_rate < math.inf):
        raise ValueError(f"The repair rate must be finite and positive, not {repair_rate}.")
