from collections.abc import Iterable
from typing import cast

from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db import connection, transaction
from django.db.models import QuerySet
from django.forms import ModelForm
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from maintenance.accounts.admin.base import CompanyAdmin, Context
from maintenance.accounts.models import Change
from maintenance.localization.templatetags.quantities import number
from maintenance.records import names, rules, writing
from maintenance.records.admin import defaults
from maintenance.records.forms import RecordForm, deletion_text
from maintenance.records.models import Record, Stale

Groups = list[tuple[str | None, dict[str, object]]]
# Each is deleted by itself, with its details, and other people's saves wait meanwhile.
_MOST_DELETED = 5000


class RecordAdmin(CompanyAdmin):
    form = RecordForm
    change_form_template = "records/change_form.html"
    delete_selected_confirmation_template = "records/delete_selected.html"

    def __init__(self, model: type[Record], admin_site: admin.AdminSite) -> None:
        super().__init__(model, admin_site)
        vars(self).update(defaults.options_for(self, model.table))

    def get_form(
        self, request: HttpRequest, obj: Record | None = None, change: bool = False, **kwargs: object
    ) -> type[RecordForm]:
        form = cast(type[RecordForm], super().get_form(request, obj, change, **kwargs))
        form.deletion = getattr(request, "deletion", None)
        return form

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        return queryset.filter(names.matching(self.model, search_term, self.get_search_fields(request))), False

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Context = None
    ) -> HttpResponse:
        """What was typed for a record that has been deleted meanwhile comes back in the form for a new one."""
        try:
            return super().change_view(request, object_id, form_url, extra_context)
        except (Http404, self.model.DoesNotExist):
            deletion = self._deletion(request, object_id)
        if request.method != "POST" or not self.has_add_permission(request):
            return self._say_deleted(request, deletion)
        request.deletion = deletion  # type: ignore[attr-defined]
        return self.changeform_view(request, None, f"{self._url('add')}?{request.GET.urlencode()}")

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Context = None) -> HttpResponse:
        try:
            return super().delete_view(request, object_id, extra_context)
        except (Http404, self.model.DoesNotExist):
            return self._say_deleted(request, self._deletion(request, object_id))

    def _deletion(self, request: HttpRequest, object_id: str) -> Change:
        if not (object_id.isdecimal() and len(object_id) < 19 and self.has_view_permission(request)):
            raise Http404
        deletions = Change.objects.filter(table=self.opts.label_lower, action=Change.Action.DELETED)
        return get_object_or_404(deletions, object_id=int(object_id))

    def _say_deleted(self, request: HttpRequest, deletion: Change) -> HttpResponse:
        messages.warning(request, deletion_text(deletion))
        return _way_back(request) or redirect(self._url("changelist"))

    def _url(self, page: str) -> str:
        return reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_{page}")

    def response_post_save_add(self, request: HttpRequest, obj: Record) -> HttpResponseRedirect:
        return _way_back(request) or super().response_post_save_add(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: Record) -> HttpResponseRedirect:
        return _way_back(request) or super().response_post_save_change(request, obj)

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Record:
        record = cast(Record, super().get_object(request, object_id, from_field))
        if request.method == "POST" and connection.in_atomic_block:
            # Of two who save at the same moment, the second waits here and then sees the first one's change.
            rules.lock_machines([record])
            record.refresh_from_db(from_queryset=self.model.objects.select_for_update(no_key=True).order_by())
        return record

    def get_deleted_objects(
        self, objs: Iterable[Record], request: HttpRequest
    ) -> tuple[list[str], dict[str, int], set[str], list[str]]:
        """Say in one line why a record must stay, instead of listing all that refers to it."""
        records = list(objs[: _MOST_DELETED + 1] if isinstance(objs, QuerySet) else objs)
        if len(records) > _MOST_DELETED:
            message = _(
                "Delete at most %(most)s records at once. Narrow the list, or undo the import that brought them."
            )
            raise rules.Refused([rules.Problem(records[0], "", message % {"most": number(_MOST_DELETED)})])
        used = writing.referred_to(records, by_details=False)
        reasons = [writing.in_use_message(record) for record in records if record.pk in used]
        reasons += [problem.message for problem in rules.check_removal(records)]
        return [str(record) for record in records], {str(self.opts.verbose_name_plural): len(records)}, set(), reasons

    def save_model(self, request: HttpRequest, obj: Record, form: ModelForm, change: bool) -> None:
        """The form has checked the rules, in this transaction."""
        writing.store([obj])

    def delete_model(self, request: HttpRequest, obj: Record) -> None:
        writing.delete(obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet) -> None:
        writing.delete(*queryset)

    def changelist_view(self, request: HttpRequest, extra_context: Context = None) -> HttpResponse:
        if request.method != "POST":
            return super().changelist_view(request, extra_context)
        if "chosen" in request.POST:
            chosen = [pk for pk in request.POST["chosen"].split() if pk.isdecimal() and len(pk) < 19]
            (sent := request.POST.copy()).setlist(ACTION_CHECKBOX_NAME, chosen[: _MOST_DELETED + 1])
            request.POST = sent  # type: ignore[assignment]
        try:
            with transaction.atomic():
                return super().changelist_view(request, extra_context)
        except (rules.Refused, Stale) as refusal:
            messages.error(request, str(refusal))
            return redirect(request.get_full_path())


def _way_back(request: HttpRequest) -> HttpResponseRedirect | None:
    """A form that was opened with `?next=`, as from the board, returns there."""
    page = request.GET.get("next", "")
    return HttpResponseRedirect(page) if page.startswith("/") and url_has_allowed_host_and_scheme(page, None) else None
