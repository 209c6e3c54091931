"""The forecast's tab, and the page for planned hours."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _

from maintenance.accounts.access import requires
from maintenance.analyses.forecast.page.forms import PlanForm
from maintenance.analyses.forecast.result import Forecast
from maintenance.records.models.base import Stale
from maintenance.records.rules import Refused
from maintenance.reports.tabs import FLEET, FleetPage, tab_route


@requires("records.change_plannedhours")
def plan(request: HttpRequest, code: str) -> HttpResponse:
    page = FleetPage(request, code, Forecast.key)
    periods = filter(None, [section.this_month, *section.periods]) if (section := page.section(Forecast)) else ()
    usual_hours = {period.start: period.usual_hours for period in periods}
    form = PlanForm(page.fleet, usual_hours, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            form.save()
        except (Refused, Stale) as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, _("The planned hours are saved. The forecast follows them after its next refit."))
            return redirect("reports:forecast:tab", page.fleet.code)
    return page.render("analyses/forecast/plan.html", form=form, title=_("Planned hours"))


urlpatterns = [tab_route(Forecast.key, "analyses/forecast/tab.html"), path(f"{FLEET}forecast/plan/", plan, name="plan")]
