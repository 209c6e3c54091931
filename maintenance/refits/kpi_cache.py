"""KPIs are worked out again after any change to a fleet's records, and otherwise at most once a minute."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import NamedTuple, TypeVar, TypeVarTuple, cast

import numpy as np
from django.db import connection

from analytics.exposure import instant
from maintenance.accounts.scoping import scope
from maintenance.records.models import Fleet
from maintenance.refits.context import Context
from maintenance.refits.inputs import resolve_as_of
from maintenance.refits.inputs.stored import stored_records

_FRESH_HOURS = 1 / 60
_MOST_ROWS_KEPT = 100
_Made = TypeVar("_Made")
_Arguments = TypeVarTuple("_Arguments")


class _Kept(NamedTuple):
    made_at: float
    good_until: float
    value: object


class _Shelf:
    """Keeps the latest so many values, each for as long as it is good."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, Lock()
        self._kept: OrderedDict[Hashable, _Kept] = OrderedDict()

    def get(self, key: Hashable, now: float) -> _Kept | None:
        kept = self._kept.get(key)
        return kept if kept and kept.made_at <= now < kept.good_until else None

    def put(self, key: Hashable, kept: _Kept) -> None:
        with self._lock:
            self._kept[key] = kept
            self._kept.move_to_end(key)
            if len(self._kept) > self._most:
                self._kept.popitem(last=False)


# A fleet's measured hours serve every period that is asked about, but they are large.
_answers, _contexts = _Shelf(500), _Shelf(4)


def worked_out(fleet: Fleet, work: Callable[[Context, *_Arguments], _Made], *arguments: *_Arguments) -> _Made:
    """`work(context, *arguments)` for the fleet as it is now. The answer is shared, so never to be changed."""
    context = Context(fleet, resolve_as_of(fleet.company, None))
    # A transaction sees its own writes before it revises the fleet.
    if connection.in_atomic_block:
        return work(context, *arguments)
    now = instant(context.as_of)
    revision = Fleet.unscoped.values_list("revision", flat=True).get(pk=fleet.pk)
    # The caller's copy of the fleet, which gives the calendar, may be older than the stored one.
    state = (fleet.pk, revision, fleet.revision, fleet.company.time_zone, fleet.company.calendar)
    if answer := _answers.get((state, work, arguments), now):
        return cast(_Made, answer.value)
    if (basis := _contexts.get(state, now)) is None:
        _contexts.put(state, basis := _Kept(now, min(now + _FRESH_HOURS, _next_recorded(fleet, now)), context))
    result = work(cast(Context, basis.value), *arguments)
    if not isinstance(result, list) or len(result) <= _MOST_ROWS_KEPT:
        _answers.put((state, work, arguments), basis._replace(value=result))
    return result


def _next_recorded(fleet: Fleet, now: float) -> float:
    """A record may be dated a few minutes ahead, and must count as soon as its time comes."""
    with scope(fleet.company):
        records = stored_records(fleet.pk)
    stops = records.stops
    times = np.concatenate((stops["stopped_at"], stops["returned_at"], records.readings["at"], records.distances["at"]))
    return float(times.min(where=times > now, initial=np.inf))
