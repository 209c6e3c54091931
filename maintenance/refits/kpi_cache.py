"""KPIs are worked out again after any change to a fleet's records, and otherwise at most once a minute."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import TypeVar, TypeVarTuple, cast

import numpy as np
from django.db import connection

from analytics.exposure import instant
from maintenance.accounts.scoping import scope
from maintenance.records.models import Fleet
from maintenance.refits.context import Context
from maintenance.refits.inputs import resolve_as_of
from maintenance.refits.inputs.stored import stored_records

_FRESH_HOURS = 1 / 60
_MOST_KEPT = 500
_MOST_ROWS_KEPT = 100
_Made = TypeVar("_Made")
_Arguments = TypeVarTuple("_Arguments")

_kept: OrderedDict[Hashable, tuple[float, float, object]] = OrderedDict()
_lock = Lock()


def worked_out(fleet: Fleet, work: Callable[[Context, *_Arguments], _Made], *arguments: *_Arguments) -> _Made:
    """`work(context, *arguments)` for the fleet as it is now. The answer is shared, so never to be changed."""
    context = Context(fleet, resolve_as_of(fleet.company, None))
    # A transaction sees its own writes before it revises the fleet.
    if connection.in_atomic_block:
        return work(context, *arguments)
    now = instant(context.as_of)
    revision = Fleet.unscoped.values_list("revision", flat=True).get(pk=fleet.pk)
    # The caller's copy of the fleet, which gives the calendar, may be older than the stored one.
    key = (fleet.pk, revision, fleet.revision, fleet.company.time_zone, fleet.company.calendar, work, arguments)
    made_at, good_until, kept = _kept.get(key, (0, 0, None))
    if made_at <= now < good_until:
        return cast(_Made, kept)
    result = work(context, *arguments)
    if not isinstance(result, list) or len(result) <= _MOST_ROWS_KEPT:
        good_until = min(now + _FRESH_HOURS, _next_recorded(fleet, now))
        with _lock:
            _kept[key] = now, good_until, result
            _kept.move_to_end(key)
            if len(_kept) > _MOST_KEPT:
                _kept.popitem(last=False)
    return result


def _next_recorded(fleet: Fleet, now: float) -> float:
    """A record may be dated a few minutes ahead, and must count as soon as its time comes."""
    with scope(fleet.company):
        records = stored_records(fleet.pk)
    times = np.concatenate((records.stops["stopped_at"], records.stops["returned_at"], records.readings["at"]))
    return float(times.min(where=times > now, initial=np.inf))
