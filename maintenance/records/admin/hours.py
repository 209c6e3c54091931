"""What the pages of fleets and workshops share: they show today's hours, and ask from when a change holds."""

from collections.abc import Callable
from datetime import time
from typing import cast

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.forms import ModelForm
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from maintenance.localization.display import clock_text, day_text, isolated, local_digits, number_text
from maintenance.localization.text import ascii_digits
from maintenance.localization.working_hours import local_hours, parse_shifts, shifts_text
from maintenance.records import changing_hours
from maintenance.records.admin.base import Groups, RecordAdmin
from maintenance.records.hours import Subject, in_force, settings_on
from maintenance.records.hours_forms import FromWhenForm, HoursForm
from maintenance.records.models import Record, Schedule


def as_of_today(model: type[Subject], name: str) -> Callable[[Subject], str]:
    @admin.display(description=model.table.fields[name].verbose_name)
    def show(subject: Subject) -> str:
        value = settings_on(subject, timezone.localdate())[name]
        return "-" if value is None else clock_text(value) if isinstance(value, time) else number_text(round(value, 4))

    show.__name__ = f"todays_{name}"
    return show


def as_typed(name: str) -> Callable[[Schedule], str]:
    """A right-to-left page would turn `06:00-14:00` round."""

    @admin.display(description=Schedule.table.fields[name].verbose_name, ordering=name)
    def show(row: Schedule) -> str:
        return format_html('<bdi dir="auto">{}</bdi>', local_hours(ascii_digits(getattr(row, name))) or "-")

    show.__name__ = f"typed_{name}"
    return show


class HoursAdmin(RecordAdmin):
    form = HoursForm

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).prefetch_related("schedules")

    def get_fieldsets(self, request: HttpRequest, obj: Record | None = None) -> Groups:  # type: ignore[override]
        subject, groups = cast(Subject | None, obj), []
        for title, options in super().get_fieldsets(request, obj):
            # A calendar of its own is rare: it comes from a change of the company's.
            names = [name for name in options["fields"] if name != "calendar" or (subject and subject.calendar)]
            weeks = [place for place, name in enumerate(names, 1) if name.endswith("days_per_week")]
            if subject and weeks:
                may_change = self.has_change_permission(request, obj)
                options = {**options, "description": _today(subject, may_change)}
                if may_change:
                    names[weeks[0] : weeks[0]] = FromWhenForm.base_fields
            groups.append((title, {**options, "fields": names}))
        return groups

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Record:
        subject = cast(Subject, super().get_object(request, object_id, from_field))
        if request.method == "GET" and not self.has_change_permission(request, subject):
            vars(subject).update(settings_on(subject, timezone.localdate()))  # Only to be shown.
        return subject

    def save_model(self, request: HttpRequest, obj: Record, form: ModelForm, change: bool) -> None:
        super().save_model(request, obj, form, change)
        schedules = cast(HoursForm, form).schedules
        changing_hours.keep(schedules)
        for row in schedules:
            if not changing_hours.is_empty(row):
                text = _("The change holds from %(day)s. Earlier days stay as they were.")
                messages.info(request, text % {"day": isolated(day_text(row.starts_on))})


def _today(subject: Subject, may_change: bool) -> str:
    """The schedules in force, and the way to the others."""
    rows, kind = in_force(subject, timezone.localdate()), subject._meta.model_name
    values = [local_digits(shifts_text(parse_shifts(rows["shifts"].shifts)))] if "shifts" in rows else []
    values += [local_hours(rows["weekdays"].weekdays)] if "weekdays" in rows else []
    parts = []
    if "closed" in rows:
        parts.append(_("By its schedule, it is closed today."))
    elif values:
        parts.append(_("Today's schedule: %(hours)s.") % {"hours": " · ".join(map(isolated, values))})
    links = []
    if may_change:
        links.append((reverse("admin:records_schedule_add"), kind, subject.pk, _("Add shifts, weekdays or a closure")))
    if subject.schedules.all():
        links.append(
            (reverse("admin:records_schedule_changelist"), f"{kind}__id__exact", subject.pk, _("All its schedules"))
        )
    return format_html("{} {}", " ".join(parts), format_html_join(" · ", '<a href="{}?{}={}">{}</a>', links))
