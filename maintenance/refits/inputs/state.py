"""A cheap stand-in for everything that a fleet's report reads."""

from datetime import datetime, time, timedelta

from django.db.models import Count, Max, Q
from django.db.models.functions import Coalesce

from analytics.exposure import SILENCE_HOURS
from maintenance.accounts.scoping import scope
from maintenance.records.membership import ever_in
from maintenance.records.models import Event, Fleet, Reading, UsageEstimate

# A fleet that has been silent for no longer than this may be between seasons, and is planned for from today.
OFF_SEASON = timedelta(hours=SILENCE_HOURS)
_EVENT_TIMES = ("stopped_at", "repair_started_at", "returned_at")


def input_state(fleet: Fleet, as_of: datetime) -> list[object]:
    """For the fleet and each other in its workshop: its revision, and how far its records had got by `as_of`."""
    with scope(fleet.company):
        same_workshop = Q(workshop__in=Fleet.objects.filter(pk=fleet.pk).values("workshop"))
        revisions = Fleet.objects.filter(Q(pk=fleet.pk) | same_workshop).order_by("pk").values_list("pk", "revision")
        return [(pk, revision, _progress(pk, as_of)) for pk, revision in revisions]


def _progress(fleet_id: int, as_of: datetime) -> tuple[object, ...]:
    """The day counts only while the log may be alive. Once it has ended, observation ends with its last record."""
    today = as_of.date()
    members = ever_in([fleet_id])
    latest = Event.unscoped.filter(machine__in=members).aggregate(
        **{f"last_{name}": Max(name, filter=Q(**{f"{name}__lte": as_of})) for name in _EVENT_TIMES}
    )
    latest |= Reading.unscoped.filter(machine__in=members, at__lte=as_of).aggregate(last_read=Max("at"))
    estimates = UsageEstimate.objects.filter(machine__in=members, starts_on__lte=today)
    if last_day := estimates.aggregate(last=Max(Coalesce("ends_on", "starts_on")))["last"]:
        latest["last_estimated"] = datetime.combine(min(last_day, today), time.max, as_of.tzinfo)
    machines = members.aggregate(
        listed=Count("pk"),
        joined=Count("pk", filter=Q(observed_from__lte=as_of)),
        retired=Count("pk", filter=Q(retired_on__lt=today)),
    )
    last = max(filter(None, latest.values()), default=None)
    # The extra days are for a last record with a date alone, which stands for its whole day.
    alive = as_of - last <= OFF_SEASON + timedelta(days=2) if last else machines["listed"] > 0
    return last and last.timestamp(), *machines.values(), today if alive else None
