"""Each value by itself: present, of an allowed size, and one of the choices."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from maintenance.localization.text import tidy
from maintenance.records.models import Record
from maintenance.records.rules.problems import Problem

_FIRST_YEAR, _LAST_YEAR = 1950, 2200


def check(records: Sequence[Record]) -> Iterator[Problem]:
    for _model, run in groupby(records, type):
        group = list(run)
        for field in group[0].table.fields.values():
            yield from _check_column(field, group)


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
