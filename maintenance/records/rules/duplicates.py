"""No two records with the same identity: a code, a reference, a reading's machine and time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

from django.db.models import Q
from django.utils.translation import gettext as _

from maintenance.localization.display import isolated
from maintenance.records.models import Record
from maintenance.records.rules.problems import Problem

_MOST_LISTED = 500


def check(records: Sequence[Record], removed: Sequence[Record] = ()) -> Iterator[Problem]:
    by_model: dict[type[Record], list[Record]] = defaultdict(list)
    for record in records:
        if not record.table.repeatable and getattr(record, record.table.identity[-1]) not in (None, ""):
            by_model[type(record)].append(record)
    for model, group in by_model.items():
        identities = list(zip(*(map(attrgetter(name), group) for name in model.table.identity), strict=True))
        rewritten = {record.pk for record in (*records, *removed) if type(record) is model}
        wanted = set(identities)
        stored = {
            row[1:]: row[0] for row in _stored(model, identities) if row[1:] in wanted and row[0] not in rewritten
        }
        if not stored and len(wanted) == len(group):
            continue
        field = model.table.identity_field
        seen: dict[tuple[object, ...], Record] = {}
        for record, identity in zip(group, identities, strict=True):
            if identity in stored:
                yield Problem(record, field, _message(model.objects.get(pk=stored[identity])))
            elif (first := seen.setdefault(identity, record)) is not record:
                yield Problem(record, field, _message(first), other=first)


def _stored(model: type[Record], identities: list[tuple[object, ...]]) -> Iterator[tuple[object, ...]]:
    rows = model.objects.order_by()
    for column, values in zip(model.table.identity, map(set, zip(*identities, strict=True)), strict=True):
        if len(values) <= _MOST_LISTED:
            empty = Q(**{f"{column}__isnull": True}) if None in values else Q()
            rows = rows.filter(Q(**{f"{column}__in": values - {None}}) | empty)
    if model.table.identity == ("reference",):
        rows = rows.filter(~Q(reference=""))  # Lets the partial index serve.
    return rows.values_list("pk", *model.table.identity).iterator()


def _message(other: Record) -> str:
    names = {"kind": other._meta.verbose_name, "record": isolated(str(other))}
    return _("The %(kind)s “%(record)s” already has this value.") % names
