"""How many bays to staff."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext_lazy as _

from maintenance.reports.sections import Report
from maintenance.reports.sections.capacity import figures, tables, views
from maintenance.reports.sections.capacity.notes import explanations, warnings
from maintenance.reports.sections.capacity.wording import advice, headline, reason

__all__ = ["TERMS", "TITLE", "advice", "context", "findings", "headline", "overview", "urlpatterns", "warnings"]

TITLE = _("Capacity")
TERMS = {
    "machines_down": (_("Machines down"), _("How many machines are waiting or in repair, on average in working time.")),
    "required_up": (
        _("Enough machines up"),
        _("The share of working time in which the required machines are up, in the busiest month."),
    ),
    "bay_use": (_("Bay use"), _("The share of open hours in which a bay has a machine in it.")),
    "bay_wait": (_("Wait for a bay (h)"), _("The open hours that a failed machine waits because every bay is taken.")),
    "mm1": ("M/M/1", _("The textbook queue: one bay, with failures and repair times that are purely random.")),
    "mm1_pooled": (
        _("M/M/1, all bays as one"),
        _("The same, with one bay that works as fast as all of them together."),
    ),
    "mmc": ("M/M/c", _("The textbook queue with several bays.")),
    "finite_source": ("M/M/c/N/N", _("Several bays, and a fleet in which a machine that is down cannot fail.")),
    "repairs_per_shift": (_("Repairs a shift"), _("How many repairs the bays can finish in 8 open hours.")),
}
urlpatterns = [path("", views.tab, name="tab"), path("what-if/", views.what_if, name="what_if")]


def overview(report: Report) -> dict[str, Any]:
    capacity = report["capacity"]
    return {
        "warnings": warnings(report),
        "reason": reason(capacity),
        "explanations": explanations(capacity),
        "options": tables.options_table(capacity),
    }


def context(report: Report) -> dict[str, Any]:
    capacity = report["capacity"]
    return overview(report) | {
        "headline": headline(report, caution=False),
        "curve": figures.cost_curve(capacity),
        "months": figures.by_month(capacity),
        "levers": tables.levers_table(capacity),
        "best_lever": tables.best_lever(capacity),
        "replay": figures.replay(capacity),
        "textbook": tables.textbook_table(capacity),
    }


def findings(report: Report) -> list[str]:
    capacity, replay = report["capacity"], figures.replay(report["capacity"])
    agreed = replay.sentence if replay and capacity["replay"]["agrees"] else ""
    return [*warnings(report), reason(capacity), *explanations(capacity), agreed, tables.best_lever(capacity)]
