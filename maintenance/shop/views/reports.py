"""What a clerk does with a driver's report."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from maintenance.accounts.access import requires
from maintenance.accounts.models import Change
from maintenance.localization.display import isolated, moment_text, number_text
from maintenance.records import rules, writing
from maintenance.records.models import Event
from maintenance.records.models.stops import OPEN
from maintenance.records.names import find_machine
from maintenance.shop import driver_reports
from maintenance.shop.forms.failure import FailureForm
from maintenance.shop.models import DriverReport
from maintenance.shop.views.pages import show


@requires("records.add_event")
def take(request: HttpRequest, pk: int) -> HttpResponse:
    """One press makes the stop. Only where something stands against it does the breakdown form open, filled in."""
    with writing.batch():
        report = driver_reports.waiting().filter(pk=pk).first()
        if report is None or request.method != "POST":
            return redirect("shop:board") if report else _dealt_with(request, pk)
        from_board = "machine" not in request.POST
        form = FailureForm(_as_typed(report) if from_board else request.POST)
        if from_board and report.time_unsure:
            form.add_error("stopped_at", _("The clock of the driver's phone was changed. Check this time."))
        if stop := form.save():
            driver_reports.hand_over(report, stop)
            shown = f"{stop.machine} {moment_text(stop.stopped_at, stop.date_only)}"
            messages.success(request, _("Recorded: %(record)s.") % {"record": isolated(shown)})
            return redirect("shop:board")
    return show(request, "breakdown", {"form": form, "action": request.path})


@requires("records.change_event")
@require_POST
def add(request: HttpRequest, pk: int) -> HttpResponse:
    """To the stop in which its machine is down already."""
    try:
        with writing.batch():
            report = driver_reports.waiting().filter(pk=pk).first()
            if report is None:
                return _dealt_with(request, pk)
            if stop := Event.objects.filter(OPEN, machine=find_machine(report.machine_code)).first():
                driver_reports.add_to(report, stop)
                done = _("The report is added to the stop of %(machine)s.")
                messages.success(request, done % {"machine": isolated(stop.machine.code)})
            else:
                messages.error(request, _("That machine is no longer down."))
    except rules.Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("shop:board")


@requires("records.add_event")
@require_POST
def dismiss(request: HttpRequest, pk: int) -> HttpResponse:
    with writing.batch():
        report = driver_reports.waiting().filter(pk=pk).first()
        if report is None:
            return _dealt_with(request, pk)
        driver_reports.dismiss(report)
    done = _("The report about %(machine)s is dismissed.") % {"machine": isolated(report.machine_code)}
    undo = '{} <button class="action" form="moves" formaction="{}">{}</button>'
    messages.success(request, format_html(undo, done, reverse("shop:recall_report", args=[pk]), _("Undo")))
    return redirect("shop:board")


@requires("records.add_event")
@require_POST
def recall(request: HttpRequest, pk: int) -> HttpResponse:
    with writing.batch():
        report = DriverReport.objects.filter(pk=pk).first()
        if report is None:
            return _dealt_with(request, pk)
        report.dismissed_at = None
        report.save()
    return redirect("shop:board")


def _dealt_with(request: HttpRequest, pk: int) -> HttpResponse:
    if not Change.objects.filter(table=DriverReport._meta.label_lower, object_id=pk).exists():
        raise Http404
    messages.info(request, _("That report has been dealt with already."))
    return redirect("shop:board")


def _as_typed(report: DriverReport) -> QueryDict:
    typed = QueryDict(mutable=True)
    typed.update({"machine": report.machine_code, "note": report.note, "stopped_at": moment_text(report.at)})
    for name in ("meter_hours", "odometer_km"):
        if (value := getattr(report, name)) is not None:
            typed[name] = number_text(value)
    return typed
