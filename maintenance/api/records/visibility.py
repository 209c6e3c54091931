"""What a key that is limited to some fleets may see: their records, and the company-wide ones that those name."""

from typing import Any

from django.db.models import BigIntegerField, Q, QuerySet
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from maintenance.accounts.models import ApiKey, Change
from maintenance.records import models
from maintenance.records.models import Record

# These serve every fleet, so only a key for all fleets may write them.
COMPANY_WIDE = (models.Workshop, models.Operator, models.Subsystem, models.Covariate)
# Subsystems and covariates are words that say nothing of any fleet, so a key may use one that its fleets have not yet.
# It cannot change a fleet's workshop, but must be able to send it back unchanged.
_ANY_MAY_NAME = (models.Subsystem, models.Covariate, models.Workshop)


def visible(model: type[Record], key: ApiKey) -> QuerySet[Any]:
    return model.objects.all() if key.all_fleets else model.objects.filter(_within(model, key))


def referable(model: type[Record], key: ApiKey) -> QuerySet[Any]:
    """The records that one written with this key may name."""
    return model.objects.all() if model in _ANY_MAY_NAME else visible(model, key)


def _within(model: type[Record], key: ApiKey) -> Q:
    fleets = key.fleets.values("pk")
    machines = models.Machine.objects.filter(fleet__in=fleets).values("pk")

    def named_by(other: type[Record], column: str) -> Q:
        return Q(pk__in=visible(other, key).values(column))

    match model:
        case models.Fleet:
            return Q(pk__in=fleets)
        case models.Machine | models.PlannedHours:
            return Q(fleet__in=fleets)
        case models.Event | models.Reading | models.UsageEstimate:
            return Q(machine__in=machines)
        case models.ServicePlan:  # Its machine may have moved to another fleet since.
            return Q(fleet__in=fleets) & (Q(machine=None) | Q(machine__in=machines))
        case models.Condition:
            return Q(fleet__in=fleets) | Q(machine__in=machines) | Q(event__machine__in=machines)
        case models.Workshop:
            shared = models.Fleet.objects.exclude(pk__in=fleets).exclude(workshop=None).values("workshop")
            return named_by(models.Fleet, "workshop") & ~Q(pk__in=shared)
        case models.Operator:
            return named_by(models.Event, "operator")
        case models.Subsystem:
            return named_by(models.Event, "subsystem") | named_by(models.ServicePlan, "subsystem")
        case models.Covariate:
            return named_by(models.Condition, "covariate")
    raise NotImplementedError(f"Say which fleets a {model.__name__} belongs to")


def deletions(key: ApiKey) -> QuerySet[Change]:
    """The audit trail's entries for deleted records, which hold the fleet, machine or stop that each belonged to."""
    deleted: Any = Change.objects.filter(action=Change.Action.DELETED, table__startswith="records.")
    if key.all_fleets:
        return deleted
    deleted = deleted.alias(
        **{owner: Cast(KT(f"before__{owner}_id"), BigIntegerField()) for owner in ("fleet", "machine", "event")}
    )
    own = Q(fleet__in=key.fleets.values("pk"))
    # A reading's machine, or a condition's stop, may have been deleted too.
    for owner, model in (("machine", models.Machine), ("event", models.Event)):
        gone = deleted.filter(own, table=model._meta.label_lower).values("object_id")
        own |= Q(**{f"{owner}__in": visible(model, key).values("pk")}) | Q(**{f"{owner}__in": gone})
    return deleted.filter(own)
