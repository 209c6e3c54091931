"""The daily fetch from NASA POWER, for each fleet that has asked for it. It only ever fills gaps."""

import logging
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from functools import partial
from http.client import HTTPException
from urllib.parse import urlencode
from urllib.request import urlopen

from django.conf import settings
from django.db.models import Min, QuerySet
from django.utils import timezone

from maintenance.accounts.models import acting_as
from maintenance.accounts.scoping import scope
from maintenance.exchange.models import WeatherFetch
from maintenance.exchange.weather import formats
from maintenance.jobs.child import Child, Failed, Interrupted
from maintenance.localization.templatetags.days import local_time
from maintenance.records import weather, writing
from maintenance.records.membership import ever_in
from maintenance.records.models import Condition, Covariate, Event, Fleet

ACTOR = "NASA POWER"
_AGAIN_AFTER_SUCCESS, _AGAIN_AFTER_FAILURE = timedelta(days=1), timedelta(hours=3)
_LEAST_PAST, _MOST_PAST = timedelta(days=30), timedelta(days=15 * 365)
_PATIENCE_SECONDS, _TIME_LIMIT, _MOST_BYTES = 60, timedelta(minutes=10), 2_000_000
_DAY = timedelta(days=1)

logger = logging.getLogger(__name__)


def count_due() -> int:
    return _due().count()


def run_next(child: Child) -> bool:
    if (fleet := _due().first()) is None:
        return False
    if _claim(fleet):
        try:
            child.call(partial(fetch, fleet.pk), _TIME_LIMIT)
        except (Failed, Interrupted):
            pass  # The claim runs out, and the fetch is due again.
        finally:
            child.close()
    return True


def _due() -> QuerySet[Fleet]:
    now = timezone.now()
    # A time further off was set before the clock was put back.
    waiting = WeatherFetch.unscoped.filter(not_before__gt=now, not_before__lte=now + _AGAIN_AFTER_SUCCESS)
    return Fleet.unscoped.filter(fetch_weather=True).exclude(pk__in=waiting.values("fleet_id"))


def _claim(fleet: Fleet) -> bool:
    row = WeatherFetch(company_id=fleet.company_id, fleet=fleet)
    WeatherFetch.unscoped.bulk_create([row], ignore_conflicts=True)
    rows = WeatherFetch.unscoped.filter(fleet=fleet)
    seen = rows.get().not_before
    claimed = rows.filter(not_before=seen, fleet__in=_due())
    return bool(claimed.update(not_before=timezone.now() + _AGAIN_AFTER_FAILURE))


def fetch(fleet_id: int) -> None:
    fleet = Fleet.unscoped.select_related("company").get(pk=fleet_id)
    with scope(fleet.company), acting_as(ACTOR):
        outcome = WeatherFetch.objects.filter(fleet=fleet)
        missing = {day for quantity in weather.USUAL for day in _missing(fleet, quantity)}
        try:
            if missing:
                _store(fleet, _ask(fleet, min(missing), max(missing)))
        except (OSError, HTTPException, formats.NotUnderstood) as error:
            logger.warning(
                "The weather of fleet %s could not be fetched, and will be tried again: %s", fleet.code, error
            )
            outcome.update(failed=True)
        else:
            outcome.update(failed=False, not_before=timezone.now() + _AGAIN_AFTER_SUCCESS)


def _covariate(quantity: weather.Quantity) -> Covariate:
    return quantity.covariate({each.key: each for each in Covariate.objects.filter(key__in=quantity.keys)})


def _missing(fleet: Fleet, quantity: weather.Quantity) -> set[date]:
    """The days since the fleet's first stop that no stored value touches."""
    covariate, today = _covariate(quantity), timezone.localdate()
    if covariate.kind != Covariate.Kind.NUMBER:
        return set()
    first_stop = Event.unscoped.filter(machine__in=ever_in([fleet.pk])).aggregate(at=Min("stopped_at"))["at"]
    first = max(min(timezone.localdate(first_stop or timezone.now()), today - _LEAST_PAST), today - _MOST_PAST)
    days = set(_days(first, today - _DAY))
    stored = Condition.objects.filter(fleet=fleet, covariate_id=covariate.pk or 0, ends_at__gt=local_time(first))
    for start, end in stored.values_list("starts_at", "ends_at"):
        last = min(end or datetime.now(UTC), timezone.now()) - timedelta(microseconds=1)
        days.difference_update(_days(max(timezone.localdate(start), first), timezone.localdate(last)))
    return days


def _days(first: date, last: date) -> Iterable[date]:
    return (first + _DAY * step for step in range((last - first).days + 1))


def _ask(fleet: Fleet, first: date, last: date) -> formats.Series:
    query = {"parameters": "T2M,RH2M,PRECTOTCORR", "community": "AG", "format": "CSV"}
    query |= {"latitude": f"{fleet.latitude:.2f}", "longitude": f"{fleet.longitude:.2f}"}
    query |= {"start": f"{first:%Y%m%d}", "end": f"{last:%Y%m%d}"}
    with urlopen(f"{settings.WEATHER_URL}?{urlencode(query, safe=',')}", timeout=_PATIENCE_SECONDS) as answer:
        text = answer.read(_MOST_BYTES).decode(errors="replace")
    # A line with no end may have been cut in the middle of a number.
    return formats.read(text.rpartition("\n")[0])[0]


def _store(fleet: Fleet, series: formats.Series) -> None:
    with writing.batch():
        for quantity in weather.USUAL:
            # Looked at again under the lock: a clerk may have typed a value meanwhile.
            wanted, values = _missing(fleet, quantity), series.columns.get(quantity.name, [])
            found = {day: value for day, value in zip(series.starts, values, strict=False) if day in wanted}
            if found := {day: value for day, value in found.items() if value is not None}:
                if (covariate := _covariate(quantity)).pk is None:
                    writing.save(covariate)
                same = {"fleet": fleet, "covariate": covariate}
                writing.save(
                    *(Condition(starts_at=local_time(day), number=value, **same) for day, value in found.items())
                )
