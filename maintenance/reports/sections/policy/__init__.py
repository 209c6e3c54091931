"""When to service, when to replace and what to stock."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from maintenance.refits.messages import reason_text
from maintenance.reports.sections import Report
from maintenance.reports.sections.policy import replacement, service, spares
from maintenance.reports.tabs import tab_route

TITLE = _("Policies")
TERMS = {
    "cost_exponent": (_("Cost growth"), _("Above 1, each operating hour costs more in repairs as the machine ages.")),
    "failures_used": (
        _("Failures used"),
        _("Failures whose hours since the subsystem was last renewed are known. A machine's first is left out."),
    ),
    "run_to_failure": (_("Run to failure"), _("Repair it when it fails: renewing it earlier would not pay.")),
    "spares": (_("To stock"), _("Enough for the failures of 19 seasons in 20, at one spare for each failure.")),
    "wear_out": (_("Wear-out (shape)"), _("Above 1, a part grows likelier to fail the longer it has run.")),
}
urlpatterns = [tab_route("policy")]

_PARTS = (
    (_("Spares to stock"), "spares", spares),
    (_("Service intervals"), "service_intervals", service),
    (_("Replacement ages"), "replacement", replacement),
)


def context(report: Report) -> dict[str, Any]:
    shown = []
    for title, key, module in _PARTS:
        part = report["policy"][key]
        worded = {"sentence": module.sentence(part), "table": module.table(part)} if part["status"] == "ok" else {}
        shown.append({"title": title, "result": part} | worded)
    return {"parts": shown}


def findings(report: Report) -> list[str]:
    said: list[str] = []
    for _title, key, module in _PARTS:
        part = report["policy"][key]
        said += module.findings(part) if part["status"] == "ok" else [reason_text(part)]
    return said
