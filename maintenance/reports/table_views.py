"""The report of an uploaded table without dates, which a worker has left beside the file."""

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from maintenance.accounts.access import requires
from maintenance.exchange.models import Upload
from maintenance.exchange.uploads.folder import REPORT, Folder
from maintenance.refits.report import Report
from maintenance.reports.rendering import whole_report
from maintenance.reports.standalone import render_html
from maintenance.reports.views import attachment


@requires("exchange.view_upload")
@never_cache
def table(request: HttpRequest, pk: int) -> HttpResponse:
    """`?as=html` and `?as=json` download it."""
    upload = get_object_or_404(Upload, pk=pk)
    if not (stored := Folder(upload).read(REPORT).get("report")):
        raise Http404
    report = Report.read(stored)
    match request.GET.get("as"):
        case "html":
            return HttpResponse(render_html([report]), headers=attachment(report, "html"))
        case "json":
            return JsonResponse([stored], safe=False, headers=attachment(report, "json"))
    return render(request, "reports/table.html", whole_report(report) | {"fleet": report.fleet, "upload": upload})
