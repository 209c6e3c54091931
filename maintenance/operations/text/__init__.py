"""Reports for the terminal. A section is a module here, named as its key, with `lines(report)`."""

import json
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from datetime import datetime
from importlib import import_module
from importlib.util import find_spec

from django.utils.translation import gettext as _

from maintenance.localization.display import moment_text
from maintenance.operations.text import kpis
from maintenance.operations.text.layout import heading, paragraph
from maintenance.refits.messages import assumption_text, reason_text
from maintenance.reports.sections import Report, installed
from maintenance.reports.summary import headline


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
        yield from kpis.lines(report["kpis"])
    for name, pages in installed().items():
        if name not in report:
            continue
        if report[name]["status"] != "ok":
            yield from heading(pages.TITLE) + paragraph(reason_text(report[name]))
        elif find_spec(f"{__name__}.{name}"):
            yield from import_module(f"{__name__}.{name}").lines(report)
    if report["assumptions"]:
        yield from heading(_("What was assumed"))
        for assumption in report["assumptions"]:
            yield from paragraph(assumption_text(assumption), bullet="- ")
