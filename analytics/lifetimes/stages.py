"""Where on the bathtub curve a shape parameter lies."""

from typing import Literal

Stage = Literal["wear_out", "early_failures", "undecided"]
FEWEST_FAILURES = 10
"""With fewer, the estimated shape runs high and its interval would find wear-out far more often than it says."""


def stage(shape_interval: tuple[float | None, float | None], failures: int) -> Stage:
    """`wear_out` or `early_failures` when the interval excludes 1, and otherwise `undecided`."""
    low, high = shape_interval
    if failures < FEWEST_FAILURES:
        return "undecided"
    if low is not None and low > 1:
        return "wear_out"
    return "early_failures" if high is not None and high < 1 else "undecided"
