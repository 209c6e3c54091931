"""Which fleets a change concerns. Each gets a new revision, which is how a refit knows that it is out of date."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from django.apps import apps
from django.db.models import Q
from django.dispatch import Signal

from maintenance.accounts.locks import company_transaction
from maintenance.accounts.models.audit import Snapshot
from maintenance.records.declaration import OWNERS

# Sent inside the writing transaction, with `company_id` and `fleet_ids`.
records_changed = Signal()


def new_revision() -> str:
    """Random, not a count: after a restore or a rollback no old value can come round again."""
    return secrets.token_hex(8)


@dataclass
class _Concerned:
    every_fleet: bool = False
    ids: dict[str, set[int]] = field(default_factory=lambda: {f"{owner}_id": set() for owner in OWNERS})


_pending: ContextVar[dict[int, _Concerned] | None] = ContextVar("pending_revisions", default=None)


@contextmanager
def batch() -> Iterator[None]:
    """One transaction, in which fleets are revised once, at the end. Their rows stay unlocked until then."""
    if _pending.get() is not None:
        with company_transaction():
            yield
        return
    pending: dict[int, _Concerned] = {}
    with company_transaction():
        token = _pending.set(pending)
        try:
            yield
        finally:
            _pending.reset(token)
        for company_id, concerned in pending.items():
            _revise(company_id, concerned)


class Postponed:
    """For changes to a copy of the records, which concern the real fleets only once they are brought over."""

    def __init__(self) -> None:
        self._concerned: dict[int, _Concerned] = {}

    @contextmanager
    def collecting(self) -> Iterator[None]:
        token = _pending.set(self._concerned)
        try:
            yield
        finally:
            _pending.reset(token)

    def revise(self, company_id: int) -> None:
        if company_id in self._concerned:
            _revise(company_id, self._concerned[company_id])


def note_change(company_id: int, *snapshots: Snapshot) -> None:
    """Values that name no fleet, machine or stop, such as an operator's, concern every fleet."""
    pending = _pending.get()
    concerned = (
        _Concerned() if pending is None else pending.get(company_id) or pending.setdefault(company_id, _Concerned())
    )
    for values in snapshots:
        named = False
        for column, ids in concerned.ids.items():
            if column in values:
                ids.add(values[column])
                named = True
        if not named:
            concerned.every_fleet = True
    if pending is None:
        _revise(company_id, concerned)


def _revise(company_id: int, concerned: _Concerned) -> None:
    fleets = apps.get_model("records.Fleet").unscoped.filter(company_id=company_id)
    # Past a few hundred, naming each row costs more than the refits that it would spare.
    if not concerned.every_fleet and sum(map(len, concerned.ids.values())) < 900:
        stops = apps.get_model("records.Event").unscoped.filter(pk__in=concerned.ids["event_id"])
        named, machine_ids = concerned.ids["fleet_id"], concerned.ids["machine_id"]
        # A moved machine's hours are divided by the calendars of all its fleets, so each concerns the others.
        moves = apps.get_model("records.Assignment").unscoped.filter(company_id=company_id, fleet__isnull=False)
        shared = moves.filter(Q(fleet__in=named) | Q(machine__fleet__in=named)).values("machine_id")
        machines = apps.get_model("records.Machine").unscoped.filter(
            Q(pk__in=machine_ids | set(stops.values_list("machine_id", flat=True))) | Q(pk__in=shared)
        )
        later = moves.filter(machine__in=machines).values("fleet_id")
        fleets = fleets.filter(Q(pk__in=named) | Q(pk__in=machines.values("fleet_id")) | Q(pk__in=later))
    # Locked in one order, so that two writers cannot each hold what the other needs.
    fleet_ids = list(fleets.select_for_update(no_key=True).order_by("pk").values_list("pk", flat=True))
    if fleet_ids:
        fleets.model.unscoped.filter(pk__in=fleet_ids).update(revision=new_revision())
        records_changed.send(fleets.model, company_id=company_id, fleet_ids=fleet_ids)
