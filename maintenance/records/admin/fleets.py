from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from maintenance.records.admin.base import CodedAdmin, RecordAdmin
from maintenance.records.models import Fleet, PlannedHours, ServicePlan, Workshop

_WEEK = ("day_start", "hours_per_day", "days_per_week")


@admin.register(Workshop)
class WorkshopAdmin(CodedAdmin):
    list_display = ["code", "bays", *_WEEK, "bay_cost_per_hour"]
    fieldsets = [
        (None, {"fields": ["code", "bays", "bay_cost_per_hour"]}),
        (_("Opening hours"), {"fields": _WEEK}),
    ]


@admin.register(Fleet)
class FleetAdmin(CodedAdmin):
    list_display = ["code", "name", "workshop", "hours_per_day", "days_per_week", "machines_required"]
    list_select_related = ["workshop"]
    search_fields = ["key", "name"]
    fieldsets = [
        (None, {"fields": ["code", "name", "workshop"]}),
        (_("Working time"), {"fields": [*_WEEK, "season_start", "season_end"]}),
        (_("What the work needs"), {"fields": ["machines_required", "downtime_cost_per_hour"]}),
    ]


@admin.register(PlannedHours)
class PlannedHoursAdmin(RecordAdmin):
    list_display = ["month", "fleet", "hours"]
    list_select_related = ["fleet"]
    list_filter = ["fleet"]


@admin.register(ServicePlan)
class ServicePlanAdmin(RecordAdmin):
    list_display = ["name", "fleet", "machine", "subsystem", "every_hours", "every_days"]
    list_select_related = ["fleet", "machine", "subsystem"]
    list_filter = ["fleet"]
    search_fields = ["name"]
    autocomplete_fields = ["machine", "subsystem"]
