from django.conf import settings
from django.contrib.auth import login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from maintenance.accounts import setup
from maintenance.accounts.forms import CompanyForm, OwnerForm
from maintenance.accounts.models import User, acting_as
from maintenance.accounts.people import add_member
from maintenance.accounts.roles import Role


@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    """Kept with the user, and in a cookie for the login page."""
    language = request.POST.get("language")
    if request.user.is_authenticated and language in dict(settings.LANGUAGES):
        User.objects.filter(pk=request.user.pk).update(language=language)
    return set_language(request)


@never_cache
@transaction.atomic
def first_owner(request: HttpRequest, token: str) -> HttpResponse:
    try:
        company = setup.company_for(token)
    except setup.SpentLink:
        return render(request, "accounts/setup.html", status=404)
    typed = request.POST if request.method == "POST" else None
    owner_form, company_form = OwnerForm(typed), CompanyForm(typed, instance=company)
    if not all([owner_form.is_valid(), company_form.is_valid()]):
        forms = [(_("Your login"), owner_form), (_("Your company"), company_form)]
        return render(request, "accounts/setup.html", {"forms": forms})
    owner = owner_form.save()
    with acting_as(owner.username, user_id=owner.pk):
        add_member(company_form.save(), owner, Role.OWNER)
    login(request, owner, backend="django.contrib.auth.backends.ModelBackend")
    return redirect("/")
