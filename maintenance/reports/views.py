"""A fleet's first page, and its whole report."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from maintenance.accounts.access import requires
from maintenance.refits import queue, results
from maintenance.refits.kpis import current_kpis
from maintenance.reports import rendering
from maintenance.reports.kpis import kpi_context
from maintenance.reports.sections import Report
from maintenance.reports.standalone import render_html
from maintenance.reports.summary import headline
from maintenance.reports.tabs import find_fleet, fleet_context

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@requires()
def overview(request: HttpRequest, code: str) -> HttpResponse:
    context = fleet_context(code)
    report, kpis = context["report"], current_kpis(context["fleet"])
    context |= {"headline": headline(report), "kpis": kpi_context(kpis)}
    if report:
        context |= {"parts": rendering.overview_parts(report), "assumptions": rendering.assumptions(report)}
    context["has_machines"] = context["fleet"].machines.exists()
    context["has_records"] = kpis["observed_from"] or any(
        kpis[count] for count in ("failures", "services", "overhauls", "other_stops")
    )
    return render(request, "reports/fleet.html", context)


@requires()
def printable(request: HttpRequest, code: str) -> HttpResponse:
    fleet = find_fleet(code)
    if (latest := results.latest(fleet)) is None:
        return redirect("reports:fleet", fleet.code)
    context = rendering.whole_report(latest.result) | {"fleet": fleet, "company": fleet.company}
    return render(request, "reports/printable.html", context)


@requires()
def download(request: HttpRequest, code: str) -> HttpResponse:
    fleet = find_fleet(code)
    if (latest := results.latest(fleet)) is None:
        return redirect("reports:fleet", fleet.code)
    return HttpResponse(
        render_html([latest.result], {fleet.code: str(fleet)}), headers=_attachment(latest.result, "html")
    )


@requires()
def workbook(request: HttpRequest, code: str) -> HttpResponse:
    from maintenance.reports.workbook import render_workbook  # openpyxl would slow every start of the server.

    fleet = find_fleet(code)
    if (latest := results.latest(fleet)) is None:
        return redirect("reports:fleet", fleet.code)
    return HttpResponse(render_workbook(latest.result, fleet), _XLSX, headers=_attachment(latest.result, "xlsx"))


def _attachment(report: Report, extension: str) -> dict[str, Any]:
    name = f"{slugify(report['fleet'], allow_unicode=True) or 'fleet'}-{report['as_of'][:10]}.{extension}"
    return {"Content-Disposition": content_disposition_header(as_attachment=True, filename=name)}


@requires("refits.add_refit")
@require_POST
def refit_now(request: HttpRequest, code: str) -> HttpResponse:
    fleet = find_fleet(code)
    queue.request(fleet, force=True)
    back = request.POST.get("next", "")
    if back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None):
        return redirect(back)
    return redirect("reports:fleet", fleet.code)


@requires()
def refit_status(request: HttpRequest, code: str) -> HttpResponse:
    """An open page asks this until its refit has finished."""
    return JsonResponse({"pending": results.status(find_fleet(code)).pending})
