"""Turns a stored report into HTML. Nothing here reads the database."""

from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from maintenance.refits.messages import assumption_text
from maintenance.reports import sections
from maintenance.reports.kpis import kpi_context
from maintenance.reports.sections import Report
from maintenance.reports.summary import headline


def section_html(name: str, report: Report, *, whole: bool = False, standalone: bool = False) -> SafeString:
    """All of one analysis, or why there is none."""
    return _partial(name, "section", "context", report, whole=whole, standalone=standalone)


def overview_parts(report: Report) -> list[dict[str, Any]]:
    """What each analysis puts on the fleet's first page."""
    return [
        {"name": name, "title": section.TITLE, "html": _partial(name, "overview", "overview", report)}
        for name, section in sections.installed().items()
        if name in report and hasattr(section, "overview")
    ]


def assumptions(report: Report) -> list[str]:
    return [assumption_text(stated) for stated in report.get("assumptions", ())]


def whole_report(report: Report, *, standalone: bool = False) -> dict[str, Any]:
    """For reports/whole_report.html. A report made from a table of intervals has no KPIs and no recommendation."""
    return {
        "report": report,
        "headline": headline(report) if "capacity" in report else "",
        "kpis": kpi_context(report["kpis"]) if report.get("kpis") else None,
        "assumptions": assumptions(report),
        "parts": [
            {"title": section.TITLE, "html": section_html(name, report, whole=True, standalone=standalone)}
            for name, section in sections.installed().items()
            if name in report
        ],
    }


def _partial(name: str, template: str, function: str, report: Report, **flags: bool) -> SafeString:
    section = report[name]
    if section["status"] != "ok":
        return render_to_string("reports/pieces/unavailable.html", {"section": section})
    context = getattr(sections.installed()[name], function)(report)
    shared = {"report": report, "section": section, **flags}
    return render_to_string(f"reports/{name}/{template}.html", shared | context)
