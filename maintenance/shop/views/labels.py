"""Labels to stick on machines. Each opens that machine's breakdown form."""

from urllib.parse import urlencode, urlsplit

import segno
from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.urls import reverse
from django.utils.safestring import mark_safe

from maintenance.accounts.access import requires
from maintenance.accounts.middleware import CompanyRequest
from maintenance.records.membership import now_in, posting_at
from maintenance.records.models import Fleet, Machine
from maintenance.records.names import matching
from maintenance.shop.machines import in_service
from maintenance.shop.views.pages import fleet_choice, show

_LABELS_A_PAGE = 48


@requires("records.view_machine")
def labels(request: CompanyRequest) -> HttpResponse:
    context = fleet_choice(request)
    machines = in_service().filter(matching(Machine, request.GET.get("q", ""), ["key"]))
    machines = machines.prefetch_related("assignments")
    if context["fleet"]:
        machines = machines.filter(now_in([context["fleet"].pk]))
    page = Paginator(machines, _LABELS_A_PAGE).get_page(request.GET.get("page"))
    form_url = request.build_absolute_uri(settings.PUBLIC_URL + reverse("shop:breakdown"))
    sheet, fleets = [], Fleet.objects.in_bulk()
    for machine in page:
        # By code, not id: after an export and an import, an id could be another machine's.
        url = f"{form_url}?{urlencode({'company': request.company.code, 'machine': machine.code})}"
        picture = segno.make_qr(url, error="m").svg_inline(omitsize=True, light="#fff")
        sheet.append(
            {
                "machine": machine,
                "fleet": fleets[posting_at(machine).fleet_id],
                "url": url,
                "picture": mark_safe(picture),
            }
        )
    local = urlsplit(form_url).hostname in ("localhost", "127.0.0.1", "::1")
    return show(request, "labels", {**context, "labels": sheet, "page": page, "only_this_computer": local})
