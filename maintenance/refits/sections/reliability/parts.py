"""What the parts of the section share. Each has a status of its own, so that it fails alone."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytics.errors import NotEnoughData
from maintenance.refits.sections import parts

Part = dict[str, Any]
LEVEL = 0.95


def part(work: Callable[..., Part], *arguments: Any) -> Part:
    """A refusal names its section, so that it gets this section's words."""
    result = parts.part(lambda: work(*arguments))
    return result if result["status"] == "ok" else result | {"section": "reliability"}


def lacking(lack: NotEnoughData) -> Part:
    return {"status": "not_enough_data", "reason": lack.reason, "details": lack.details, "section": "reliability"}


def drawn(values: ArrayLike, digits: int = 4) -> list[float]:
    """Points of a chart need few digits, and a report holds thousands."""
    return [float(f"{value:.{digits}g}") for value in np.asarray(values, dtype=float).tolist()]


def spread_over(count: int, most: int) -> np.ndarray:
    """At most so many of `count` places, the first and last among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))
