"""Each value by itself: present, of an allowed size, and one of the choices."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby, islice
from operator import attrgetter
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import DecimalValidator, MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext as _

from maintenance.localization.text import tidy
from maintenance.records.models import Record
from maintenance.records.money import AmountField
from maintenance.records.rules.problems import Problem
from maintenance.records.sql import columns_of

_FIRST_YEAR, _LAST_YEAR = 1950, 2200
_AT_ONCE, _FEWEST_FOR_EXTREMES = 1000, 50
_JUDGE_EXTREMES = (MinValueValidator, MaxValueValidator, MaxLengthValidator, DecimalValidator)
_CENT = Decimal("0.01")


def check(records: Sequence[Record]) -> Iterator[Problem]:
    for _model, run in groupby(records, type):
        while group := list(islice(run, _AT_ONCE)):
            for field, values in columns_of(group, list(group[0].table.fields.values())).items():
                if len(group) < _FEWEST_FOR_EXTREMES or not _is_plainly_sound(field, set(values), group[0]):
                    yield from _check_column(field, group)


def _is_plainly_sound(field: models.Field, values: set[Any], record: Record) -> bool:
    """A short cut for long columns: values that are as the field stores them pass if their extremes do."""
    if not (field.blank or values.isdisjoint((None, ""))):
        return False
    values -= {None, ""}
    if not values or field.is_relation:
        return True
    kinds = set(map(type, values))
    if kinds == {datetime}:
        return min(values).year > _FIRST_YEAR and max(values).year < _LAST_YEAR
    if not all(type(each) in _JUDGE_EXTREMES for each in field.validators):
        return False
    if kinds == {str} and isinstance(field, models.CharField | models.TextField) and field.blank:
        extremes = values if field.choices else {max(values, key=len), *(text for text in values if "\x00" in text)}
    elif (kinds == {float} and isinstance(field, models.FloatField) and all(map(math.isfinite, values))) or (
        kinds == {Decimal} and isinstance(field, AmountField) and all(map(_CENT.same_quantum, values))
    ):
        extremes = {min(values), max(values)}
    else:
        extremes = values
    try:
        return all(repr(_clean(field, value, record)) == repr(value) for value in extremes)
    except ValidationError:
        return False


def _check_column(field: models.Field, records: list[Record]) -> Iterator[Problem]:
    name, taken_as_it_is = field.attname, field.is_relation
    # A long log repeats the same few values.
    cleaned: dict[object, object] = {}
    for record, value in zip(records, map(attrgetter(name), records), strict=True):
        if value is None or value == "":
            if not field.blank:
                yield Problem(record, field.name, _("This field is required."))
        elif isinstance(value, date):
            if not _FIRST_YEAR <= value.year <= _LAST_YEAR:
                yield Problem(record, field.name, _("The year %(year)s cannot be right.") % {"year": value.year})
        elif not taken_as_it_is:
            try:
                if value not in cleaned:
                    cleaned[value] = _clean(field, value, record)
                setattr(record, name, cleaned[value])
            except ValidationError as error:
                yield Problem(record, field.name, " ".join(error.messages))


def _clean(field: models.Field, value: object, record: Record) -> object:
    value = field.to_python(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise ValidationError(_("Enter a number."))
    if isinstance(value, str):
        if "\x00" in value:
            raise ValidationError(_("This text holds a character that cannot be stored."))
        if not field.blank and not tidy(value):
            raise ValidationError(_("This field is required."))
    return field.clean(value, record)
