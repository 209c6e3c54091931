from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.records import writing
from maintenance.records.admin.base import RecordAdmin
from maintenance.records.models import Machine


class ServiceFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        return [("active", gettext("In the fleet")), ("retired", gettext("Retired"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(retired_on__isnull=self.value() == "active") if self.value() else queryset


@admin.register(Machine)
class MachineAdmin(RecordAdmin):
    list_filter = ["fleet", ServiceFilter, "strategy"]
    actions = ["retire"]

    @admin.action(description=_("Retire the selected machines today"), permissions=["change"])
    def retire(self, request: HttpRequest, machines: QuerySet[Machine]) -> None:
        retiring = list(machines.filter(retired_on=None))
        for machine in retiring:
            machine.retired_on = timezone.localdate()
        writing.save(*retiring)
        self.message_user(request, _("The machines are retired. Their history is kept."))
