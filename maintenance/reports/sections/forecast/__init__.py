"""Failures in the months to come, and the failure rate against age."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext_lazy as _

from maintenance.reports.sections import Report
from maintenance.reports.sections.forecast import outlook, views
from maintenance.reports.sections.forecast.ageing import ageing_context
from maintenance.reports.sections.forecast.scorecard import scorecard_context

__all__ = ["TERMS", "TITLE", "context", "findings", "overview", "urlpatterns"]

TITLE = _("Forecast")
TERMS = {
    "range_80": (_("80% range"), _("Four months in five should fall inside this range.")),
    "range_95": (_("95% range"), _("Nineteen months in twenty should fall inside this range.")),
    "mase": ("MASE", _("The mean error, as a share of that made by repeating an earlier value. Lower is better.")),
    "rmse": ("RMSE", _("The root of the mean squared error, which weighs large errors most. Lower is better.")),
    "mape": ("MAPE", _("The mean error as a percentage of what happened, leaving out zeros. Lower is better.")),
}
urlpatterns = [path("", views.tab, name="tab"), path("plan/", views.plan, name="plan")]


def overview(report: Report) -> dict[str, Any]:
    return {"months": outlook.months_figure(report["forecast"])}


def context(report: Report) -> dict[str, Any]:
    section = report["forecast"]
    return overview(report) | {
        "tiles": outlook.tiles(section),
        "months_table": outlook.months_table(section),
        "method": outlook.method(section),
        "backtest": outlook.backtest_table(section),
        "scorecard": scorecard_context(section["scorecard"]),
        "ageing": ageing_context(section["ageing"]),
    }


def findings(report: Report) -> list[str]:
    section = report["forecast"]
    said = [outlook.summary(section), outlook.likely_total(section)]
    if ageing := ageing_context(section["ageing"]):
        said += [ageing["figure"].sentence if ageing["figure"] else "", ageing["ratio"]]
    return said
