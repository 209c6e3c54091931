"""Days, times and months in the company's calendar and time zone, from dates, datetimes or stored ISO text."""

from datetime import date, datetime, timedelta

from django import template
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.timesince import timesince
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.localization.calendars import JALALI, active_calendar, parts
from maintenance.localization.display import day_text, isolated, local_digits, moment_text
from maintenance.localization.templatetags.quantities import DASH

register = template.Library()

When = date | str | None

_JALALI_MONTHS = (
    _("Farvardin"),
    _("Ordibehesht"),
    _("Khordad"),
    _("Tir"),
    _("Mordad"),
    _("Shahrivar"),
    _("Mehr"),
    _("Aban"),
    _("Azar"),
    _("Dey"),
    _("Bahman"),
    _("Esfand"),
)


def local_time(when: date | str) -> datetime:
    """A day alone is its local midnight, and a time without a zone is local."""
    parsed = datetime.fromisoformat(when if isinstance(when, str) else when.isoformat())
    return timezone.localtime(parsed) if parsed.tzinfo else timezone.make_aware(parsed)


@register.filter
def day(when: When) -> str:
    return isolated(day_text(local_time(when))) if when else DASH


@register.filter
def moment(when: When) -> str:
    return isolated(moment_text(local_time(when))) if when else DASH


@register.filter
def moment_or_day(when: When, date_only: bool) -> str:
    """In a record kept by dates, midnight stands for a day whose time is unknown."""
    return day(when) if when and date_only and f"{local_time(when):%H%M}" == "0000" else moment(when)


@register.filter
def month_name(when: When | int) -> str:
    """October, or Mehr. Also takes the month's number in the company's calendar, from 1."""
    if not when:
        return DASH
    calendar = active_calendar()
    number = when if isinstance(when, int) else parts(local_time(when).date(), calendar)[1]
    return str(_JALALI_MONTHS[number - 1] if calendar == JALALI else MONTHS[number])


@register.filter
def month(when: When) -> str:
    """October 2025, or Mehr 1404."""
    if not when:
        return DASH
    return f"{month_name(when)} {local_digits(parts(local_time(when).date(), active_calendar())[0])}"


@register.filter
def ago(when: datetime) -> str:
    if timezone.now() - when < timedelta(minutes=1):
        return gettext("just now")
    return gettext("%(time)s ago") % {"time": timesince(when, depth=1)}
