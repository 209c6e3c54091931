"""The audit trail: one row for each change to anything that a company keeps, however it was made."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from decimal import Decimal
from functools import cache
from typing import Any, ClassVar, Self
from uuid import UUID

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.locks import company_transaction
from maintenance.accounts.managers import ScopedManager
from maintenance.localization.display import latin_digits, local_dates

Snapshot = dict[str, Any]
_OWN_ACTORS = (gettext_noop("system"), gettext_noop("command line"), gettext_noop("import"), gettext_noop("driver"))
_JSON_TYPES = frozenset((str, int, float, bool))


@dataclass(frozen=True)
class _Actor:
    name: str = "system"
    user_id: int | None = None
    batch: UUID | None = None


_actor: ContextVar[_Actor] = ContextVar("actor", default=_Actor())  # noqa: B039


@contextmanager
def acting_as(name: str, *, user_id: int | None = None, batch: UUID | None = None) -> Iterator[None]:
    """Name who makes the changes inside. Those that share a `batch`, such as one import, can be found together."""
    token = _actor.set(_Actor(name, user_id, batch))
    try:
        yield
    finally:
        _actor.reset(token)


class Change(models.Model):
    class Action(models.TextChoices):
        CREATED = "created", _("Created")
        CHANGED = "changed", _("Changed")
        DELETED = "deleted", _("Deleted")

    company = models.ForeignKey("accounts.Company", models.CASCADE, related_name="+", db_index=False)
    at = models.DateTimeField(_("when"), default=timezone.now)
    actor = models.CharField(_("who"), max_length=200)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    action = models.CharField(_("action"), max_length=10, choices=Action)
    table = models.CharField(_("table"), max_length=50)
    object_id = models.BigIntegerField()
    label = models.CharField(_("record"), max_length=200)
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    batch = models.UUIDField(null=True)

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()
    unscoped: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        ordering = ["-id"]
        verbose_name = _("change")
        verbose_name_plural = _("audit trail")
        indexes = [
            models.Index(fields=["company", "id"], name="change_by_company"),
            models.Index(fields=["table", "object_id"], name="change_by_record"),
            models.Index(fields=["company", "id"], name="deletion_by_company", condition=models.Q(action="deleted")),
            models.Index(fields=["batch"], name="change_by_batch", condition=models.Q(batch__isnull=False)),
        ]

    def __str__(self) -> str:
        return self.record

    @property
    def who(self) -> str:
        """The actor for reading. The program's own names are stored in English, and a user's is never translated."""
        return gettext(self.actor) if self.user_id is None and self.actor in _OWN_ACTORS else self.actor

    @property
    def record(self) -> str:
        return local_dates(self.label)


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    if isinstance(value, date | time):
        return value.isoformat()
    return f"{value.normalize():f}" if isinstance(value, Decimal) else value


@cache
def _audited_columns(model: type["Audited"]) -> tuple[str, ...]:
    return tuple(field.attname for field in model._meta.concrete_fields if field.editable and not field.primary_key)


class Audited(models.Model):
    """Saving or deleting one leaves a Change in the same transaction."""

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        with company_transaction():
            stored = None if self._state.adding else self._stored()
            self.before_write(stored)
            super().save(**options)
            self._log(stored.snapshot() if stored else None, self.snapshot())

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with company_transaction():
            self._log(self.snapshot(), None)
            return super().delete(*args, **options)

    def before_write(self, stored: Self | None) -> None:
        """Called with the row as the database holds it, locked."""

    def after_change(self, before: Snapshot | None, after: Snapshot | None) -> None:
        """Called only when a value differs."""

    def snapshot(self) -> Snapshot:
        """The values that are set, as JSON."""
        return {
            column: value if type(value) in _JSON_TYPES else _plain(value)
            for column in _audited_columns(type(self))
            if (value := getattr(self, column)) is not None and value != ""
        }

    @classmethod
    def snapshots(cls, columns: Mapping[str, Sequence[Any]]) -> list[Snapshot]:
        """Of many rows at once, from their values by column."""
        plain, gaps = {}, []
        for name in _audited_columns(cls):
            values = columns[name]
            kinds = set(map(type, values))
            if type(None) in kinds or (str in kinds and "" in values):
                unset = [row for row, value in enumerate(values) if value is None or value == ""]
                if len(unset) == len(values):
                    continue
                gaps.append((name, unset))
            plain[name] = values if kinds <= _JSON_TYPES else list(map(_plain, values))
        found = [dict(zip(plain, row, strict=False)) for row in zip(*plain.values(), strict=True)]
        for name, rows in gaps:
            for row in rows:
                del found[row][name]
        return found

    def trail_label(self) -> str:
        with latin_digits():
            return str(self)[:200]

    @classmethod
    def trail_labels(cls, rows: Sequence[Self]) -> list[str]:
        return [row.trail_label() for row in rows]

    def change(self, before: Snapshot | None, after: Snapshot | None) -> Change:
        """The unsaved entry for this row: all its values when created or deleted, else those that differ."""
        action = Change.Action.CREATED if before is None else Change.Action.DELETED
        if before is not None and after is not None:
            action = Change.Action.CHANGED
            columns = [column for column in {**before, **after} if before.get(column) != after.get(column)]
            before, after = ({column: values.get(column) for column in columns} for values in (before, after))
        actor = _actor.get()
        return Change(
            company_id=self.company_id,  # type: ignore[attr-defined]
            actor=actor.name,
            user_id=actor.user_id,
            batch=actor.batch,
            action=action,
            table=self._meta.label_lower,
            object_id=self.pk,
            label=self.trail_label(),
            before=before or {},
            after=after or {},
        )

    def _stored(self) -> Self | None:
        return type(self)._base_manager.select_for_update(no_key=True).filter(pk=self.pk).order_by().first()

    def _log(self, before: Snapshot | None, after: Snapshot | None) -> None:
        if before != after:
            self.change(before, after).save()
            self.after_change(before, after)
