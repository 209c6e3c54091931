"""A fleet's first page, and its whole report."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from maintenance.accounts.access import requires
from maintenance.records.membership import ever_in
from maintenance.refits import queue, results
from maintenance.refits.doubts.listing import current_doubts
from maintenance.refits.doubts.words import sentence
from maintenance.refits.kpis import current_kpis
from maintenance.refits.report import Report
from maintenance.reports import rendering
from maintenance.reports.kpis import key_figures
from maintenance.reports.standalone import render_html
from maintenance.reports.summary import headline
from maintenance.reports.tabs import FleetPage, find_fleet

_DOUBTS_SHOWN = 4
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@requires()
def overview(request: HttpRequest, code: str) -> HttpResponse:
    page = FleetPage(request, code)
    report, kpis, doubts = page.report, current_kpis(page.fleet), current_doubts(page.fleet)
    return page.render(
        "reports/fleet.html",
        headline=headline(report),
        doubts=[sentence(each.doubt) for each in doubts[:_DOUBTS_SHOWN]],
        more_doubts=len(doubts[_DOUBTS_SHOWN:]),
        kpis=key_figures(kpis),
        parts=report and rendering.overview_parts(report),
        assumptions=report and rendering.assumptions(report),
        has_machines=ever_in([page.fleet.pk]).exists(),
        has_records=kpis.observed_from or kpis.failures + kpis.services + kpis.overhauls + kpis.other_stops,
    )


@requires()
def printable(request: HttpRequest, code: str) -> HttpResponse:
    fleet = find_fleet(code)
    if (report := results.latest_report(fleet)) is None:
        return redirect("reports:fleet", fleet.code)
    context = rendering.whole_report(report) | {"fleet": fleet, "company": fleet.company}
    return render(request, "reports/printable.html", context)


@requires()
def download(request: HttpRequest, code: str) -> HttpResponse:
    fleet = find_fleet(code)
    if (report := results.latest_report(fleet)) is None:
        return redirect("reports:fleet", fleet.code)
    return HttpResponse(render_html([report], {fleet.code: str(fleet)}), headers=attachment(report, "html"))


@requires()
def workbook(request: HttpRequest, code: str) -> HttpResponse:
    from maintenance.reports.workbook import render_workbook  # openpyxl would slow every start of the server.

    fleet = find_fleet(code)
    if (report := results.latest_report(fleet)) is None:
        return redirect("reports:fleet", fleet.code)
    return HttpResponse(render_workbook(report, fleet), _XLSX, headers=attachment(report, "xlsx"))


def attachment(report: Report, extension: str) -> dict[str, str]:
    name = f"{slugify(report.fleet, allow_unicode=True) or 'fleet'}-{(report.as_of or 'report')[:10]}.{extension}"
    return {"Content-Disposition": str(content_disposition_header(as_attachment=True, filename=name))}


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
