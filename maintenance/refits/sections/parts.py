"""A part of a section that has its own status, and so fails alone."""

import logging
from collections.abc import Callable
from typing import Any

from celery.exceptions import SoftTimeLimitExceeded

from analytics.errors import NotEnoughData
from maintenance.refits.plain import plain

logger = logging.getLogger(__name__)


def part(work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    try:
        return {"status": "ok"} | plain(work())
    except SoftTimeLimitExceeded:
        raise
    except NotEnoughData as lack:
        return {"status": "not_enough_data", "reason": lack.reason, "details": plain(lack.details)}
    except Exception:
        logger.exception("A part of a report failed")
        return {"status": "failed", "reason": "error", "details": {}}
