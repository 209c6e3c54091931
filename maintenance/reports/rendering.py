"""Turns a stored report into HTML. Nothing here reads the database."""

from collections.abc import Callable

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from maintenance.refits.analysis import Analysis, S, Variables, with_table_parts
from maintenance.refits.doubts.words import sentence
from maintenance.refits.messages import assumption_text
from maintenance.refits.report import Report
from maintenance.reports.kpis import key_figures, table_figures
from maintenance.reports.summary import headline


def section_html(key: str, report: Report, *, whole: bool = False, standalone: bool = False) -> SafeString:
    """All of one analysis, or why there is none."""
    analysis = next(each for each in with_table_parts() if each.key == key)
    return _partial(analysis, "section", analysis.page, report, whole=whole, standalone=standalone)


def overview_parts(report: Report) -> list[Variables]:
    """What each analysis puts on the fleet's first page."""
    return [
        {"title": each.title, "html": _partial(each, "overview", each.overview, report)}
        for each in report.analyses
        if each.overview
    ]


def assumptions(report: Report) -> list[str]:
    return [assumption_text(stated) for stated in report.assumptions]


def doubts(report: Report) -> list[str]:
    return [sentence(doubt) for doubt in report.doubts]


def whole_report(report: Report, *, standalone: bool = False) -> Variables:
    """For reports/whole_report.html. A report made from a table without dates has no recommendation."""
    return {
        "report": report,
        "headline": "" if report.source else headline(report),
        "kpis": report.kpis and (table_figures if report.source else key_figures)(report.kpis),
        "doubts": doubts(report),
        "assumptions": assumptions(report),
        "parts": [
            {"title": each.title, "html": section_html(each.key, report, whole=True, standalone=standalone)}
            for each in report.analyses
        ],
    }


def _partial(
    analysis: Analysis[S], template: str, variables: Callable[[S, Report], Variables], report: Report, **flags: bool
) -> SafeString:
    if not (section := report.section(analysis.result)):
        return render_to_string("reports/components/unavailable.html", {"section": section})
    shared = {"report": report, "section": section, **flags}
    return render_to_string(f"analyses/{analysis.key}/{template}.html", shared | variables(section, report))
