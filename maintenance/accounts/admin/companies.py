from typing import cast

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from maintenance.accounts.admin.base import CompanyAdmin
from maintenance.accounts.forms import CompanyForm
from maintenance.accounts.middleware import SESSION_KEY
from maintenance.accounts.models import Company, User
from maintenance.accounts.people import add_member
from maintenance.accounts.roles import Role
from maintenance.accounts.scoping import current_company


@admin.register(Company)
class CompanySettingsAdmin(CompanyAdmin):
    """An owner edits the company they are working in, and may found another."""

    form = CompanyForm
    list_display = ["name", "code", "time_zone", "calendar", "currency"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return Company.objects.filter(pk=current_company().pk)

    def save_model(self, request: HttpRequest, obj: Company, form: CompanyForm, change: bool) -> None:
        obj.save()
        if not change:
            add_member(obj, cast(User, request.user), Role.OWNER)

    def response_add(self, request: HttpRequest, obj: Company, post_url_continue: str | None = None) -> HttpResponse:
        request.session[SESSION_KEY] = obj.pk
        messages.success(request, _("You are now working in %(company)s, as its owner.") % {"company": obj})
        return redirect("/")
