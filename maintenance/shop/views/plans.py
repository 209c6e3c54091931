"""The due list."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from maintenance.accounts.access import requires
from maintenance.records.models import Fleet, ServicePlan
from maintenance.shop.services import compliance, standings
from maintenance.shop.views.pages import fleet_choice, show

# Each fleet's whole history is read to count its operating hours.
_FLEETS_A_PAGE = 5


@requires("records.view_serviceplan")
def services(request: HttpRequest) -> HttpResponse:
    context = fleet_choice(request)
    plans = ServicePlan.objects.filter(fleet=context["fleet"]) if context["fleet"] else ServicePlan.objects.all()
    fleets = Fleet.objects.filter(pk__in=plans.values("fleet_id")).select_related("company", "workshop")
    page = Paginator(fleets, _FLEETS_A_PAGE).get_page(request.GET.get("page"))
    groups = []
    for fleet in page:
        rows = standings(fleet)
        due, later = ([row for row in rows if (row.state == "ok") == wanted] for wanted in (False, True))
        groups.append({"fleet": fleet, "due": due, "later": later, "compliance": compliance(rows)})
    return show(request, "services", {**context, "groups": groups, "page": page})
