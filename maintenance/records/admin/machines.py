from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.records import names, writing
from maintenance.records.admin.merging import MergingAdmin
from maintenance.records.models import Machine, Operator


class ServiceFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        return [("active", gettext("In the fleet")), ("retired", gettext("Retired"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(retired_on__isnull=self.value() == "active") if self.value() else queryset


@admin.register(Machine)
class MachineAdmin(MergingAdmin):
    list_filter = ["fleet", ServiceFilter, "strategy"]
    actions = ["retire", "merge"]

    @admin.action(description=_("Retire the selected machines today"), permissions=["change"])
    def retire(self, request: HttpRequest, machines: QuerySet[Machine]) -> None:
        retiring = list(machines.filter(retired_on=None))
        for machine in retiring:
            machine.retired_on = timezone.localdate()
        writing.save(*retiring)
        self.message_user(request, _("The machines are retired. Their history is kept."))


@admin.register(Operator)
class OperatorAdmin(MergingAdmin):
    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        """A stop's form offers those who have left only by their whole code, which an earlier stop may need."""
        if "field_name" in request.GET:
            named = names.find(Operator, search_term)
            queryset = queryset.filter(Operator.employed_on(timezone.localdate()) | Q(pk=named.pk if named else 0))
        return super().get_search_results(request, queryset, search_term)
