from django.contrib import admin, messages
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from maintenance.records.admin.base import RecordAdmin
from maintenance.records.merging import merge_subsystems
from maintenance.records.models import Subsystem


@admin.register(Subsystem)
class SubsystemAdmin(RecordAdmin):
    actions = ["merge"]

    @admin.action(description=_("Merge the selected subsystems"), permissions=["change"])
    def merge(self, request: HttpRequest, selected: QuerySet[Subsystem]) -> HttpResponse | None:
        spellings = list(selected.annotate(stops=Count("events")).order_by("-stops", "key"))
        if len(spellings) < 2:
            self.message_user(request, _("Select at least two subsystems to merge."), messages.WARNING)
            return None
        kept = next((each for each in spellings if str(each.pk) == request.POST.get("keep")), None)
        if kept is None:
            context = {**self.admin_site.each_context(request), "title": _("Merge subsystems"), "spellings": spellings}
            return TemplateResponse(request, "records/merge.html", context)
        merge_subsystems(kept, [each for each in spellings if each is not kept])
        self.message_user(request, _("They are one subsystem now: “%(name)s”.") % {"name": kept})
        return None
