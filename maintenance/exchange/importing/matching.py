"""Which stored stop, if any, each row of a log is. A stored stop is matched once, so repeated rows are all kept."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from operator import attrgetter

from maintenance.records.models import Event

LOOKUP_SIZE = 900
_when = attrgetter("machine_id", "stopped_at")
_place = attrgetter("machine_id", "stopped_at", "subsystem_id")


@dataclass(slots=True)
class Draft:
    position: int
    stop: Event
    states_kind: bool
    # The log has only subsystems, so the stored kind came from labels that this import may give differently.
    any_kind: bool
    stored: Event | None = None


def compared(fields: Sequence[str]) -> list[str]:
    """Without the flags, which follow from how a file is written and not from what happened."""
    return [name for name in fields if name not in ("date_only", "return_unknown")]


def is_blank(name: str, value: object) -> bool:
    """A stop whose place and urgency were never given has their defaults."""
    return value in (None, "") or (name, value) in (("place", Event.Place.BAY), ("urgent", False))


def match(drafts: Sequence[Draft], fields: Sequence[str], taken: set[int]) -> list[int]:
    """Set each draft's `stored`, and add it to `taken`. The surest rule goes first, over all rows:

    1. the same reference;
    2. the same values in every column that the file has;
    3. the same machine, stop, subsystem and kind, and values that differ only where one side is blank;
    4. those four the same, where the stored stop is open and the row ends it.

    Returns the rows that stay new although a stored stop that no row matched has their machine, time and subsystem.
    """
    by_reference = {
        stop.reference: stop for stop in referenced([draft.stop.reference for draft in drafts]) if stop.pk not in taken
    }
    for draft in drafts:
        draft.stored = by_reference.get(draft.stop.reference)
    taken.update(stop.pk for stop in by_reference.values())
    if not (stored := stored_at([_when(draft.stop) for draft in drafts if draft.stored is None])):
        return []
    names = compared(fields)
    values = attrgetter(*names)

    def pair(key: Callable[[Event], object], fits: Callable[[Draft, Event], bool]) -> dict[object, list[Event]]:
        free = defaultdict(list)
        for stop in stored:
            if stop.pk not in taken:
                free[key(stop)].append(stop)
        for draft in drafts if free else ():
            candidates = free.get(key(draft.stop), []) if draft.stored is None else []
            for position in reversed(range(len(candidates))):
                if fits(draft, candidates[position]):
                    draft.stored = candidates.pop(position)
                    taken.add(draft.stored.pk)
                    break
        return free

    def same_kind(draft: Draft, stop: Event) -> bool:
        return draft.any_kind or draft.stop.kind == stop.kind

    def agrees(draft: Draft, stop: Event) -> bool:
        pairs = zip(names, values(draft.stop), values(stop), strict=True)
        return same_kind(draft, stop) and all(a == b or is_blank(name, a) or is_blank(name, b) for name, a, b in pairs)

    def ends(draft: Draft, stop: Event) -> bool:
        ended = draft.stop.returned_at is not None or draft.stop.repair_hours is not None
        return ended and stop.is_open and same_kind(draft, stop) and not (stop.reference and draft.stop.reference)

    pair(lambda stop: (values(stop), stop.kind), lambda draft, stop: True)
    pair(values, same_kind)
    # A file without subsystems cannot disagree about one.
    place = _place if "subsystem_id" in fields else _when
    pair(place, agrees)
    left = pair(place, ends)
    new = (draft for draft in drafts if draft.stored is None and not draft.stop.reference)
    return [draft.position for draft in new if left.get(place(draft.stop))] if left else []


def referenced(references: Sequence[str]) -> Iterator[Event]:
    references = list(filter(None, references))
    stored = Event.objects.exclude(reference="").order_by()
    for start in range(0, len(references), LOOKUP_SIZE) if len(references) <= LOOKUP_SIZE or stored.exists() else ():
        yield from stored.filter(reference__in=references[start : start + LOOKUP_SIZE])


def stored_at(places: Collection[tuple[int, datetime]]) -> list[Event]:
    """Those with one of these machines and times. Newest first, since matches are taken from the end."""
    if not places:
        return []
    machines, times = sorted({machine for machine, _time in places}), [time for _machine, time in places]
    near = Event.objects.filter(stopped_at__range=(min(times), max(times))).order_by()
    found, wanted = [], cache(lambda: set(places))
    for start in range(0, len(machines), LOOKUP_SIZE):
        stored = near.filter(machine__in=machines[start : start + LOOKUP_SIZE]).iterator()
        found += [stop for stop in stored if (stop.machine_id, stop.stopped_at) in wanted()]
    return sorted(found, key=attrgetter("pk"), reverse=True)
