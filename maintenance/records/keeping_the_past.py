"""What keeps past days, weeks and seasons in place when the company changes its time zone or calendar."""

from collections.abc import Iterator
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records import rules, writing
from maintenance.records.models import RECORDS, Event, Fleet, Hold, Record, Workshop


def keep_the_past(company: Company, before: Company, **_kwargs: object) -> None:
    """Raises ValidationError if a record would break a rule, as when its time has not yet come in the new zone."""
    with scope(company), writing.batch():
        try:
            if company.calendar != before.calendar:
                writing.save(*_counted_as_before(before.calendar, company.calendar))
            if company.time_zone != before.time_zone:
                moved = [row for model in RECORDS for row in _same_clock(model, before.zone, company.zone)]
                _keep_holds_in_order(moved)
                writing.save(*moved)
        except rules.Refused as refused:
            raise ValidationError(refused.problems[0].message) from None


def _counted_as_before(old: str, new: str) -> Iterator[Record]:
    short_week = Q(days_per_week__lt=7)
    subjects: list[Workshop | Fleet] = [
        *Workshop.objects.filter(short_week, calendar__in=("", new)),
        *Fleet.objects.filter(short_week | Q(season_start__isnull=False), calendar__in=("", new)),
    ]
    for subject in subjects:
        subject.calendar = "" if subject.calendar else old
        yield subject


def _keep_holds_in_order(moved: list[Record]) -> None:
    """Around a change to or from summer time, a hold must still lie within its stop, and after the one before it."""
    stops = {each.pk: each for each in moved if isinstance(each, Event)}
    reached: dict[int, datetime] = {}
    for hold in sorted((each for each in moved if isinstance(each, Hold)), key=lambda hold: hold.starts_at):
        stop = stops.get(hold.event_id, hold.event)
        first, last = reached.get(stop.pk, stop.stopped_at), stop.latest_return or datetime.max.replace(tzinfo=UTC)
        hold.starts_at = min(max(hold.starts_at, first), last)
        if hold.ends_at:
            reached[stop.pk] = hold.ends_at = min(max(hold.ends_at, hold.starts_at), last)


def _same_clock(model: type[Record], old: ZoneInfo, new: ZoneInfo) -> list[Record]:
    """The records with each time moved so that it reads in the new zone as it did in the old."""
    names = [name for name, field in model.table.fields.items() if isinstance(field, models.DateTimeField)]
    if not names:
        return []
    earlier: list[Record] = []
    later: list[Record] = []
    for record in model.objects.order_by(names[0]).prefetch_related(*model.table.references):
        times: dict[str, datetime] = {name: at for name in names if (at := getattr(record, name))}
        moved = {name: at.astimezone(old).replace(tzinfo=new, fold=0).astimezone(UTC) for name, at in times.items()}
        if moved == times:
            continue
        for name, at in times.items():
            # Around a change to or from summer time, a return must still follow its stop.
            setattr(record, name, max(moved[other] for other in times if times[other] <= at))
        first = next(iter(times))
        (later if moved[first] > times[first] else earlier).append(record)
    # In this order, none is written onto a time that its neighbour has yet to leave.
    return [*earlier, *reversed(later)]
