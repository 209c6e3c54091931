from datetime import datetime
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.db import models
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.admin.base import CompanyAdmin
from maintenance.accounts.models import ApiKey


class _Issuing(HttpRequest):
    issued_key: str


class ApiKeyForm(forms.ModelForm):
    def clean_expires_at(self) -> datetime | None:
        expires_at = self.cleaned_data["expires_at"]
        if expires_at and "expires_at" in self.changed_data and expires_at <= timezone.now():
            raise forms.ValidationError(_("This time has passed already."))
        return expires_at


@admin.register(ApiKey)
class ApiKeyAdmin(CompanyAdmin):
    """What a key may do is fixed when it is issued; after that it can only be renamed, re-dated or revoked."""

    form = ApiKeyForm
    list_display = ["name", "prefix", "can_write", "reach", "created_at", "expires_at", "revoked"]
    search_fields = ["name", "prefix"]
    actions = ["revoke"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).prefetch_related("fleets")

    def get_fields(self, request: HttpRequest, obj: models.Model | None = None) -> list[Any]:
        if obj is None:
            return ["name", "can_write", "fleets", "expires_at"]
        return ["name", "prefix", "can_write", "reach", "expires_at", "revoked"]

    def get_readonly_fields(self, request: HttpRequest, obj: models.Model | None = None) -> list[str]:
        fixed = (
            ["prefix", "can_write", "reach", *(["revoked"] if obj.revoked else [])] if isinstance(obj, ApiKey) else []
        )
        return [*super().get_readonly_fields(request, obj), *fixed]

    def formfield_for_manytomany(
        self, db_field: models.ManyToManyField, request: HttpRequest, **options: object
    ) -> Any:
        help_text = _("Tick none for every fleet, now and later.")
        return db_field.formfield(widget=forms.CheckboxSelectMultiple, help_text=help_text)

    @admin.display(description=_("fleets"))
    def reach(self, key: ApiKey) -> str:
        return str(_("all fleets")) if key.all_fleets else ", ".join(fleet.code for fleet in key.fleets.all())

    def save_model(self, request: HttpRequest, obj: ApiKey, form: ApiKeyForm, change: bool) -> None:
        if change:
            obj.save()
        else:
            obj.all_fleets = not form.cleaned_data["fleets"]
            cast(_Issuing, request).issued_key = obj.issue()

    def response_add(self, request: HttpRequest, obj: ApiKey, post_url_continue: str | None = None) -> HttpResponse:
        """A page of its own: a message would pass through a cookie or the session table."""
        key = cast(_Issuing, request).issued_key
        context = {**self.admin_site.each_context(request), "title": obj.name, "key": key}
        return TemplateResponse(request, "accounts/issued_key.html", context)

    @admin.action(description=_("Revoke the selected keys"), permissions=["change"])
    def revoke(self, request: HttpRequest, keys: QuerySet[ApiKey]) -> None:
        for key in keys:
            key.revoked = True
            key.save()
        self.message_user(request, _("The keys are revoked."))
