"""The query parameters that narrow a list of records."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Q
from django.utils import timezone
from rest_framework import serializers

from maintenance.api.fields import LARGEST_ID, DayField, MomentField
from maintenance.localization.text import ascii_digits, fold, tidy


@dataclass(frozen=True)
class Filter:
    field: serializers.Field[Any, Any, Any, Any]
    condition: Callable[[Any], Q]


def code(*lookups: str) -> Filter:
    """Matches a code, however it is typed, at any of the lookups."""
    field = serializers.CharField(required=False, max_length=100)
    return Filter(field, lambda text: reduce(or_, (Q(**{lookup: fold(text)}) for lookup in lookups)))


def text(lookup: str) -> Filter:
    field = serializers.CharField(required=False, max_length=100)
    return Filter(field, lambda text: Q(**{f"{lookup}__in": [tidy(text), ascii_digits(tidy(text))]}))


def choice(lookup: str, values: list[str]) -> Filter:
    return Filter(serializers.ChoiceField(values, required=False), lambda value: Q(**{lookup: value}))


def identifier(lookup: str) -> Filter:
    field = serializers.IntegerField(required=False, min_value=1, max_value=LARGEST_ID)
    return Filter(field, lambda pk: Q(**{lookup: pk}))


def flag(condition: Q) -> Filter:
    field = serializers.ChoiceField(["true", "false"], required=False)
    return Filter(field, lambda value: condition if value == "true" else ~condition)


def since(lookup: str) -> Filter:
    field = MomentField(required=False, help_text="From this time on. The page then has `complete_until`.")
    return Filter(field, lambda at: Q(**{f"{lookup}__gte": at}))


def period(column: str, *, days: bool = False) -> dict[str, Filter]:
    """`from` and `to`, as local days that are both included."""

    def bound(lookup: str, of_day: time) -> Filter:
        def condition(day: date) -> Q:
            at = datetime.combine(min(day, date(9998, 1, 1)), of_day, timezone.get_current_timezone())
            return Q(**{f"{column}__{lookup}": day if days else at})

        return Filter(DayField(required=False, help_text=f"A local day of `{column}`, included."), condition)

    return {"from": bound("gte", time.min), "to": bound("lte", time.max)}
