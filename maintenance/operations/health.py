"""GET /health/, for a monitor: 200 if every part works, else 503. It needs no login, and names no company."""

import logging
from collections.abc import Callable
from typing import TypeVar

from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from maintenance.config import disk
from maintenance.jobs import heartbeats
from maintenance.refits import results

_Answer = TypeVar("_Answer")

logger = logging.getLogger(__name__)


@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    overdue = _or_none(lambda: results.overdue().count(), DatabaseError)
    alive = _or_none(heartbeats.alive, OSError)
    checks = {
        "database": "failed" if overdue is None else "ok",
        "broker": "failed" if alive is None else "ok",
        **{role: "unknown" if alive is None else "ok" if alive[role] else "failed" for role in heartbeats.ROLES},
        "refits": "unknown" if overdue is None else "behind" if overdue else "ok",
        "disk": disk.state(),
    }
    well = set(checks.values()) <= {"ok", "low"}
    answer = {
        "status": "ok" if well else "failed",
        "checks": checks,
        "workers": alive and alive["worker"],
        "overdue_refits": overdue,
    }
    response = JsonResponse(answer, status=200 if well else 503)
    response._has_been_logged = True  # type: ignore[attr-defined]  # Else each poll would be logged as an error.
    return response


def _or_none(ask: Callable[[], _Answer], failure: type[Exception]) -> _Answer | None:
    try:
        return ask()
    except failure as error:
        logger.warning("A health check failed: %s", error)
        return None
