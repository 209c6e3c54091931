from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.admin.base import CompanyAdmin
from maintenance.accounts.models import ApiKey


class ApiKeyForm(forms.ModelForm):
    def clean_expires_at(self) -> Any:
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

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("fleets")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        if obj is None:
            return ["name", "can_write", "fleets", "expires_at"]
        return ["name", "prefix", "can_write", "reach", "expires_at", "revoked"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        fixed = ["prefix", "can_write", "reach", *(["revoked"] if obj.revoked else [])] if obj else []
        return [*super().get_readonly_fields(request, obj), *fixed]

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        help_text = _("Tick none for every fleet, now and later.")
        return db_field.formfield(widget=forms.CheckboxSelectMultiple, help_text=help_text)

    @admin.display(description=_("fleets"))
    def reach(self, key: ApiKey) -> str:
        return str(_("all fleets")) if key.all_fleets else ", ".join(fleet.code for fleet in key.fleets.all())

    def save_model(self, request: Any, obj: ApiKey, form: Any, change: bool) -> None:
        if change:
            obj.save()
        else:
            obj.all_fleets = not form.cleaned_data["fleets"]
            request.issued_key = obj.issue()

    def response_add(self, request: Any, obj: ApiKey, post_url_continue: str | None = None) -> HttpResponse:
        """A page of its own: a message would pass through a cookie or the session table."""
        context = {**self.admin_site.each_context(request), "title": obj.name, "key": request.issued_key}
        return TemplateResponse(request, "accounts/issued_key.html", context)

    @admin.action(description=_("Revoke the selected keys"), permissions=["change"])
    def revoke(self, request: HttpRequest, keys: Any) -> None:
        for key in keys:
            key.revoked = True
            key.save()
        self.message_user(request, _("The keys are revoked."))
