"""Which stored stop, if any, each row of a log is. A stored stop is matched once, so repeated rows are all kept."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from maintenance.records.models import Event

_LOOKUP_SIZE = 900
_stop = attrgetter("machine_id", "stopped_at", "subsystem_id")


@dataclass(slots=True)
class Draft:
    position: int
    event: Event
    states_kind: bool
    # The log has only subsystems, so the stored kind came from labels that this import may give differently.
    any_kind: bool
    stored: Event | None = None


def compared(fields: Sequence[str]) -> list[str]:
    """Without the flags, which follow from how a file is written and not from what happened."""
    return [name for name in fields if name not in ("date_only", "return_unknown")]


def match(drafts: Sequence[Draft], fields: Sequence[str], taken: set[int]) -> int:
    """Set each draft's `stored`, and add it to `taken`. The surest rule goes first, over all rows:

    1. the same reference;
    2. the same values in every column that the file has;
    3. the same machine, stop, subsystem and kind, and values that differ only where one side is blank;
    4. those four the same, where the stored stop is open and the row ends it.

    Returns how many rows stay new although a stored stop that no row matched has their machine, time and subsystem.
    """
    by_reference = {event.reference: event for event in _referenced(drafts) if event.pk not in taken}
    for draft in drafts:
        draft.stored = by_reference.get(draft.event.reference)
    taken.update(event.pk for event in by_reference.values())
    stored = _stored_near([draft.event for draft in drafts if draft.stored is None])
    names = compared(fields)
    values = attrgetter(*names)

    def pair(key: Callable[[Event], Any], fits: Callable[[Draft, Event], bool]) -> dict[Any, list[Event]]:
        free = defaultdict(list)
        for event in stored:
            if event.pk not in taken:
                free[key(event)].append(event)
        for draft in drafts if free else ():
            candidates = free.get(key(draft.event), []) if draft.stored is None else []
            for position in reversed(range(len(candidates))):
                if fits(draft, candidates[position]):
                    draft.stored = candidates.pop(position)
                    taken.add(draft.stored.pk)
                    break
        return free

    def same_kind(draft: Draft, event: Event) -> bool:
        return draft.any_kind or draft.event.kind == event.kind

    def agrees(draft: Draft, event: Event) -> bool:
        pairs = zip(values(draft.event), values(event), strict=True)
        return same_kind(draft, event) and all(a == b or a in (None, "") or b in (None, "") for a, b in pairs)

    def ends(draft: Draft, event: Event) -> bool:
        ended = draft.event.returned_at is not None or draft.event.repair_hours is not None
        return ended and event.is_open and same_kind(draft, event) and not (event.reference and draft.event.reference)

    pair(lambda event: (values(event), event.kind), lambda draft, event: True)
    pair(values, same_kind)
    # A file without subsystems cannot disagree about one.
    stop = _stop if "subsystem_id" in fields else attrgetter("machine_id", "stopped_at")
    pair(stop, agrees)
    left = pair(stop, ends)
    return sum(
        draft.stored is None and not draft.event.reference and bool(left.get(stop(draft.event))) for draft in drafts
    )


def _referenced(drafts: Sequence[Draft]) -> Iterator[Event]:
    references = [draft.event.reference for draft in drafts if draft.event.reference]
    stored = Event.objects.exclude(reference="").order_by()
    for start in range(0, len(references), _LOOKUP_SIZE):
        yield from stored.filter(reference__in=references[start : start + _LOOKUP_SIZE])


def _stored_near(events: Sequence[Event]) -> list[Event]:
    """Those with a row's machine and time. Newest first, since matches are taken from the end."""
    if not events:
        return []
    stops = {(event.machine_id, event.stopped_at) for event in events}
    times = [event.stopped_at for event in events]
    stored = Event.objects.filter(stopped_at__range=(min(times), max(times))).order_by("-pk")
    return [event for event in stored.iterator() if (event.machine_id, event.stopped_at) in stops]
