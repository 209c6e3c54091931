"""What every page of one fleet shares: its name, its tabs and the age of its fit."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext as _

from maintenance.accounts.access import requires
from maintenance.localization.text import fold
from maintenance.records.models import Fleet
from maintenance.refits import results
from maintenance.reports import sections


def find_fleet(code: str) -> Fleet:
    return get_object_or_404(Fleet.objects.select_related("company"), key=fold(code))


def fleet_context(code: str, tab: str | None = None) -> dict[str, Any]:
    """For any template that extends reports/fleet_base.html. `report` is None before the first refit."""
    fleet = find_fleet(code)
    refit = results.latest(fleet)
    tabs = [{"title": _("Overview"), "url": reverse("reports:fleet", args=[fleet.code]), "current": tab is None}]
    tabs += [
        {"title": section.TITLE, "url": reverse(f"reports:{name}:tab", args=[fleet.code]), "current": name == tab}
        for name, section in sections.installed().items()
    ]
    return {
        "fleet": fleet,
        "report": refit.result if refit else None,
        "status": results.status(fleet),
        "tab": tab,
        "tabs": tabs,
        "title": sections.installed()[tab].TITLE if tab else "",
    }


def tab_route(name: str) -> URLPattern:
    """The route of a tab that shows its section's partial and nothing more."""

    @requires()
    def tab(request: HttpRequest, code: str) -> HttpResponse:
        return render(request, "reports/tab.html", fleet_context(code, name))

    return path("", tab, name="tab")
