from django.contrib import admin, messages
from django.db.models import Count, QuerySet
from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from maintenance.localization.display import isolated
from maintenance.records import merging, names
from maintenance.records.admin.base import RecordAdmin
from maintenance.records.models import Coded, Record


class MergingAdmin(RecordAdmin):
    """For the records that have aliases."""

    actions = ["merge"]
    # The lookup that leads from a record to its stops.
    stops = "events"

    def has_merge_permission(self, request: HttpRequest) -> bool:
        return self.has_delete_permission(request)

    @admin.action(description=_("Merge the selected %(verbose_name_plural)s"), permissions=["merge"])
    def merge(self, request: HttpRequest, selected: QuerySet[Coded]) -> HttpResponse | None:
        spellings = list(selected.annotate(stops=Count(self.stops, distinct=True)).order_by("-stops", "key"))
        if len(spellings) < 2:
            self.message_user(request, _("Select at least two to merge."), messages.WARNING)
            return None
        kept = next((each for each in spellings if str(each.pk) == request.POST.get("keep")), None)
        if kept is None:
            title = _("Merge %(records)s") % {"records": self.opts.verbose_name_plural}
            context = {**self.admin_site.each_context(request), "title": title, "spellings": spellings}
            return TemplateResponse(request, "records/merge.html", context)
        merging.merge(kept, [each for each in spellings if each is not kept])
        self.message_user(request, _("They are one now: “%(name)s”.") % {"name": isolated(str(kept))})
        return None

    def save_model(self, request: HttpRequest, obj: Record, form: ModelForm, change: bool) -> None:
        code = form.cleaned_data["code"]
        if (former := names.find(self.model, code)) and former != obj:
            message = _("“%(name)s” was an alias of “%(other)s”. Files and labels with that name now lead here.")
            messages.warning(request, message % {"name": isolated(code), "other": isolated(former.code)})
        super().save_model(request, obj, form, change)
