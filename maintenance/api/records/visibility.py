"""What a key that is limited to some fleets may see: their records, and the company-wide ones that those name."""

from typing import TypeVar

from django.db.models import BigIntegerField, Q, QuerySet, prefetch_related_objects
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from maintenance.accounts.models import ApiKey, Change
from maintenance.api.records.filters import any_of
from maintenance.records import membership
from maintenance.records.declaration import OWNERS
from maintenance.records.models import RECORDS, Alias, Assignment, Event, Fleet, Machine, Record, Workshop
from maintenance.records.names import KINDS

_Record = TypeVar("_Record", bound=Record)


def is_company_wide(model: type[Record]) -> bool:
    """Such records serve every fleet, so only a key for all fleets may write them."""
    return model is not Fleet and not model.table.owners


def visible(model: type[_Record], key: ApiKey) -> QuerySet[_Record]:
    return model.objects.all() if key.all_fleets else model.objects.filter(_within(model, key))


def referable(model: type[Record], key: ApiKey) -> QuerySet[Record]:
    """The records that one written with this key may name."""
    return model.objects.all() if model.table.any_key_may_name else visible(model, key)


def reaches_other_fleets(record: Record, key: ApiKey) -> bool:
    """Whether writing a record of a machine that has moved would change, or reveal, its time in another fleet."""
    machine = record if isinstance(record, Machine) else getattr(record, "machine", None)
    if key.all_fleets or machine is None or machine.pk is None:
        return False
    prefetch_related_objects([machine], "assignments")
    if not (rows := machine.assignments.all()):
        return False
    own, time = set(key.fleets.values_list("pk", flat=True)), membership.time_of(record.table)
    if time and not isinstance(record, Assignment) and (at := getattr(record, time)):
        return membership.posting_at(machine, at).fleet_id not in own
    return not own.issuperset(each.fleet_id for each in membership.postings(machine.fleet_id, rows))


def _within(model: type[Record], key: ApiKey) -> Q:
    fleets = key.fleets.values("pk")
    if model is Fleet:
        return Q(pk__in=fleets)
    if model is Alias:
        return any_of(Q(kind=kind, code__in=visible(named, key).values("code")) for kind, named in KINDS.items())
    if model is Machine:
        return Q(pk__in=membership.ever_in(fleets).values("pk"))
    if owners := model.table.owners:
        own = {owner: membership.belonging(model.table, owner, fleets) for owner in owners}
        # None of its owners may be another's: a plan's machine, for one, may have moved to another fleet since.
        each = [own[owner] | Q(**{owner: None}) for owner in owners if len(owners) > 1]
        return Q(any_of(own[owner] for owner in owners), *each)
    named = any_of(
        Q(pk__in=visible(other, key).values(name))
        for other in RECORDS
        for name, table in other.table.references.items()
        if table.model is model and not is_company_wide(other)
    )
    if model is Workshop:
        return named & ~Q(pk__in=Fleet.objects.exclude(pk__in=fleets).exclude(workshop=None).values("workshop"))
    return named


def deletions(key: ApiKey) -> QuerySet[Change]:
    """The audit trail's entries for deleted records, which hold the fleet, machine or stop that each belonged to."""
    deleted = Change.objects.filter(action=Change.Action.DELETED, table__startswith="records.")
    if key.all_fleets:
        return deleted
    deleted = deleted.alias(**{owner: Cast(KT(f"before__{owner}_id"), BigIntegerField()) for owner in OWNERS})
    own = Q(fleet__in=key.fleets.values("pk"))
    # A reading's machine, or a condition's stop, may have been deleted too.
    for owner, model in (("machine", Machine), ("event", Event)):
        gone = deleted.filter(own, table=model._meta.label_lower).values("object_id")
        own |= Q(**{f"{owner}__in": visible(model, key).values("pk")}) | Q(**{f"{owner}__in": gone})
    return deleted.filter(own)
