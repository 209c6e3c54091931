"""The review of a table without dates, from which it goes on to its report."""

from dataclasses import asdict

from django.http import HttpResponse
from django.shortcuts import redirect, render

from maintenance.accounts.middleware import CompanyRequest
from maintenance.exchange.models import Upload
from maintenance.exchange.uploads.asking import ask
from maintenance.exchange.uploads.findings import Findings
from maintenance.exchange.uploads.folder import REPORT, Folder
from maintenance.exchange.uploads.table_form import TableForm


def review(request: CompanyRequest, found: Upload, findings: Findings, may_discard: bool) -> HttpResponse:
    """Once these answers have a report, the upload's address leads to it, unless the review is asked for."""
    form = TableForm(findings, request.POST if request.method == "POST" else None)
    if form.is_valid():
        if request.POST.get("action") == "analyse" and findings["undated"]["shape"] and not form.has_changed():
            ask(Upload.Step.ANALYSE, found, request.user)
            return redirect(request.path)
        ask(Upload.Step.CHECK, found, request.user, options=asdict(form.options()))
        return redirect(f"{request.path}?review")
    analysed = Folder(found).read(REPORT).get("options") == findings["options"]
    if analysed and not form.is_bound and "review" not in request.GET:
        return redirect("reports:table", found.pk)
    context = {"upload": found, "findings": findings, "table": findings["undated"], "form": form}
    return render(request, "exchange/table.html", context | {"may_discard": may_discard})
