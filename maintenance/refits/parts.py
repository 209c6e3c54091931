"""Works out a section, or a part of one, so that it fails alone."""

import logging
from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

from analytics.errors import NotEnoughData
from maintenance.refits.types import Refusal

_Made = TypeVar("_Made")
_Arguments = TypeVarTuple("_Arguments")

logger = logging.getLogger(__name__)


def part(work: Callable[[*_Arguments], _Made], *arguments: *_Arguments, section: str | None = None) -> _Made | Refusal:
    """A refusal that names its `section` gets that section's words for the reason."""
    try:
        return work(*arguments)
    except NotEnoughData as lack:
        return lacking(lack, section)
    except Exception:
        logger.exception("A part of a report failed")
        return failure(section)


def lacking(lack: NotEnoughData, section: str | None = None) -> Refusal:
    return Refusal.of(lack, status="not_enough_data", section=section)


def failure(section: str | None = None) -> Refusal:
    return Refusal(status="failed", reason="error", details={}, section=section)
