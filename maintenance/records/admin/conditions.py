from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.admin.filters import period_filter
from maintenance.records.admin.base import RecordAdmin
from maintenance.records.admin.filters import days_filter
from maintenance.records.models import Condition


@admin.register(Condition)
class ConditionAdmin(RecordAdmin):
    list_display = ["covariate", "subject", "starts_at", "ends_at", "shown_value"]
    list_filter = ["covariate", "fleet", period_filter("starts_at"), days_filter("starts_at")]
    search_fields = ["covariate__key", "machine__key", "category"]
    fieldsets = [
        (None, {"fields": ["covariate", "number", "category"]}),
        (_("For a machine or a fleet, over a period"), {"fields": ["machine", "fleet", "starts_at", "ends_at"]}),
        (_("Or on one failure"), {"fields": ["event"]}),
    ]

    @admin.display(description=_("applies to"))
    def subject(self, condition: Condition) -> str:
        return str(condition.machine or condition.fleet or condition.event)

    @admin.display(description=_("value"))
    def shown_value(self, condition: Condition) -> str:
        return f"{condition.value} {condition.covariate.unit}"
