"""A section, or a part of one, that has its own status and so fails alone."""

import logging
from collections.abc import Callable
from typing import Any

from celery.exceptions import SoftTimeLimitExceeded

from analytics.errors import NotEnoughData
from maintenance.refits.plain import plain

Part = dict[str, Any]

logger = logging.getLogger(__name__)


def part(work: Callable[..., Part], *arguments: Any, section: str | None = None) -> Part:
    """A refusal that names its `section` gets that section's words for the reason."""
    try:
        return {"status": "ok"} | plain(work(*arguments))
    except SoftTimeLimitExceeded:
        raise
    except NotEnoughData as lack:
        return lacking(lack, section)
    except Exception:
        logger.exception("A part of a report failed")
        return _refusal("failed", "error", {}, section)


def lacking(lack: NotEnoughData, section: str | None = None) -> Part:
    return _refusal("not_enough_data", lack.reason, plain(lack.details), section)


def _refusal(status: str, reason: str, details: Part, section: str | None) -> Part:
    return {"status": status, "reason": reason, "details": details} | ({"section": section} if section else {})
