from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.admin.filters import period_filter
from maintenance.records.admin.base import RecordAdmin
from maintenance.records.admin.confirming import ConfirmableAdmin
from maintenance.records.admin.filters import FleetFilter, days_filter
from maintenance.records.forms import ReadingForm
from maintenance.records.models import Reading, UsageEstimate


@admin.register(Reading)
class ReadingAdmin(ConfirmableAdmin):
    form = ReadingForm
    list_display = ["at", "machine", "meter_hours", "odometer_km", "meter_replaced"]
    list_filter = [("machine__fleet", FleetFilter), period_filter("at"), days_filter("at"), "meter_replaced"]


@admin.register(UsageEstimate)
class UsageEstimateAdmin(RecordAdmin):
    list_display = ["machine", "starts_on", "ends_on", "method"]
    list_filter = []
    fieldsets = [
        (None, {"fields": ["machine", "starts_on", "ends_on", "method"]}),
        (_("By schedule"), {"fields": ["hours_per_day", "days_per_week", "months_per_year"]}),
        (_("By oil changes"), {"fields": ["oil_changes", "change_interval_hours"]}),
    ]
