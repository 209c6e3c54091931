"""The moves between the board's columns. Each records its own time, and each has another that takes it back."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models import Change
from maintenance.records import rules, writing
from maintenance.records.models import Event, Hold, Stale
from maintenance.shop.board import this_minute

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Move:
    # Given the stop and what the board showed: the stop's version, or the id of the hold that the move is about.
    make: Callable[[Event, int], None]
    done: "StrOrPromise"


def make_move(stop: Event, move: Move, seen: int) -> None:
    """A move that has been made already changes nothing. Raises Stale where it would undo someone else's work."""
    with writing.batch():
        rules.lock_machines([stop])
        stop.refresh_from_db()
        move.make(stop, seen)


def stamp_for(stop: Event) -> datetime:
    """Now, unless one of the stop's times is later: one typed on a phone may be a few minutes ahead of this clock."""
    hold = stop.holds.first()
    return max(
        this_minute(), stop.repair_started_at or stop.stopped_at, *[hold.ends_at or hold.starts_at] if hold else []
    )


def _require(as_seen: object, stop: Event) -> None:
    if not as_seen:
        raise Stale(_("Someone else changed or deleted %(record)s in the meantime.") % {"record": stop})


def _start(stop: Event, _seen: int) -> None:
    _require(stop.is_open, stop)
    if stop.repair_started_at is None:
        _require(not stop.holds.filter(ends_at=None).exists(), stop)
        stop.repair_started_at = stamp_for(stop)
        writing.save(stop)


def _wait(stop: Event, version: int) -> None:
    _require(stop.is_open, stop)
    if stop.repair_started_at is not None:
        _require(stop.version == version, stop)
        stop.repair_started_at = None
        writing.save(stop)


def _return(stop: Event, _seen: int) -> None:
    _require(not stop.return_unknown, stop)
    if stop.returned_at is None:
        stop.returned_at = stamp_for(stop)
        writing.save(stop)


def _reopen(stop: Event, version: int) -> None:
    """A hold that the return ended goes on."""
    if stop.is_open:
        return
    _require(stop.returned_at and stop.version == version, stop)
    ended = list(stop.holds.filter(ends_at=stop.returned_at, updated_at__gte=stop.updated_at)[:1])
    for hold in ended:
        hold.ends_at = None
    stop.returned_at = None
    writing.save(stop, *ended)


def _hold(reason: str, stop: Event, _seen: int) -> None:
    _require(stop.is_open, stop)
    last, now = stop.holds.first(), stamp_for(stop)
    if last and last.ends_at is None:
        _require(last.reason == reason, stop)
    elif last and last.starts_at == now:
        # It ended in the minute in which it began, and two holds cannot begin at one time.
        last.reason, last.ends_at = reason, None
        writing.save(last)
    else:
        writing.save(Hold(event=stop, reason=reason, starts_at=now))


def _unhold(stop: Event, hold_id: int) -> None:
    if hold := stop.holds.filter(pk=hold_id).first():
        _require(stop.is_open and hold.ends_at is None, stop)
        writing.delete(hold)


def _resume(stop: Event, hold_id: int) -> None:
    hold = _last_hold(stop, hold_id)
    if hold.ends_at is None:
        hold.ends_at = stamp_for(stop)
        writing.save(hold)


def _hold_again(stop: Event, hold_id: int) -> None:
    hold = _last_hold(stop, hold_id)
    hold.ends_at = None
    writing.save(hold)


def _last_hold(stop: Event, hold_id: int) -> Hold:
    holds = list(stop.holds.all()[:1])
    _require(stop.is_open and holds and holds[0].pk == hold_id, stop)
    return holds[0]


def _send_outside(stop: Event, _seen: int) -> None:
    """The repair starts as the machine leaves, unless it had started here."""
    _require(stop.is_open, stop)
    if stop.place != Event.Place.OUTSIDE:
        stop.place, stop.repair_started_at = Event.Place.OUTSIDE, stop.repair_started_at or stamp_for(stop)
        writing.save(stop)


def _keep_inside(stop: Event, version: int) -> None:
    """The audit trail says where the job was before, and whether sending it stamped the start."""
    _require(stop.is_open, stop)
    if stop.place != Event.Place.OUTSIDE:
        return
    _require(stop.version == version, stop)
    trail = Change.objects.filter(table=stop._meta.label_lower, object_id=stop.pk, action=Change.Action.CHANGED)
    sent = trail.filter(after__place=Event.Place.OUTSIDE).first()
    stop.place = (sent and sent.before["place"]) or Event.Place.BAY
    stamped = sent and sent.before.get("repair_started_at", "") is None
    if sent and stamped and sent.after["repair_started_at"] == stop.snapshot().get("repair_started_at"):
        stop.repair_started_at = None
    writing.save(stop)


_ON_HOLD = _("%(machine)s is on hold.")
MOVES = {
    "start": Move(_start, _("The repair of %(machine)s has started.")),
    "wait": Move(_wait, _("%(machine)s is waiting again.")),
    "return": Move(_return, _("%(machine)s has returned to work.")),
    "reopen": Move(_reopen, _("%(machine)s is back in the shop.")),
    **{f"hold-{reason}": Move(partial(_hold, reason), _ON_HOLD) for reason in Hold.Reason.values},
    "unhold": Move(_unhold, _("The hold of %(machine)s is taken back.")),
    "resume": Move(_resume, _("%(machine)s is no longer on hold.")),
    "rehold": Move(_hold_again, _ON_HOLD),
    "outside": Move(_send_outside, _("%(machine)s has been sent outside.")),
    "inside": Move(_keep_inside, _("%(machine)s is back in the shop.")),
}
