from django.contrib import admin
from django.http import HttpRequest

from maintenance.records.admin.base import RecordAdmin
from maintenance.records.admin.filters import FleetFilter
from maintenance.records.admin.merging import MergingAdmin
from maintenance.records.forms import PartUseForm
from maintenance.records.models import Part, PartUse


@admin.register(Part)
class PartAdmin(MergingAdmin):
    stops = "uses__event"

    def has_merge_permission(self, request: HttpRequest) -> bool:
        """Clerks type the spellings, so they may tidy them."""
        return self.has_change_permission(request)


@admin.register(PartUse)
class PartUseAdmin(RecordAdmin):
    form = PartUseForm
    search_fields = ["part__key", "part__name", "event__machine__key"]
    # A list of every part would be too long for a filter.
    list_filter = [("event__machine__fleet", FleetFilter)]
