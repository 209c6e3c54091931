from typing import cast

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.accounts.admin.base import CompanyAdmin, Context
from maintenance.accounts.forms import CompanyForm
from maintenance.accounts.middleware import SESSION_KEY
from maintenance.accounts.models import Company, User
from maintenance.accounts.models.companies import past_to_keep
from maintenance.accounts.people import add_member
from maintenance.accounts.roles import Role
from maintenance.accounts.scoping import current_company


class SettingsForm(CompanyForm):
    convert_past = forms.BooleanField(
        label=gettext_lazy("Convert the past too"),
        required=False,
        help_text=gettext_lazy(
            "A new time zone or calendar leaves past dates, clock times, working weeks and seasons as they read now. "
            "Tick this to convert past times to the new zone, and to count weeks and seasons in the new calendar."
        ),
    )

    class Meta(CompanyForm.Meta):
        fields = [
            "name",
            "code",
            "time_zone",
            "calendar",
            "convert_past",
            "holidays",
            "currency",
            "inflation_percent",
            "driver_reports",
        ]


@admin.register(Company)
class CompanySettingsAdmin(CompanyAdmin):
    """An owner edits the company they are working in, and may found another."""

    form = SettingsForm
    list_display = ["name", "code", "time_zone", "calendar", "currency"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return Company.objects.filter(pk=current_company().pk)

    def get_fields(self, request: HttpRequest, obj: Model | None = None) -> list[str]:  # type: ignore[override]
        has_past = obj is not None and self.has_change_permission(request, obj)
        return [name for name in SettingsForm.Meta.fields if has_past or name != "convert_past"]

    def save_model(self, request: HttpRequest, obj: Company, form: CompanyForm, change: bool) -> None:
        before = Company.objects.filter(pk=obj.pk).first()
        obj.save()
        if before is None:
            add_member(obj, cast(User, request.user), Role.OWNER)
        elif not form.cleaned_data["convert_past"]:
            past_to_keep.send(Company, company=obj, before=before)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Context = None
    ) -> HttpResponse:
        try:
            return super().change_view(request, object_id, form_url, extra_context)
        except ValidationError as error:
            text = _("Nothing was saved, because a record cannot keep its time in the new zone. %(reason)s")
            messages.error(request, text % {"reason": " ".join(error.messages)})
            return redirect(request.get_full_path())

    def response_add(self, request: HttpRequest, obj: Company, post_url_continue: str | None = None) -> HttpResponse:
        request.session[SESSION_KEY] = obj.pk
        messages.success(request, _("You are now working in %(company)s, as its owner.") % {"company": obj})
        return redirect("/")
