"""The query parameters that narrow a list of records, as its table declares them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import reduce
from operator import or_
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils import timezone
from rest_framework import serializers

from maintenance.api.fields import LARGEST_ID, DayField, MomentField
from maintenance.localization.text import ascii_digits, fold, tidy
from maintenance.records import names
from maintenance.records.declaration import Table
from maintenance.records.membership import in_fleets
from maintenance.records.models import Alias, Fleet, Machine, Record


@dataclass(frozen=True)
class Filter:
    field: serializers.Field
    condition: Callable[[Any], Q]


def filters_of(table: Table) -> dict[str, Filter]:
    return {name: _filter(table, name) for name in table.filter_names} | {"changed_since": since("updated_at")}


def since(lookup: str) -> Filter:
    field = MomentField(required=False, help_text="From this time on. The page then has `complete_until`.")
    return Filter(field, lambda at: Q(**{f"{lookup}__gte": at}))


def any_of(conditions: Iterable[Q]) -> Q:
    """With no conditions, nothing matches."""
    return reduce(or_, conditions, Q(pk__in=[]))


def _filter(table: Table, name: str) -> Filter:
    if name in table.flags:
        return _flag(table.flags[name])
    if name in ("from", "to"):
        return _bound(table.fields[table.period], *(("gte", time.min) if name == "from" else ("lte", time.max)))
    if name == "code" and table.is_coded:
        return _code(table.model, "key")
    if name == "fleet":
        return Filter(
            serializers.CharField(required=False, max_length=100),
            lambda code: in_fleets(table, Fleet.objects.filter(key=fold(code)).values("pk")),
        )
    if name == "machine":
        return _code(Machine, *(f"{path}__key" for path in table.paths_to(name)))
    if name in table.references:
        other = table.references[name]
        return _code(other.model, f"{name}__key") if other.is_coded else _identifier(name)
    if choices := [value for value, _shown in table.fields[name].flatchoices]:
        return Filter(serializers.ChoiceField(choices, required=False), lambda value: Q(**{name: value}))
    return _flag(Q(**{name: True})) if isinstance(table.fields[name], models.BooleanField) else _text(name)


def _code(model: type[Record], *lookups: str) -> Filter:
    """Matches a code or an alias, however it is typed, at any of the lookups."""

    def condition(text: str) -> Q:
        kind = Alias.kind_of(model)
        named = names.find(names.KINDS[kind], text) if kind else None
        return any_of(Q(**{lookup: named.key if named else fold(text)}) for lookup in lookups)

    return Filter(serializers.CharField(required=False, max_length=100), condition)


def _text(lookup: str) -> Filter:
    field = serializers.CharField(required=False, max_length=100)
    return Filter(field, lambda text: Q(**{f"{lookup}__in": [tidy(text), ascii_digits(tidy(text))]}))


def _identifier(lookup: str) -> Filter:
    field = serializers.IntegerField(required=False, min_value=1, max_value=LARGEST_ID)
    return Filter(field, lambda pk: Q(**{lookup: pk}))


def _flag(condition: Q) -> Filter:
    field = serializers.ChoiceField(["true", "false"], required=False)
    return Filter(field, lambda value: condition if value == "true" else ~condition)


def _bound(column: models.Field, lookup: str, of_day: time) -> Filter:
    def condition(day: date) -> Q:
        at = datetime.combine(min(day, date(9998, 1, 1)), of_day, timezone.get_current_timezone())
        return Q(**{f"{column.name}__{lookup}": at if isinstance(column, models.DateTimeField) else day})

    return Filter(DayField(required=False, help_text=f"A local day of `{column.name}`, included."), condition)
