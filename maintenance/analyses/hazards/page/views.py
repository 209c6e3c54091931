"""The tab, with the what-if form between the section's meaning and its details."""

from django.http import HttpRequest, HttpResponse
from django.urls import path

from maintenance.accounts.access import requires
from maintenance.analyses.hazards.page import section
from maintenance.analyses.hazards.page.forms import WhatIfForm
from maintenance.analyses.hazards.result import Hazards
from maintenance.reports.tabs import FLEET, FleetPage


@requires()
def tab(request: HttpRequest, code: str) -> HttpResponse:
    page, shown = FleetPage(request, code, Hazards.key), {}
    if page.report and (found := page.section(Hazards)):
        form = WhatIfForm(found, request.GET or None)
        shown = section(found, page.report) | {"section": found, "answer": form.figure(), "form": form}
    return page.render("analyses/hazards/tab.html", **shown)


urlpatterns = [path(f"{FLEET}hazards/", tab, name="tab")]
