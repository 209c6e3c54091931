"""The forecast's tab, and the page for planned hours."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from maintenance.accounts.access import requires
from maintenance.records.models.base import Stale
from maintenance.records.rules import Refused
from maintenance.reports.sections.forecast.forms import PlanForm
from maintenance.reports.tabs import fleet_context


@requires()
def tab(request: HttpRequest, code: str) -> HttpResponse:
    return render(request, "reports/forecast/tab.html", fleet_context(code, "forecast"))


@requires("records.change_plannedhours")
def plan(request: HttpRequest, code: str) -> HttpResponse:
    context = fleet_context(code, "forecast")
    section = (context["report"] or {}).get("forecast", {})
    periods = filter(None, [section.get("this_month"), *section.get("periods", ())])
    usual_hours = {period["start"]: period["usual_hours"] for period in periods}
    form = PlanForm(context["fleet"], usual_hours, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            form.save()
        except (Refused, Stale) as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, _("The planned hours are saved. The forecast follows them after its next refit."))
            return redirect("reports:forecast:tab", context["fleet"].code)
    return render(request, "reports/forecast/plan.html", context | {"form": form, "title": _("Planned hours")})
