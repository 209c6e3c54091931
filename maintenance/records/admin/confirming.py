from typing import TYPE_CHECKING

from django.db.models import Model
from django.http import HttpRequest

from maintenance.records.admin.base import RecordAdmin

if TYPE_CHECKING:
    from django.contrib.admin.options import _FieldsetSpec


class ConfirmableAdmin(RecordAdmin):
    def get_fieldsets(self, request: HttpRequest, obj: Model | None = None) -> "_FieldsetSpec":
        """A record is confirmed by answering a doubt. Only then does the box appear, to take that back."""
        hidden = None if getattr(obj, "confirmed", False) else "confirmed"
        return [
            (title, {**group, "fields": [name for name in group["fields"] if name != hidden]})
            for title, group in super().get_fieldsets(request, obj)
        ]
