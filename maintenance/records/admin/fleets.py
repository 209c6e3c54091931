from django import forms
from django.contrib import admin
from django.db import models
from django.utils.translation import gettext_lazy as _

from maintenance.records.admin.base import RecordAdmin
from maintenance.records.admin.hours import HoursAdmin, as_of_today, as_typed
from maintenance.records.models import Fleet, PlannedHours, Schedule, ServicePlan, Workshop

_WEEK = ("day_start", "hours_per_day", "days_per_week")


@admin.register(Workshop)
class WorkshopAdmin(HoursAdmin):
    list_display = ["code", *(as_of_today(Workshop, name) for name in ("bays", *_WEEK)), "bay_cost_per_hour"]
    fieldsets = [
        (None, {"fields": ["code", "bay_cost_per_hour"]}),
        (_("Bays and opening hours"), {"fields": ["bays", *_WEEK, "calendar"]}),
    ]


@admin.register(Fleet)
class FleetAdmin(HoursAdmin):
    list_display = ["code", "name", "workshop", *(as_of_today(Fleet, name) for name in _WEEK[1:]), "machines_required"]
    list_filter = []
    fieldsets = [
        (None, {"fields": ["code", "name", "workshop"]}),
        (_("Working time"), {"fields": [*_WEEK, "season_start", "season_end", "calendar"]}),
        (
            _("What the work needs"),
            {"fields": ["machines_required", "downtime_cost_per_hour", "spare_machine_cost_per_year"]},
        ),
        (_("Weather"), {"fields": ["latitude", "longitude", "fetch_weather"], "classes": ["collapse"]}),
    ]


@admin.register(Schedule)
class ScheduleAdmin(RecordAdmin):
    list_display = ["starts_on", "ends_on", "fleet", "workshop", as_typed("shifts"), as_typed("weekdays"), "bays"]
    list_filter = ["fleet", "workshop"]
    formfield_overrides = {models.CharField: {"widget": forms.TextInput({"dir": "auto", "class": "vTextField"})}}


@admin.register(PlannedHours)
class PlannedHoursAdmin(RecordAdmin):
    list_display = ["month", "fleet", "hours"]


@admin.register(ServicePlan)
class ServicePlanAdmin(RecordAdmin):
    list_display = ["name", "fleet", "machine", "subsystem", "every_hours", "every_days"]
