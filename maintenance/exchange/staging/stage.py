"""The life of one private copy: made, written to, brought over or not, and dropped."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from uuid import UUID

from django.db import Error, IntegrityError, connection, transaction

from maintenance.accounts.locks import without_locks
from maintenance.accounts.models import Change, Company
from maintenance.accounts.scoping import scope
from maintenance.exchange.staging import overtaking, publishing
from maintenance.exchange.staging.copies import Copies
from maintenance.exchange.staging.ids import Reservation
from maintenance.localization.text import fold
from maintenance.records import revisions

_LOCK_CLASS = int.from_bytes(b"load")


class Stage:
    def __init__(self, copies: Copies, reservation: Reservation) -> None:
        self._copies, self._reservation, self._revisions = copies, reservation, revisions.Postponed()

    @contextmanager
    def privately(self) -> Iterator[None]:
        """A transaction on the copy. Nothing inside may write to a table that is not copied."""
        with without_locks(), self._revisions.collecting(), transaction.atomic():
            self._copies.guide_the_planner()
            yield

    def publish(self, code: str, batch: UUID, also: Callable[[], object]) -> None:
        """Bring over what was written, and call `also` in the same transaction. Raises Overtaken."""
        with self.privately():
            company, edits = Company.objects.get(code=code), self._copies.edits()
            self._copies.set_aside()
        try:
            with scope(company), transaction.atomic():
                publishing.bring_over(edits)
                overtaking.check(self._copies.last_change, edits, batch)
                self._revisions.revise(company.pk)
                self._reservation.give_back()
                also()
        except IntegrityError:
            # Somebody took the same code or reference, or deleted a record that the import names.
            if Change.unscoped.filter(company__code=code, pk__gt=self._copies.last_change).exists():
                raise overtaking.Overtaken from None
            raise
        self._reservation.forget()


@contextmanager
def staged(code: str, most_records: int | None) -> Iterator[Stage]:
    """`most_records` bounds how many any table will gain. It is None for a trial, which is never published."""
    copies, reservation = Copies(), Reservation()
    with _one_import_at_a_time(code) if most_records else nullcontext():
        try:
            first_ids = reservation.take(most_records)
            with without_locks():
                copies.make(Company.find(code), first_ids)
            yield Stage(copies, reservation)
        finally:
            copies.drop()
            with suppress(Error):  # Unused ids do no harm.
                reservation.give_back()


@contextmanager
def _one_import_at_a_time(code: str) -> Iterator[None]:
    """On PostgreSQL an import writes outside the company's lock, so another could not tell what it has missed."""
    if connection.vendor != "postgresql":
        yield
        return
    key = [_LOCK_CLASS, zlib.crc32(fold(code).encode()) % 2**31]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s, %s)", key)
    try:
        yield
    finally:
        with suppress(Error), connection.cursor() as cursor:  # A lost connection has freed it.
            cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)
