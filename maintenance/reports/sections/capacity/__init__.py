"""How many bays to staff."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from maintenance.reports.sections import Report
from maintenance.reports.sections.capacity.tables import options_table, textbook_table
from maintenance.reports.sections.capacity.wording import headline, remedies
from maintenance.reports.tabs import tab_route

__all__ = ["TERMS", "TITLE", "context", "headline", "overview", "urlpatterns"]

TITLE = _("Capacity")
TERMS = {
    "machines_down": (_("Machines down"), _("How many machines are waiting or in repair, on average in working time.")),
    "required_up": (_("Enough machines up"), _("The share of working time in which the required machines are up.")),
}
urlpatterns = [tab_route("capacity")]


def overview(report: Report) -> dict[str, Any]:
    return {"options": options_table(report["capacity"]), "remedies": remedies(report["capacity"])}


def context(report: Report) -> dict[str, Any]:
    return overview(report) | {"headline": headline(report), "textbook": textbook_table(report["capacity"])}
