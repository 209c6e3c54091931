"""What the parts of the section share. Each has a status of its own, so that it fails alone."""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np
from celery.exceptions import SoftTimeLimitExceeded
from numpy.typing import ArrayLike

from analytics.errors import NotEnoughData

Part = dict[str, Any]
LEVEL = 0.95

logger = logging.getLogger(__name__)


def part(work: Callable[..., Part], *arguments: Any, **options: Any) -> Part:
    try:
        return {"status": "ok"} | work(*arguments, **options)
    except SoftTimeLimitExceeded:
        raise
    except NotEnoughData as lack:
        return lacking(lack)
    except Exception:
        logger.exception("The %s part of a reliability section failed", work.__name__)
        return {"status": "failed", "reason": "error", "details": {}}


def lacking(lack: NotEnoughData) -> Part:
    return {"status": "not_enough_data", "reason": lack.reason, "details": lack.details, "section": "reliability"}


def drawn(values: ArrayLike, digits: int = 4) -> list[float]:
    """Points of a chart need few digits, and a report holds thousands."""
    return [float(f"{value:.{digits}g}") for value in np.asarray(values, dtype=float).tolist()]


def spread_over(count: int, most: int) -> np.ndarray:
    """At most so many of `count` places, the first and last among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))
