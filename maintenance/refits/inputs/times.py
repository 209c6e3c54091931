"""Dates as the company means them."""

from datetime import UTC, date, datetime, time

import jdatetime
import numpy as np
from django.utils import timezone

from analytics.doubts import Day
from analytics.exposure import LocalTime, moment
from maintenance.accounts.models import Company

_EARLIEST = datetime(1900, 1, 1, tzinfo=UTC)


def resolve_as_of(company: Company, as_of: datetime | date | None) -> datetime:
    """A date means the end of that local day. It is never later than now: hours to come cannot be counted."""
    now = timezone.now()
    if as_of is not None and not isinstance(as_of, datetime):
        as_of = datetime.combine(as_of, time.max, company.zone)
    return min(max(as_of or now, _EARLIEST), now).astimezone(company.zone)


def day_start(company: Company, day: date, days_later: int = 0) -> float:
    """The instant at which a local day begins."""
    wall_hours = ((day - date(1970, 1, 1)).days + days_later) * 24.0
    return float(LocalTime(company.time_zone).instants(np.array([wall_hours]))[0])


def typed_days(company: Company, at: float) -> list[Day]:
    """An instant's local date in the company's calendar, and in the Gregorian one, which any file may use."""
    day = moment(at).astimezone(company.zone).date()
    return [jdatetime.date.fromgregorian(date=day), day] if company.calendar == "jalali" and day.year > 622 else [day]
