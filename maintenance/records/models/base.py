from collections.abc import Sequence
from typing import Any, ClassVar, Self

from django.core.validators import BaseValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.signals import post_save
from django.dispatch import Signal, receiver
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models import Audited, Company, Scoped
from maintenance.accounts.models.audit import Snapshot
from maintenance.localization.text import fold, tidy
from maintenance.records import revisions
from maintenance.records.declaration import Table

MONEY: dict[str, Any] = {"max_digits": 18, "decimal_places": 2, "null": True, "blank": True}
OPTIONAL: dict[str, Any] = {"null": True, "blank": True}
# A record's values before and after. It has none before it is created, or after it is deleted.
Edit = tuple[Snapshot | None, Snapshot | None]
# Sent by a model inside the writing transaction, with `company_id` and `codes`: pairs of old and new, or None.
codes_changed = Signal()


def between(lowest: float, highest: float) -> list[BaseValidator]:
    return [MinValueValidator(lowest), MaxValueValidator(highest)]


class Stale(Exception):
    """The record was changed or deleted after this copy of it was read."""


class Record(Scoped, Audited):
    """Something that a company enters. The product stores it through `records.writing`; `save` skips the rules."""

    version = models.PositiveIntegerField(default=1, editable=False)
    updated_at = models.DateTimeField(_("last changed"), default=timezone.now, editable=False)

    table: ClassVar[Table]

    class Meta:
        abstract = True

    def identity(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in self.table.identity)

    def normalize(self) -> None:
        """Bring typed values to their stored form."""

    def before_write(self, stored: Self | None) -> None:
        self.normalize()
        if self._state.adding:
            self.updated_at = timezone.now()
        elif stored is None or stored.version != self.version:
            raise Stale(_("Someone else changed or deleted %(record)s in the meantime.") % {"record": self})
        elif stored.snapshot() != self.snapshot():
            self.version += 1
            self.updated_at = timezone.now()

    def after_change(self, before: Snapshot | None, after: Snapshot | None) -> None:
        revisions.note_change(self.company_id, *(values for values in (before, after) if values is not None))

    @classmethod
    def after_changes(cls, company_id: int, edits: Sequence[Edit]) -> None:
        """Called once for records that are written together, for work that would be slow one by one."""

    def _log(self, before: Snapshot | None, after: Snapshot | None) -> None:
        super()._log(before, after)
        self.after_changes(self.company_id, [(before, after)])


class Coded(Record):
    """A record known by a code. Codes that differ only in case, digits or the form of yeh and kaf are one code."""

    code = models.CharField(_("code"), max_length=100)
    key = models.CharField(max_length=300, editable=False)

    class Meta:
        abstract = True
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["company", "key"], name="%(class)s_code_once")]

    def __str__(self) -> str:
        return self.code

    def normalize(self) -> None:
        self.code = tidy(self.code)
        self.key = fold(self.code)

    def after_change(self, before: Snapshot | None, after: Snapshot | None) -> None:
        # Nothing refers yet to a new operator, subsystem or the like, so no fleet is concerned.
        if before is not None or "fleet_id" in (after or {}):
            super().after_change(before, after)

    @classmethod
    def after_changes(cls, company_id: int, edits: Sequence[Edit]) -> None:
        pairs = (((before or {}).get("code"), (after or {}).get("code")) for before, after in edits)
        if codes := [(old, new) for old, new in pairs if old != new]:
            codes_changed.send(cls, company_id=company_id, codes=codes)


@receiver(post_save, sender=Company)
def _revise_for_new_clock_or_calendar(instance: Company, created: bool, raw: bool, **_kwargs: object) -> None:
    if not created and not raw:
        revisions.note_change(instance.pk, {})
