from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from maintenance.records.admin.base import RecordAdmin
from maintenance.records.models import Fleet, PlannedHours, ServicePlan, Workshop

_WEEK = ("day_start", "hours_per_day", "days_per_week")


@admin.register(Workshop)
class WorkshopAdmin(RecordAdmin):
    list_display = ["code", "bays", *_WEEK, "bay_cost_per_hour"]
    fieldsets = [
        (None, {"fields": ["code", "bays", "bay_cost_per_hour"]}),
        (_("Opening hours"), {"fields": _WEEK}),
    ]


@admin.register(Fleet)
class FleetAdmin(RecordAdmin):
    list_display = ["code", "name", "workshop", "hours_per_day", "days_per_week", "machines_required"]
    list_filter = []
    fieldsets = [
        (None, {"fields": ["code", "name", "workshop"]}),
        (_("Working time"), {"fields": [*_WEEK, "season_start", "season_end"]}),
        (_("What the work needs"), {"fields": ["machines_required", "downtime_cost_per_hour"]}),
    ]


@admin.register(PlannedHours)
class PlannedHoursAdmin(RecordAdmin):
    list_display = ["month", "fleet", "hours"]


@admin.register(ServicePlan)
class ServicePlanAdmin(RecordAdmin):
    list_display = ["name", "fleet", "machine", "subsystem", "every_hours", "every_days"]
