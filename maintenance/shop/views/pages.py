"""What the shop's pages share: their tabs, and the fleet that the user is looking at."""

from collections.abc import Mapping
from typing import TypedDict

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext_lazy as _

from maintenance.localization.text import fold
from maintenance.records.models import Fleet

_TABS = (
    (_("Board"), "shop:board", "records.view_event"),
    (_("Meters"), "shop:meters", "records.add_reading"),
    (_("Weather"), "shop:weather", "records.add_condition"),
    (_("Services due"), "shop:services", "records.view_serviceplan"),
    (_("QR labels"), "shop:labels", "records.view_machine"),
)


class FleetChoice(TypedDict):
    fleets: list[Fleet]
    fleet: Fleet | None


def fleet_choice(request: HttpRequest) -> FleetChoice:
    """`fleets`, and the `fleet` in the address or else the one chosen last. None stands for all."""
    fleets = list(Fleet.objects.only("code", "key", "name", "company_id"))
    if "fleet" in request.GET:
        request.session["shop_fleet"] = fold(request.GET["fleet"])[:300]
    chosen = request.session.get("shop_fleet")
    return {"fleets": fleets, "fleet": next((fleet for fleet in fleets if fleet.key == chosen), None)}


def show(request: HttpRequest, template: str, context: Mapping[str, object]) -> HttpResponse:
    """Never cached: going back must not show a board that has moved on, or a form that has been sent."""
    tabs = [(label, route) for label, route, permission in _TABS if request.user.has_perm(permission)]
    response = render(request, f"shop/{template}.html", {"tabs": tabs, **context})
    add_never_cache_headers(response)
    return response
