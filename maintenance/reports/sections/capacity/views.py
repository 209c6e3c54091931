"""The tab, and the page that answers its what-if form."""

from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from maintenance.accounts.access import requires
from maintenance.records.models import Stale
from maintenance.records.rules import Refused
from maintenance.refits import workshop_what_if
from maintenance.reports.sections import Report
from maintenance.reports.sections.capacity import figures, notes, tables, wording
from maintenance.reports.sections.capacity.forms import WhatIfForm
from maintenance.reports.tabs import fleet_context

_TO_SAVE = ["records.change_fleet", "records.change_workshop", "records.add_workshop"]


@requires()
def tab(request: HttpRequest, code: str) -> HttpResponse:
    context = fleet_context(code, "capacity")
    if settings := workshop_what_if.settings_of(context["report"]):
        context["form"] = WhatIfForm(initial=_typeable(settings))
    return render(request, "reports/capacity/tab.html", context)


@requires()
def what_if(request: HttpRequest, code: str) -> HttpResponse:
    """GET answers the question. Only a POST saves."""
    context = fleet_context(code, "capacity")
    fleet, report = context["fleet"], context["report"]
    may_save, saving = request.user.has_perms(_TO_SAVE), request.method == "POST"
    if saving and not may_save:
        raise PermissionDenied
    if not (settings := workshop_what_if.settings_of(report)):
        return redirect("reports:capacity:tab", fleet.code)
    form = context["form"] = WhatIfForm(request.POST if saving else request.GET or _typeable(settings))
    if form.is_valid():
        changes = form.changes(settings)
        try:
            if saving:
                saved = workshop_what_if.save(fleet, changes)
                text = (
                    _("Saved. The report follows after the next refit.") if saved else _("There was nothing to save.")
                )
                messages.success(request, text)
                return redirect("reports:capacity:tab", fleet.code)
            context |= _shown(report, workshop_what_if.what_if(report, changes))
            context["savable"] = may_save and [(name, form[name].data) for name in changes if name != "machines"]
        except workshop_what_if.Declined as declined:
            form.add_error(None, str(declined))
        except Refused as refused:
            form.add_error(None, [problem.message for problem in refused.problems])
        except Stale:
            form.add_error(None, _("Someone else has just changed these settings. Nothing was saved; try again."))
    return render(request, "reports/capacity/what_if.html", context)


def _typeable(settings: dict[str, Any]) -> dict[str, Any]:
    """A workshop may have 0 bays, but that cannot be tried."""
    known = {name: value for name, value in settings.items() if value is not None and (value or name != "bays")}
    return {name: f"{Decimal(str(value)).normalize():f}" for name, value in known.items()}


def _shown(report: Report, answer: Report) -> dict[str, Any]:
    stored = report["capacity"]
    today = next((option for option in stored["options"] if option["bays"] == stored["current_bays"]), None)
    capacity = {**stored, **answer}
    advice = wording.advice({"capacity": capacity | {"current_bays": None}})
    return {
        "headline": f"{advice} {wording.sureness({**report, 'capacity': capacity})}",
        "warnings": notes.warnings({"capacity": capacity}),
        "reason": wording.reason(capacity),
        "explanations": notes.explanations(capacity),
        "comparison": tables.comparison_table(today, answer["option"]),
        "options": tables.options_table(capacity, _("tried")),
        "curve": figures.cost_curve(capacity | {"current_bays": None}),
        "months": figures.by_month(capacity | {"current_bays": None}),
    }
