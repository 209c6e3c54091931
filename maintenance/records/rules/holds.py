"""A hold lies within its stop, and the holds of one stop do not overlap."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from django.utils.translation import gettext as _

from maintenance.localization.display import isolated, moment_text
from maintenance.records.models import Event, Hold, Record
from maintenance.records.rules.problems import Problem

_LOOKUP_SIZE = 900


def check(records: Sequence[Record], removed: Sequence[Record] = ()) -> Iterator[Problem]:
    """Each problem is laid on one of `records`: on the hold if that is among them, and otherwise on its stop."""
    stops = {record.pk: record for record in records if isinstance(record, Event) and record.pk}
    given = [record for record in records if isinstance(record, Hold)]
    rewritten = {record.pk for record in (*given, *removed) if isinstance(record, Hold)}
    by_stop: dict[int, list[Hold]] = defaultdict(list)
    for hold in given:
        by_stop[hold.event_id].append(hold)
        yield from _outside(hold, stops.get(hold.event_id) or hold.event, blame_stop=False)
    for hold in stored_holds([*{*stops, *by_stop}]):
        if hold.pk not in rewritten:
            by_stop[hold.event_id].append(hold)
            if stop := stops.get(hold.event_id):
                yield from _outside(hold, stop, blame_stop=True)
    written = set(map(id, given))
    for holds in by_stop.values():
        yield from _overlaps(holds, written)


def stored_holds(stop_ids: Sequence[int]) -> Iterator[Hold]:
    """The ids must be of the company's own stops."""
    for start in range(0, len(stop_ids), _LOOKUP_SIZE):
        yield from Hold.unscoped.filter(event__in=stop_ids[start : start + _LOOKUP_SIZE]).order_by()


def _outside(hold: Hold, stop: Event, blame_stop: bool) -> Iterator[Problem]:
    def problem(message: str, own_field: str, stop_field: str) -> Problem:
        times = {"time": _shown(getattr(hold, own_field)), "other": _shown(getattr(stop, stop_field))}
        message %= {"machine": isolated(stop.machine.code), **times}
        return Problem(stop, stop_field, message) if blame_stop else Problem(hold, own_field, message)

    if hold.starts_at < stop.stopped_at:
        message = _(
            "A hold must lie within its stop. One starts at %(time)s, before %(machine)s stopped, at %(other)s."
        )
        yield problem(message, "starts_at", "stopped_at")
    elif (last := stop.latest_return) and (hold.ends_at or hold.starts_at) > last:
        message = _("A hold must lie within its stop. One reaches %(time)s, after %(machine)s returned, at %(other)s.")
        yield problem(message, "starts_at" if hold.starts_at > last else "ends_at", "returned_at")


def _overlaps(holds: list[Hold], written: set[int]) -> Iterator[Problem]:
    for first, second in pairwise(sorted(holds, key=lambda hold: hold.starts_at)):
        if first.ends_at is None or first.ends_at > second.starts_at:
            message = _("The holds of one stop cannot overlap. The one from %(time)s has not ended by %(other)s.")
            message %= {"time": _shown(first.starts_at), "other": _shown(second.starts_at)}
            if id(second) in written:
                yield Problem(second, "starts_at", message, first if id(first) in written else None)
            elif id(first) in written:
                yield Problem(first, "ends_at", message)


def _shown(at: datetime) -> str:
    return isolated(moment_text(at))
