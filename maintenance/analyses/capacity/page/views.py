"""The tab, the page that answers its what-if form, and the whole workshop's page."""

from decimal import Decimal

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from maintenance.accounts.access import requires
from maintenance.analyses.capacity import what_if as workshop_what_if
from maintenance.analyses.capacity.models import StoredPlan
from maintenance.analyses.capacity.page import figures, plan_variables, tables
from maintenance.analyses.capacity.page.forms import WhatIfForm
from maintenance.analyses.capacity.result import Capacity, WorkshopPlan
from maintenance.analyses.capacity.what_if import Declined, Settings, Tried, settings_of
from maintenance.analyses.capacity.words.advice import advice, reason, sureness
from maintenance.analyses.capacity.words.notes import explanations, warnings
from maintenance.localization.display import local_digits
from maintenance.localization.text import fold
from maintenance.records.changing_hours import DATED, Undatable
from maintenance.records.hours_forms import FromWhenForm
from maintenance.records.models import Fleet, Stale, Workshop
from maintenance.records.rules import Refused
from maintenance.refits import results
from maintenance.refits.analysis import Variables
from maintenance.refits.messages import assumption_text
from maintenance.refits.report import Report
from maintenance.refits.types import Refusal
from maintenance.reports.tabs import FLEET, FleetPage

_NOT_REPLAYED = Refusal(status="not_enough_data", reason="downtime_not_recorded")
_TO_SAVE = ["records.change_fleet", "records.change_workshop", "records.add_workshop"]


@requires()
def tab(request: HttpRequest, code: str) -> HttpResponse:
    page = FleetPage(request, code, Capacity.key)
    stored = page.section(Capacity)
    typed = _typeable(settings_of(stored)) if stored else {}
    form = WhatIfForm(initial={name: local_digits(value) for name, value in typed.items()}) if stored else None
    return page.render("analyses/capacity/tab.html", form=form)


@requires()
def what_if(request: HttpRequest, code: str) -> HttpResponse:
    """GET answers the question. Only a POST saves."""
    page = FleetPage(request, code, Capacity.key)
    may_save, saving = request.user.has_perms(_TO_SAVE), request.method == "POST"
    if saving and not may_save:
        raise PermissionDenied
    if not (page.report and (stored := page.section(Capacity))):
        return redirect("reports:capacity:tab", page.fleet.code)
    settings, shown = settings_of(stored), {}
    form = WhatIfForm(request.POST if saving else request.GET or _typeable(settings))
    when = FromWhenForm(request.POST if saving else None)
    if form.is_valid():
        changes = form.changes(settings)
        try:
            if saving and when.is_valid():
                since, always = when.cleaned_data["changed_from"], when.cleaned_data["always_so"]
                saved = workshop_what_if.save(page.fleet, changes, since, always=always)
                text = (
                    _("Saved. The report follows after the next refit.") if saved else _("There was nothing to save.")
                )
                messages.success(request, text)
                return redirect("reports:capacity:tab", page.fleet.code)
            shown = _shown(stored, workshop_what_if.what_if(stored, changes), page.report)
            shown["savable"] = may_save and [
                (name, form[name].data) for name in changes if name not in ("machines", "repair_hours")
            ]
            shown["when"] = when if DATED.keys() & changes.keys() else None
        except (Declined, Undatable) as declined:
            form.add_error(None, str(declined))
        except Refused as refused:
            form.add_error(None, [problem.message for problem in refused.problems])
        except Stale:
            form.add_error(None, _("Someone else has just changed these settings. Nothing was saved; try again."))
    return page.render("analyses/capacity/what_if.html", form=form, section=stored, **shown)


@requires()
def whole_workshop(request: HttpRequest, code: str) -> HttpResponse:
    workshop = get_object_or_404(Workshop.objects, key=fold(code))
    fleets = Fleet.objects.filter(workshop=workshop)
    stored = StoredPlan.current(workshop.pk) if fleets else None
    plan = WorkshopPlan.whole_of(stored.plan) if stored else None
    shown: Variables = {"workshop": workshop, "fleets": fleets, "stored": stored, "plan": plan}
    shown["pending"] = any(results.status(fleet).pending for fleet in fleets[:1])
    if plan:
        shown |= plan_variables(plan, plan.assumptions)
        shown |= {"by_fleet": tables.fleets_table(plan), "textbook": tables.textbook_table(plan.textbook)}
        shown |= {"assumptions": list(map(assumption_text, plan.assumptions))}
    return render(request, "analyses/capacity/workshop.html", shown)


def _typeable(settings: Settings) -> dict[str, str]:
    """A workshop may have 0 bays, but that cannot be tried."""
    known = {name: value for name, value in settings if value is not None and (value or name != "bays")}
    return {name: f"{Decimal(str(value)).normalize():f}" for name, value in known.items()}


def _shown(stored: Capacity, tried: Tried, report: Report) -> Variables:
    capacity = stored.model_copy(update=dict(tried.staffing))
    if tried.settings.repair_hours != settings_of(stored).repair_hours and stored.repair_basis != "repair_time":
        # What was said of counting downtime as work no longer holds.
        capacity = capacity.model_copy(update={"repair_basis": "repair_time", "replay": _NOT_REPLAYED})
    unmarked = capacity.model_copy(update={"current_bays": None})
    return {
        "headline": f"{advice(unmarked)} {sureness(capacity, report.assumptions)}",
        "warnings": warnings(capacity),
        "reason": reason(capacity),
        "explanations": explanations(capacity),
        "comparison": tables.comparison_table(stored.option(stored.current_bays), tried.option),
        "options": tables.options_table(capacity, _("tried")),
        "curve": figures.cost_curve(unmarked),
        "months": figures.by_month(unmarked),
    }


urlpatterns = [
    path(f"{FLEET}capacity/", tab, name="tab"),
    path(f"{FLEET}capacity/what-if/", what_if, name="what_if"),
    path("workshops/<record_code:code>/", whole_workshop, name="workshop"),
]
