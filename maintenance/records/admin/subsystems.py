from django.contrib import admin
from django.http import HttpRequest

from maintenance.records.admin.merging import MergingAdmin
from maintenance.records.models import Subsystem


@admin.register(Subsystem)
class SubsystemAdmin(MergingAdmin):
    def has_merge_permission(self, request: HttpRequest) -> bool:
        """Clerks type the spellings, so they may tidy them."""
        return self.has_change_permission(request)
