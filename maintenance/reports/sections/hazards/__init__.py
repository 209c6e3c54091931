"""Which conditions go with more failures, and which machines fail more than their conditions explain."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.access import requires
from maintenance.localization.templatetags.quantities import number
from maintenance.reports.pieces import Tile, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.hazards import curves, effects, machines, trail
from maintenance.reports.sections.hazards.names import MODELS
from maintenance.reports.sections.hazards.what_if import WhatIfForm
from maintenance.reports.tabs import fleet_context

TITLE = _("Conditions")
TERMS = {
    "frailty": (_("Frailty"), _("How often a machine fails, as a multiple of what its recorded conditions explain.")),
    "hazard_ratio": (
        _("Hazard ratio"),
        _("What a condition multiplies the failure rate by, other things being equal."),
    ),
    "theta": ("θ", _("The variance of the frailties. At 0, machines differ only by their recorded conditions.")),
}
_ON_OVERVIEW = 3


@requires()
def tab(request: HttpRequest, code: str) -> HttpResponse:
    """The section, with the what-if form between its meaning and its details."""
    page = fleet_context(code, "hazards")
    section = (page["report"] or {}).get("hazards")
    if section and section["status"] == "ok":
        form = WhatIfForm(section, request.GET or None)
        page |= context(page["report"]) | {"section": section, "answer": form.figure(), "form": form}
    return render(request, "reports/hazards/tab.html", page)


urlpatterns = [path("", tab, name="tab")]


def overview(report: Report) -> dict[str, Any]:
    section = report["hazards"]
    sentences = effects.sentences(section)
    return {
        "sentences": sentences[:_ON_OVERVIEW],
        "no_effects": "" if sentences else _why_no_effects(section),
        "verdict": machines.verdict(section),
    }


def context(report: Report) -> dict[str, Any]:
    section = report["hazards"]
    reduced = len(section["full_model"]) > len(section["effects"])
    return overview(report) | {
        "sentences": effects.sentences(section),
        "left_out": trail.left_out(section),
        "forest": effects.forest(section),
        "theta_warning": machines.theta_warning(section),
        "frailties": machines.frailty_figure(section),
        "watch": machines.watch_table(section),
        "tiles": _tiles(section),
        "steps": trail.steps(section),
        "coefficients": effects.coefficients(section, "effects", gettext("Coefficients of the chosen model")),
        "full_model": reduced and effects.coefficients(section, "full_model", gettext("With every covariate")),
        "candidates": trail.candidates_table(section),
        "proportionality": trail.proportionality_table(section),
        "power_laws": trail.power_law_table(section),
        "curves": curves.model_curves(section),
        "check_plots": curves.check_plots(section),
        "unavailable": [
            part
            for name in ("frailties", "cox", "power_laws", "candidates", "curves", "diagnostics")
            if (part := section[name]) and part["status"] != "ok"
        ],
    }


def findings(report: Report) -> list[str]:
    section = report["hazards"]
    said = ["{change} — {effect} {note}".format(**sentence).strip() for sentence in effects.sentences(section)]
    said.append(
        gettext("These are associations in the records, not proof of cause.") if said else _why_no_effects(section)
    )
    return [*said, machines.verdict(section)]


def _why_no_effects(section: Report) -> str:
    if any(not facts["built_in"] for facts in section["covariates"].values()):
        return gettext("None of the recorded conditions shows a clear link with failures so far.")
    return gettext(
        "No conditions are recorded. Record weather, road, load or shift to learn which go with more failures."
    )


def _tiles(section: Report) -> list[Tile]:
    def between(interval: list[float] | None) -> str:
        if not interval:
            return ""
        return gettext("Likely between %(low)s and %(high)s") % {
            "low": number(interval[0]),
            "high": number(interval[1]),
        }

    counts = gettext("Machines: %(machines)s; rows at risk: %(rows)s")
    return [
        Tile(gettext("Model"), section["model"], str(MODELS[section["model"]])),
        Tile(term("theta"), number(section["theta"]), between(section["theta_interval"])),
        Tile(gettext("Baseline shape"), number(section["shape"]), between(section["shape_interval"])),
        Tile(
            gettext("Failures"),
            number(section["failures"]),
            counts % {"machines": number(section["machines"]), "rows": number(section["risk_rows"])},
        ),
    ]
