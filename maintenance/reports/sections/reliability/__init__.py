"""How long machines run between failures."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from maintenance.reports.sections import Report
from maintenance.reports.sections.reliability.curve import curve_figure
from maintenance.reports.sections.reliability.fits import candidates_table, parameters_table
from maintenance.reports.tabs import tab_route

TITLE = _("Reliability")
TERMS = {
    "aicc": (_("AICc"), _("How well a model fits, with a penalty for each parameter. Lower is better.")),
    "scale": (_("Scale (h)"), _("The operating hours by which 63 of 100 machines have failed again.")),
    "shape": (_("Shape"), _("Above 1, failures grow likelier with the hours since a repair; below 1, less likely.")),
}
urlpatterns = [tab_route("reliability")]


def overview(report: Report) -> dict[str, Any]:
    return {"curve": curve_figure(report["reliability"])}


def context(report: Report) -> dict[str, Any]:
    section = report["reliability"]
    return overview(report) | {"parameters": parameters_table(section), "candidates": candidates_table(section)}
