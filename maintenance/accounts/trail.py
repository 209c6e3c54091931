"""The audit trail in words."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from django.apps import apps
from django.db import models
from django.utils.translation import gettext as _

from maintenance.accounts.models import Change
from maintenance.accounts.models.audit import Snapshot
from maintenance.localization.display import day_text, local_digits, moment_text, number_text


@dataclass(frozen=True)
class Difference:
    field: str
    before: str
    after: str


@dataclass(frozen=True)
class Entry:
    change: Change
    when: str
    table: str
    differences: list[Difference]


def entries(changes: Iterable[Change]) -> list[Entry]:
    """One query for each table that the changes refer to, however many they are."""
    described = [(change, _fields(change)) for change in changes]
    referred: dict[type[models.Model], set[int | None]] = defaultdict(set)
    for change, fields in described:
        for field in fields:
            if isinstance(field, models.ForeignKey):
                referred[field.related_model] |= {change.before.get(field.attname), change.after.get(field.attname)}
    names: dict[tuple[object, int], str] = {
        (model, row.pk): str(row)
        for model, ids in referred.items()
        for row in model._default_manager.filter(pk__in=ids - {None}).select_related()
    }
    return [
        Entry(
            change,
            moment_text(change.at),
            str(apps.get_model(change.table)._meta.verbose_name),
            [
                Difference(
                    str(field.verbose_name),
                    _text(field, change.before, names),
                    _text(field, change.after, names),
                )
                for field in fields
                if change.action == Change.Action.CHANGED or (change.before | change.after)[field.attname] is not False
            ],
        )
        for change, fields in described
    ]


def _fields(change: Change) -> list[models.Field]:
    columns = change.before.keys() | change.after.keys()
    return [field for field in apps.get_model(change.table)._meta.concrete_fields if field.attname in columns]


def _text(field: models.Field, values: Snapshot, names: dict[tuple[object, int], str]) -> str:
    if (value := values.get(field.attname)) is None:
        return ""
    if field.is_relation:
        return names.get((field.related_model, value), f"#{local_digits(value)}")
    if isinstance(field, models.DateTimeField):
        return moment_text(datetime.fromisoformat(value))
    if isinstance(field, models.DateField):
        return day_text(date.fromisoformat(value))
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, float):
        return number_text(value)
    if not field.choices and (isinstance(value, int) or isinstance(field, models.DecimalField | models.TimeField)):
        return local_digits(value)
    return str(dict(field.flatchoices).get(value, value))
