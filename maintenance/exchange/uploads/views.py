from dataclasses import asdict
from datetime import timedelta
from pathlib import PurePath
from tempfile import TemporaryFile

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from filelock import Timeout

from maintenance.accounts import trail
from maintenance.accounts.access import requires
from maintenance.accounts.middleware import CompanyRequest
from maintenance.exchange.exporting import export_zip
from maintenance.exchange.models import Upload
from maintenance.exchange.uploads import pages, table_views
from maintenance.exchange.uploads.asking import ask
from maintenance.exchange.uploads.findings import Findings
from maintenance.exchange.uploads.folder import PROGRESS, REPORT, Folder, stored_name
from maintenance.exchange.uploads.forms import FilesForm, ReviewForm
from maintenance.jobs import waking
from maintenance.records.models import Fleet

_DRAFT_LIFE = timedelta(days=7)
_UPLOADS_A_PAGE = 25
_MOST_EDITS_LISTED = 50


@requires("exchange.add_upload")
def uploads(request: CompanyRequest) -> HttpResponse:
    form = FilesForm(request.POST, request.FILES) if request.method == "POST" else FilesForm()
    if form.is_valid():
        for old in Upload.objects.filter(state=Upload.State.DRAFT, created_at__lt=timezone.now() - _DRAFT_LIFE):
            _discard(old)
        files = form.cleaned_data["files"]
        new = Upload(name=", ".join(stored_name(file.name) for file in files)[:255], user=request.user)
        try:
            Folder(new).receive(files)
        except OSError as error:
            Folder(new).drop()
            form.add_error("files", _("The server could not keep the file: %(reason)s.") % {"reason": error.strerror})
        else:
            new.save()
            ask(Upload.Step.CHECK, new, request.user)
            return redirect("exchange:upload", new.pk)
    page = Paginator(Upload.objects.select_related("user").defer("options", "undoing"), _UPLOADS_A_PAGE)
    shown = page.get_page(request.GET.get("page"))
    analysed = [each.pk for each in shown if each.state == Upload.State.DRAFT and Folder(each).has(REPORT)]
    return render(request, "exchange/uploads.html", {"form": form, "page": shown, "analysed": analysed})


@requires("exchange.change_upload")
@never_cache
def upload(request: CompanyRequest, pk: int) -> HttpResponse:
    """The one address of an upload, whatever its state."""
    found = get_object_or_404(Upload, pk=pk)
    if request.method == "POST":
        return redirect(request.path) if found.step or found.state != Upload.State.DRAFT else _answer(request, found)
    folder, failure = Folder(found), _report_failure(request, found)
    unchecked = found.state == Upload.State.DRAFT and folder.findings.get("language") != translation.get_language()
    # After any other failure a new check would fail too, so it waits to be asked for.
    if unchecked and not found.step and failure in ("", Upload.Failure.REFUSED):
        ask(Upload.Step.CHECK, found, request.user)
        _report_failure(request, found)
    if found.step:
        return render(request, "exchange/progress.html", {"upload": found, "status": _status(found)})
    return _review(request, found, folder.findings) if found.state == Upload.State.DRAFT else _result(request, found)


def _report_failure(request: CompanyRequest, found: Upload) -> str:
    """Say so, once, if the last step did not finish."""
    if found.failure:
        messages.error(request, found.get_failure_display())
        Upload.objects.filter(pk=found.pk, asked_at=found.asked_at).update(failure="")
    return found.failure


def _status(found: Upload) -> dict[str, object]:
    if not found.step:
        return {"busy": False}
    return {"busy": True, "step": found.step, "worker": waking.worker_listens(), **Folder(found).read(PROGRESS)}


def _form(request: CompanyRequest, findings: Findings, data: QueryDict | None = None) -> ReviewForm:
    return ReviewForm(findings, request.user.has_perm("records.change_fleet"), data)


def _review(request: CompanyRequest, found: Upload, findings: Findings, form: ReviewForm | None = None) -> HttpResponse:
    if "undated" in findings:
        return table_views.review(request, found, findings, _is_in_charge(request, found))
    context: dict[str, object] = {"upload": found, "findings": findings, "may_discard": _is_in_charge(request, found)}
    if findings:
        context |= pages.problems(found, findings, request.GET.get("page"))
        context |= {"form": form or _form(request, findings), "obstacles": pages.obstacles(findings)}
        if summary := findings.get("summary"):
            context |= {"summary": summary, **pages.counts(summary)}
    return render(request, "exchange/review.html", context)


def _answer(request: CompanyRequest, found: Upload) -> HttpResponse:
    findings = Folder(found).findings
    if not findings or request.POST.get("checked") != findings["id"]:
        messages.warning(request, _("That page was out of date. Here is the latest check."))
        return redirect(request.path)
    if "undated" in findings:
        return _review(request, found, findings)
    form = _form(request, findings, request.POST)
    if not form.is_valid():
        return _review(request, found, findings, form)
    # The user agrees to leave rows out by pressing the button that says so.
    agreed = request.POST.get("action") == ("import_rest" if findings["problems"] else "import")
    if agreed and "summary" in findings and not form.has_changed():
        ask(Upload.Step.COMMIT, found, request.user)
    else:
        if agreed:
            messages.warning(
                request, _("Nothing is imported yet: your answers changed, so the file was checked again.")
            )
        ask(Upload.Step.CHECK, found, request.user, options=asdict(form.options()), layout=findings["layout"])
    return redirect(request.path)


def _result(request: CompanyRequest, found: Upload) -> HttpResponse:
    context = {
        "upload": found,
        "summary": found.summary,
        "fleets": Fleet.objects.filter(pk__in=found.summary.get("fleets", [])),
        "may_undo": _is_in_charge(request, found),
        **pages.counts(found.summary),
        **pages.problems(found, Folder(found).findings, request.GET.get("page")),
    }
    return render(request, "exchange/result.html", context)


@requires("exchange.view_upload")
@never_cache
def status(request: CompanyRequest, pk: int) -> HttpResponse:
    return JsonResponse(_status(get_object_or_404(Upload, pk=pk)))


@requires("exchange.view_upload")
def faulty_rows(request: CompanyRequest, pk: int, position: int) -> FileResponse:
    found = get_object_or_404(Upload, pk=pk)
    try:
        table = Folder(found).findings["sheets"][position]["table"]
        file = Folder(found).faulty_rows(position).open("rb")
    except (LookupError, FileNotFoundError):
        raise Http404 from None
    # Any other table is known by its file's name.
    name = f"{PurePath(found.name).stem[:80]}-problems" if table == "events" else table
    return FileResponse(file, as_attachment=True, filename=f"{name}.csv", content_type="text/csv; charset=utf-8")


@requires("exchange.change_upload")
def undo(request: CompanyRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Upload, pk=pk)
    if not _is_in_charge(request, found):
        raise PermissionDenied
    if found.state != Upload.State.IMPORTED:
        return redirect("exchange:upload", pk)
    if request.method == "POST":
        ask(Upload.Step.UNDO, found, request.user)
        return redirect("exchange:upload", pk)
    edits = pages.later_edits(found)
    context = {"upload": found, "edit_count": edits.count(), "edits": trail.entries(edits[:_MOST_EDITS_LISTED])}
    return render(request, "exchange/undo.html", context | pages.counts(found.summary) | {"notes": []})


@requires("exchange.change_upload")
@require_POST
def discard(request: CompanyRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Upload, pk=pk)
    if not _is_in_charge(request, found):
        raise PermissionDenied
    return redirect("exchange:uploads") if _discard(found) else redirect("exchange:upload", pk)


@requires("exchange.view_upload")
def export(request: CompanyRequest) -> FileResponse:
    file = TemporaryFile()  # noqa: SIM115  The response closes it.
    export_zip(file, request.company)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{request.company.code}-{timezone.localdate()}.zip")


def _is_in_charge(request: CompanyRequest, found: Upload) -> bool:
    return found.user_id == request.user.pk or request.user.has_perm("exchange.delete_upload")


def _discard(draft: Upload) -> bool:
    """Unless a worker is busy with it."""
    folder = Folder(draft)
    try:
        with folder.lock().acquire(timeout=0.5):
            deleted, _kinds = Upload.objects.filter(pk=draft.pk, state=Upload.State.DRAFT).delete()
    except Timeout:
        return False
    if deleted:
        folder.drop()
    return bool(deleted)
