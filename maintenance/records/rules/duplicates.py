"""No two records with the same identity: a code, a reference, a reading's machine and time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from maintenance.localization.display import isolated
from maintenance.records.models import Record
from maintenance.records.rules.problems import Problem

_MOST_LISTED = 500


def check(records: Sequence[Record]) -> Iterator[Problem]:
    by_model: dict[type[Record], list[Record]] = defaultdict(list)
    for record in records:
        if record.identity and getattr(record, record.identity[-1]) not in (None, ""):
            by_model[type(record)].append(record)
    for model, group in by_model.items():
        identities = [tuple(getattr(record, column) for column in model.identity) for record in group]
        rewritten = {record.pk for record in records if type(record) is model}
        stored = {row[1:]: row[0] for row in _stored(model, identities) if row[0] not in rewritten}
        field = {"key": "code"}.get(model.identity[-1], model.identity[-1].removesuffix("_id"))
        seen: dict[tuple[Any, ...], Record] = {}
        for record, identity in zip(group, identities, strict=True):
            if identity in stored:
                yield Problem(record, field, _message(model.objects.get(pk=stored[identity])))
            elif (first := seen.setdefault(identity, record)) is not record:
                yield Problem(record, field, _message(first), other=first)


def _stored(model: type[Record], identities: list[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
    rows: Any = model.objects.order_by()
    for column, values in zip(model.identity, map(set, zip(*identities, strict=True)), strict=True):
        if len(values) <= _MOST_LISTED:
            empty = Q(**{f"{column}__isnull": True}) if None in values else Q()
            rows = rows.filter(Q(**{f"{column}__in": values - {None}}) | empty)
    if model.identity == ("reference",):
        rows = rows.exclude(reference="")  # Lets the partial index serve.
    return rows.values_list("pk", *model.identity).iterator()


def _message(other: Record) -> str:
    names = {"kind": other._meta.verbose_name, "record": isolated(str(other))}
    return _("The %(kind)s “%(record)s” already has this value.") % names
