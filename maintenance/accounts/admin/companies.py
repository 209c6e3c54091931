from typing import Any

from django.contrib import admin, messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from maintenance.accounts.admin.base import CompanyAdmin
from maintenance.accounts.forms import CompanyForm
from maintenance.accounts.middleware import SESSION_KEY
from maintenance.accounts.models import Company
from maintenance.accounts.people import add_member
from maintenance.accounts.roles import Role


@admin.register(Company)
class CompanySettingsAdmin(CompanyAdmin):
    """An owner edits the company they are working in, and may found another."""

    form = CompanyForm
    list_display = ["name", "code", "time_zone", "calendar", "currency"]

    def get_queryset(self, request: Any) -> Any:
        return Company.objects.filter(pk=request.company.pk)

    def save_model(self, request: Any, obj: Company, form: Any, change: bool) -> None:
        obj.save()
        if not change:
            add_member(obj, request.user, Role.OWNER)

    def response_add(self, request: Any, obj: Company, post_url_continue: str | None = None) -> HttpResponse:
        request.session[SESSION_KEY] = obj.pk
        messages.success(request, _("You are now working in %(company)s, as its owner.") % {"company": obj})
        return redirect("/")
