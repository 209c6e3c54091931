"""The stops that the shop has in hand, and the moves between its columns."""

from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.localization.templatetags.days import local_time
from maintenance.records import rules, writing
from maintenance.records.membership import now_in
from maintenance.records.models import Event, Fleet, Machine, Stale
from maintenance.records.models.stops import OPEN

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    stops: list[Event]
    has_more: bool


@dataclass(frozen=True)
class Move:
    """Stamps one of a stop's times with the present, or takes the stamp back."""

    field: str
    stamps: bool
    done: "StrOrPromise"


MOVES = {
    "start": Move("repair_started_at", True, _("The repair of %(machine)s has started.")),
    "return": Move("returned_at", True, _("%(machine)s has returned to work.")),
    "wait": Move("repair_started_at", False, _("%(machine)s is waiting again.")),
    "reopen": Move("returned_at", False, _("%(machine)s is back in the shop.")),
}


def this_minute() -> datetime:
    """Forms show no seconds, so a time with them could not be matched by one that is typed."""
    return timezone.now().replace(second=0, microsecond=0)


def columns(fleet: Fleet | None, most: int) -> list[Column]:
    """One query each, which reads no more than it shows. The longest wait and the latest return come first."""
    stops = Event.objects.select_related("machine", "subsystem")
    if fleet is not None:
        stops = stops.filter(machine__in=Machine.objects.filter(now_in([fleet.pk])))
    down = stops.filter(OPEN).order_by("stopped_at", "id")
    returned = stops.filter(returned_at__gte=local_time(timezone.localdate())).order_by("-returned_at", "-id")

    def column(name: str, title: "StrOrPromise", rows: QuerySet[Event]) -> Column:
        found = list(rows[: most + 1])
        return Column(name, str(title), found[:most], len(found) > most)

    return [
        column("waiting", _("Waiting"), down.filter(repair_started_at__isnull=True)),
        column("repairing", _("In repair"), down.filter(repair_started_at__isnull=False)),
        column("returned", _("Returned today"), returned),
    ]


def make_move(stop: Event, move: Move, seen_version: int) -> None:
    """A move that has been made already changes nothing. Raises Stale where it would undo someone else's work."""
    with writing.batch():
        rules.lock_machines([stop])
        stop.refresh_from_db()
        overtaken = move.field == "repair_started_at" and not stop.is_open
        if not overtaken and (getattr(stop, move.field) is not None) == move.stamps:
            return
        if overtaken or stop.return_unknown or (not move.stamps and stop.version != seen_version):
            raise Stale(_("Someone else changed or deleted %(record)s in the meantime.") % {"record": stop})
        # A time typed on a phone may be a few minutes ahead of this clock.
        now = max(this_minute(), stop.repair_started_at or stop.stopped_at)
        setattr(stop, move.field, now if move.stamps else None)
        writing.save(stop)
