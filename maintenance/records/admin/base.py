from typing import Any

from django.contrib import messages
from django.contrib.admin.views.main import PAGE_VAR
from django.db import connection, transaction
from django.db.models import PROTECT
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme

from maintenance.accounts.admin.base import CompanyAdmin
from maintenance.records import rules, writing
from maintenance.records.admin.lists import NearChangeList, NearPaginator
from maintenance.records.forms import RecordForm
from maintenance.records.models import Record, Stale


class RecordAdmin(CompanyAdmin):
    form = RecordForm
    change_form_template = "records/change_form.html"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [name for name in super().get_fields(request, obj) if name != "seen_version"]

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[NearChangeList]:
        return NearChangeList

    def get_paginator(self, request: HttpRequest, queryset: Any, per_page: int, *args: Any, **kwargs: Any) -> Any:
        page = request.GET.get(PAGE_VAR) or request.GET.get("page", "")  # The second is an autocomplete's.
        return NearPaginator(queryset, per_page, int(page) if page.isdecimal() and len(page) < 10 else 1)

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> Any:
        return _way_back(request) or super().response_post_save_add(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        return _way_back(request) or super().response_post_save_change(request, obj)

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Any:
        record = super().get_object(request, object_id, from_field)
        if request.method == "POST" and connection.in_atomic_block:
            # Of two who save at the same moment, the second waits here and then sees the first one's change.
            rules.lock_machines([record])
            record.refresh_from_db(from_queryset=self.model.objects.select_for_update(no_key=True).order_by())
        return record

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Say in one line why a record must stay, instead of listing all that refers to it."""
        records = list(objs)
        reasons = [writing.in_use_message(record) for record in self._in_use(records)]
        reasons += [problem.message for problem in rules.check_removal(records)]
        return [str(record) for record in records], {self.opts.verbose_name_plural: len(records)}, set(), reasons

    def _in_use(self, records: list[Record]) -> list[Record]:
        used: set[int] = set()
        for relation in self.opts.related_objects:
            if relation.on_delete is PROTECT:
                column = relation.field.attname
                referring = relation.related_model._default_manager.filter(
                    **{f"{column}__in": [each.pk for each in records]}
                )
                used.update(referring.order_by().values_list(column, flat=True).distinct())
        return [record for record in records if record.pk in used]

    def delete_model(self, request: HttpRequest, obj: Record) -> None:
        writing.delete(obj)

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        writing.delete(*queryset)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if request.method != "POST":
            return super().changelist_view(request, extra_context)
        try:
            with transaction.atomic():
                return super().changelist_view(request, extra_context)
        except (rules.Refused, Stale) as refusal:
            messages.error(request, str(refusal))
            return redirect(request.get_full_path())


def _way_back(request: HttpRequest) -> HttpResponse | None:
    """A form that was opened with `?next=`, as from the board, returns there."""
    page = request.GET.get("next", "")
    return redirect(page) if page.startswith("/") and url_has_allowed_host_and_scheme(page, None) else None


class CodedAdmin(RecordAdmin):
    search_fields = ["key"]
