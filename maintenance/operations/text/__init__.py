"""Reports for the terminal. Text has the findings, and leaves their evidence to the pages and to JSON."""

import json
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from datetime import datetime

from django.utils.translation import gettext as _

from maintenance.localization.display import moment_text
from maintenance.operations.text.layout import bullets, heading, paragraph, table, tiles
from maintenance.reports.kpis import kpi_context
from maintenance.reports.rendering import assumptions
from maintenance.reports.sections import Report, capacity, installed
from maintenance.reports.summary import findings, headline


def add_json_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=_("Print JSON, with one object for each fleet."))


def render(reports: Sequence[Report], *, as_json: bool) -> str:
    """Text gives times in the zone and calendar of the company in scope."""
    if as_json:
        return json.dumps(reports, ensure_ascii=False, allow_nan=False, indent=2)
    return "\n\n\n".join("\n".join(_lines(report)) for report in reports)


def _lines(report: Report) -> Iterator[str]:
    if report.get("source") == "intervals":
        yield _("%(fleet)s, from a table of hours between failures") % {"fleet": report["fleet"]}
    else:
        as_of = moment_text(datetime.fromisoformat(report["as_of"]))
        yield _("Fleet %(fleet)s, as of %(time)s") % {"fleet": report["fleet"], "time": as_of}
        yield headline(report)
        kpis = kpi_context(report["kpis"])
        yield from heading(_("Key figures")) + paragraph(kpis["period"]) + tiles(kpis["tiles"])
    # The options come first, as the evidence for the recommendation. Without them, the headline has said why.
    if "capacity" in report and report["capacity"]["status"] == "ok":
        yield from table(capacity.overview(report)["options"]) + bullets(findings("capacity", report))
    for name, pages in installed().items():
        if name in report and name != "capacity":
            yield from heading(pages.TITLE) + bullets(findings(name, report))
    if assumed := assumptions(report):
        yield from heading(_("What was assumed")) + bullets(assumed)
