"""Labels to stick on machines. Each opens that machine's breakdown form or, where drivers report, their page."""

from urllib.parse import urlencode, urlsplit

import segno
from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from maintenance.accounts.access import requires
from maintenance.accounts.middleware import CompanyRequest
from maintenance.accounts.scoping import current_company
from maintenance.localization.display import isolated
from maintenance.records.membership import now_in, posting_at
from maintenance.records.models import Fleet, Machine
from maintenance.records.names import find_machine, matching
from maintenance.shop.labels import end_labels, secrets_of
from maintenance.shop.machines import in_service
from maintenance.shop.views.pages import fleet_choice, show

_LABELS_A_PAGE = 48


def breakdown_path(machine: Machine) -> str:
    """By code, not id: after an export and an import, an id could be another machine's."""
    return f"{reverse('shop:breakdown')}?{urlencode({'company': current_company().code, 'machine': machine.code})}"


@requires("records.view_machine")
def labels(request: CompanyRequest) -> HttpResponse:
    context = fleet_choice(request)
    machines = in_service().filter(matching(Machine, request.GET.get("q", ""), ["key"]))
    machines = machines.prefetch_related("assignments")
    if context["fleet"]:
        machines = machines.filter(now_in([context["fleet"].pk]))
    page = Paginator(machines, _LABELS_A_PAGE).get_page(request.GET.get("page"))
    site = request.build_absolute_uri(f"{settings.PUBLIC_URL}/").rstrip("/")
    # A secret lets its holder write, which a viewer may not.
    for_drivers = request.company.driver_reports and request.user.has_perm("records.add_event")
    secrets = secrets_of(list(page)) if for_drivers else {}
    drivers_page = reverse("field:driver", args=[get_language()])
    sheet, fleets = [], Fleet.objects.in_bulk()
    for machine in page:
        url = site + (f"{drivers_page}#{secrets[machine.code]}" if for_drivers else breakdown_path(machine))
        picture = segno.make_qr(url, error="m").svg_inline(omitsize=True, light="#fff")
        sheet.append(
            {
                "machine": machine,
                "fleet": fleets[posting_at(machine).fleet_id],
                "url": url,
                "picture": mark_safe(picture),
            }
        )
    local = urlsplit(site).hostname in ("localhost", "127.0.0.1", "::1")
    return show(request, "labels", {**context, "labels": sheet, "page": page, "only_this_computer": local})


@requires("records.delete_machine")
@require_POST
def replace(request: CompanyRequest) -> HttpResponse:
    typed = request.POST.get("machine", "")
    if (machine := find_machine(typed)) is None:
        messages.error(request, _("There is no machine “%(code)s”.") % {"code": isolated(typed[:100])})
        return redirect("shop:labels")
    end_labels(machine)
    done = _("The old labels of %(machine)s no longer work. Print this one.")
    messages.success(request, done % {"machine": isolated(machine.code)})
    return redirect(f"{reverse('shop:labels')}?{urlencode({'fleet': '', 'q': machine.code})}")
