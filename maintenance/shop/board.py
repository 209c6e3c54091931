"""The stops that the shop has in hand, in the board's columns."""

from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from django.db.models import Exists, OuterRef, Prefetch, QuerySet, prefetch_related_objects
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.localization.templatetags.days import local_time
from maintenance.records.membership import now_in
from maintenance.records.models import Event, Fleet, Hold, Machine
from maintenance.records.models.stops import OPEN

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Card:
    stop: Event
    last_hold: Hold | None

    @property
    def just_resumed(self) -> bool:
        """Whether the end of a hold is the last thing that happened, and so the first to be taken back."""
        hold, start = self.last_hold, self.stop.repair_started_at
        if hold is None or hold.ends_at is None:
            return False
        return (
            start is None or hold.ends_at > start or (hold.ends_at == start and hold.updated_at > self.stop.updated_at)
        )


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    stops: list[Event]
    has_more: bool

    @property
    def cards(self) -> list[Card]:
        return [Card(stop, next(iter(stop.holds.all()), None)) for stop in self.stops]


def this_minute() -> datetime:
    """Forms show no seconds, so a time with them could not be matched by one that is typed."""
    return timezone.now().replace(second=0, microsecond=0)


def columns(fleet: Fleet | None, most: int) -> list[Column]:
    """One query each, and one for their holds. Urgent jobs, the longest wait and the latest return come first."""
    stops = Event.objects.select_related("machine", "subsystem")
    if fleet is not None:
        stops = stops.filter(machine__in=Machine.objects.filter(now_in([fleet.pk])))
    down = stops.filter(OPEN).order_by("-urgent", "stopped_at", "id")
    held = Exists(Hold.unscoped.filter(event=OuterRef("pk"), ends_at=None))
    ours = down.filter(~held).exclude(place=Event.Place.OUTSIDE)
    returned = stops.filter(returned_at__gte=local_time(timezone.localdate())).order_by("-returned_at", "-id")

    def column(name: str, title: "StrOrPromise", rows: QuerySet[Event]) -> Column:
        found = list(rows[: most + 1])
        return Column(name, str(title), found[:most], len(found) > most)

    away = [
        column("held", _("On hold"), down.filter(held)),
        column("outside", _("Outside"), down.filter(~held, place=Event.Place.OUTSIDE)),
    ]
    shown = [
        column("waiting", _("Waiting"), ours.filter(repair_started_at__isnull=True)),
        column("repairing", _("In repair"), ours.filter(repair_started_at__isnull=False)),
        *(each for each in away if each.stops),
        column("returned", _("Returned today"), returned),
    ]
    holds = Prefetch("holds", Hold.unscoped.all())
    prefetch_related_objects([stop for each in shown for stop in each.stops], holds)
    return shown
