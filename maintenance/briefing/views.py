from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from maintenance.accounts.access import requires
from maintenance.accounts.middleware import CompanyRequest
from maintenance.briefing import digest, doubts
from maintenance.briefing.actions import topics
from maintenance.briefing.first_steps import first_steps
from maintenance.briefing.items import all_fleets, with_reports
from maintenance.briefing.models import Subscription
from maintenance.briefing.periods import PRESET_DAYS, PeriodForm
from maintenance.briefing.trends import trends
from maintenance.briefing.weaknesses import weaknesses
from maintenance.records.models import Stale
from maintenance.refits import results
from maintenance.refits.analysis import Variables
from maintenance.reports.tabs import find_fleet

# Each fleet's KPIs are worked out from its records, so a page holds only so many.
_FLEETS_A_PAGE = 12


@requires()
def home(request: CompanyRequest) -> HttpResponse:
    page = Paginator(all_fleets(), _FLEETS_A_PAGE).get_page(request.GET.get("page"))
    fleets = with_reports(list(page))
    form = PeriodForm(request.GET)
    days, last_day = form.period
    context: Variables = {
        "page": page,
        "fleets": fleets,
        "doubts": doubts.rows([each.fleet for each in fleets], request.user),
        "behind": results.overdue().filter(company=request.company).exists(),
        "steps": first_steps(request.company, request.user, fleets) if page.paginator.num_pages == 1 else [],
    }
    if not context["steps"]:
        context |= {"topics": topics(fleets), "weaknesses": weaknesses(fleets)}
        context |= {"form": form, "presets": PRESET_DAYS, "days": days, "last_day": last_day}
        context |= trends([each.fleet for each in fleets], days, last_day)
    if settings.EMAIL_CONFIGURED and request.user.role in digest.ROLES:
        context["digest"] = Subscription.objects.filter(user=request.user).first() or Subscription()
    return render(request, "briefing/home.html", context)


@requires()
@require_POST
def choose_digest(request: CompanyRequest) -> HttpResponse:
    Subscription.objects.update_or_create(user=request.user, defaults={"wanted": request.POST.get("wanted") == "yes"})
    return redirect("briefing:home")


@requires()
@require_POST
def confirm_doubt(request: CompanyRequest) -> HttpResponse:
    doubt = doubts.find(find_fleet(request.POST.get("fleet", "")), request.POST.get("doubt", ""))
    if doubt is None:
        messages.info(request, _("That record has changed in the meantime, so nothing was confirmed."))
    elif not doubts.may_change(request.user, doubt):
        raise PermissionDenied
    else:
        try:
            doubts.confirm(doubt)
        except Stale as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, _("Confirmed. It now counts in full."))
    return redirect("briefing:home")
