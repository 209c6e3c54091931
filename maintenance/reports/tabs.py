"""What every page of one fleet shares: its address, its name, its tabs and the age of its fit."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import URLPattern, path, register_converter, reverse
from django.utils.translation import gettext as _

from maintenance.accounts.access import requires
from maintenance.localization.text import fold
from maintenance.records.models import Fleet
from maintenance.refits import results
from maintenance.refits.analysis import S, analyses
from maintenance.refits.types import Refusal
from maintenance.reports.converters import CodeConverter

register_converter(CodeConverter, "record_code")
FLEET = "fleets/<record_code:code>/"


def find_fleet(code: str) -> Fleet:
    return get_object_or_404(Fleet.objects.select_related("company"), key=fold(code))


class FleetPage:
    """A page whose template extends reports/fleet_base.html. `tab` is an analysis's key."""

    def __init__(self, request: HttpRequest, code: str, tab: str | None = None) -> None:
        self.request, self.fleet, self.tab = request, find_fleet(code), tab
        self.report = results.latest_report(self.fleet)  # None before the first refit.

    def section(self, kind: type[S]) -> S | Refusal | None:
        return self.report.section(kind) if self.report else None

    def render(self, template: str, **variables: object) -> HttpResponse:
        tabs: list[tuple[str | None, str, str]] = [(None, _("Overview"), "reports:fleet")]
        tabs += [(key, str(each.title), f"reports:{key}:tab") for key, each in analyses().items()]
        shared = {
            "fleet": self.fleet,
            "report": self.report,
            "status": results.status(self.fleet),
            "tab": self.tab,
            "tabs": [
                {"title": title, "url": reverse(route, args=[self.fleet.code]), "current": key == self.tab}
                for key, title, route in tabs
            ],
            "title": analyses()[self.tab].title if self.tab else "",
        }
        return render(self.request, template, shared | variables)


def tab_route(key: str, template: str = "reports/tab.html") -> URLPattern:
    """The route of a tab that needs nothing but the report."""

    @requires()
    def tab(request: HttpRequest, code: str) -> HttpResponse:
        return FleetPage(request, code, key).render(template)

    return path(f"{FLEET}{key}/", tab, name="tab")
