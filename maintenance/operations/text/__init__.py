"""Reports for the terminal. Text has the findings and their main tables, and leaves the rest to pages and JSON."""

import json
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from datetime import datetime

from django.utils.translation import gettext as _

from maintenance.localization.display import moment_text
from maintenance.operations.text.layout import bullets, heading, inner_table, paragraph, table, tiles
from maintenance.refits.report import Report
from maintenance.refits.types import Json
from maintenance.reports.kpis import key_figures, table_figures
from maintenance.reports.rendering import assumptions, doubts
from maintenance.reports.summary import findings, headline


def add_json_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=_("Print JSON, with one object for each fleet."))


def render(reports: Sequence[Json], *, as_json: bool) -> str:
    """Text gives times in the zone and calendar of the company in scope."""
    if as_json:
        return json.dumps(reports, ensure_ascii=False, allow_nan=False, indent=2)
    return "\n\n\n".join("\n".join(_lines(Report.read(report))) for report in reports)


def _lines(report: Report) -> Iterator[str]:
    if report.as_of is None or report.kpis is None:
        yield _("%(fleet)s, from a table without dates") % {"fleet": report.fleet}
        yield from bullets(report.table.warnings if report.table else [])
        if report.kpis:
            kpis = table_figures(report.kpis)
            yield from heading(_("Key figures")) + tiles(kpis.tiles)
            yield from (line for shown in kpis.maintainability for line in inner_table(shown))
    else:
        as_of, kpis = moment_text(datetime.fromisoformat(report.as_of)), key_figures(report.kpis)
        yield _("Fleet %(fleet)s, as of %(time)s") % {"fleet": report.fleet, "time": as_of}
        yield headline(report)
        if doubted := doubts(report):
            yield from heading(_("Records to check")) + bullets(doubted)
        yield from heading(_("Key figures")) + paragraph(kpis.period) + tiles(kpis.tiles)
        if causes := kpis.causes:
            yield from table(causes.table) + paragraph(f"{causes.sentence} {causes.note}".strip())
    # The evidence for the recommendation comes first. Without any, the headline has said why.
    for each in report.analyses:
        if each.recommend and (section := report.section(each.result)):
            yield from table(each.recommend(section, report)[1]) + bullets(findings(each, report))
    for each in report.analyses:
        if not each.recommend:
            yield from heading(each.title) + bullets(findings(each, report))
            if each.tables and (section := report.section(each.result)):
                yield from (line for shown in each.tables(section, report) if shown for line in inner_table(shown))
    if assumed := assumptions(report):
        yield from heading(_("What was assumed")) + bullets(assumed)
