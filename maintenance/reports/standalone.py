"""Reports as one HTML file that needs no server, database or internet."""

import base64
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from datetime import datetime

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe

from maintenance.accounts.scoping import company_in_scope
from maintenance.config import chart_library, static_files
from maintenance.refits.report import Report
from maintenance.reports.rendering import whole_report


def render_html(reports: Sequence[Report], names: Mapping[str, str] | None = None) -> str:
    """In the active language. Inside `scope(company)` it has the company's name, calendar and currency.

    A fleet is headed by its code, unless `names` has a name for it.
    """
    titles = [(names or {}).get(report.fleet, report.fleet) for report in reports]
    bodies = list(map(_body, reports, titles))
    plotly = [chart_library.NAME] if any('class="chart"' in body for body in bodies) else []
    return render_to_string(
        "reports/standalone.html",
        {
            "title": ", ".join(titles),
            "bodies": bodies,
            "icon": base64.b64encode(_static("reports/icon.svg").encode()).decode(),
            "styles": [_static(f"reports/{name}.css") for name in ("theme", "components", "page")],
            "print_style": _static("reports/print.css"),
            "scripts": [_static(name) for name in (*plotly, "reports/site.js", "reports/charts.js")],
        },
    )


def _body(report: Report, title: str) -> SafeString:
    with _clock_of(report):
        context = whole_report(report, standalone=True) | {"fleet": title, "company": company_in_scope()}
        return render_to_string("reports/whole_report.html", context)


def _clock_of(report: Report) -> AbstractContextManager[None]:
    """With no company to say what local time is, the report's own offset does."""
    if company_in_scope() or not report.as_of:
        return nullcontext()
    return timezone.override(datetime.fromisoformat(report.as_of).tzinfo)


def _static(name: str) -> SafeString:
    return mark_safe(static_files.text(name).replace("</script", r"<\/script"))
