import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.config.database import prepare
from maintenance.exchange import reading, undated
from maintenance.exchange.arguments import add_import_arguments, options_from, progress_bar, refusal_text
from maintenance.exchange.importing import import_for_analysis, import_sources
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.sources import Sources, open_sources
from maintenance.localization.arguments import add_language_argument, chosen_language
from maintenance.localization.display import latin_digits
from maintenance.operations import text, throwaway
from maintenance.records.models import Fleet
from maintenance.refits.management.arguments import add_as_of_argument, chosen_day
from maintenance.refits.report import Report, build_report, table_report
from maintenance.refits.types import Json
from maintenance.reports.standalone import render_html

_COMPANY_CODE = "analysis"


class Command(BaseCommand):
    """The `fleetcare` command gives this a throwaway data folder."""

    help = _("Report on a spreadsheet, with no set-up and nothing stored.")
    # The checks load every route, and with them the whole API, which this command never serves.
    _failed: list[str] = []
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "path",
            type=Path,
            nargs="?",
            metavar="PATH",
            help=_("A log, a table without dates, a folder of tables or a workbook."),
        )
        parser.add_argument(
            "--intervals", type=Path, metavar="FILE", help=_("In place of PATH: hours between failures, with no dates.")
        )
        text.add_json_argument(parser)
        parser.add_argument("--html", type=Path, metavar="FILE", help=_("Also write the reports as one HTML file."))
        add_language_argument(parser)
        add_as_of_argument(parser)
        add_import_arguments(parser)
        add = parser.add_argument_group(_("a table without dates")).add_argument
        add("--table", choices=list(undated.SHAPES), help=_("Its shape (default: recognised)."))
        add("--failed", action="append", metavar="LABEL", help=_("A value that means a failure; repeatable."))
        add("--since", choices=["machine", "subsystem"], help=_("Whose last failure each time runs from."))
        add("--ignore", action="append", metavar="HEADER", help=_("A column to leave out; repeatable."))

    def run_from_argv(self, argv: list[str]) -> None:
        """The other sections are still worth having, so they are printed before the command says that one failed."""
        super().run_from_argv(argv)
        if self._failed:
            message = _("These parts of the report ended with an error: %(sections)s. The messages above say why.")
            self.stderr.write(message % {"sections": ", ".join(self._failed)})
            sys.exit(1)

    def handle(self, **options: Any) -> None:
        with chosen_language(options):
            self._analyze(**options)

    def _analyze(self, *, path: Path | None, intervals: Path | None, html: Path | None, **options: Any) -> None:
        if (source := path or intervals) is None or (path and intervals):
            raise CommandError(_("Give either PATH or --intervals FILE."))
        if html is not None:
            _check_destination(html, source)
        try:
            stated = _options(options)
            # A log is opened once, and its sheets go on to the import.
            sources = None if intervals or stated.table else open_sources(source, stated)
            if sources is None or (source.is_file() and undated.lacks_dates(sources, stated)):
                self._publish([self._from_table(source, stated, options, bool(intervals))], html, options)
            else:
                self._from_records(source, sources, html, options)
        except ImportRefused as refusal:
            if options["json"]:
                self.stdout.write(json.dumps(refusal.as_json(), indent=2))
            raise CommandError(
                refusal_text(refusal, self, options | {"path": path, "intervals": intervals, "html": html})
            ) from None

    def _from_records(self, path: Path, sources: Sources, html: Path | None, options: dict[str, Any]) -> None:
        if options["failed"] or options["since"] or options["ignore"]:
            raise CommandError(
                _("--failed, --since and --ignore are for a table without dates. For a log, use --kind and --column.")
            )
        as_of = chosen_day(options)
        if throwaway.is_throwaway():
            throwaway.create_tables()
        else:
            prepare()
        with scope(self._import(path, sources, options)):
            reports = [build_report(fleet, as_of) for fleet in Fleet.objects.all()]
            if not reports:
                raise CommandError(_("%(path)s names no machine, so there is nothing to analyse.") % {"path": path})
            self._publish(reports, html, options)

    def _from_table(self, path: Path, stated: Options, options: dict[str, Any], intervals: bool) -> Json:
        if options["as_of"]:
            raise CommandError(_("--as-of needs dates, and this table has none."))
        table = undated.read_table(undated.open_table(path, stated), stated, "intervals" if intervals else None)
        said = [*table.notes, *(table.warnings if options["json"] else ())]
        self.stderr.write("\n".join(said) + "\n\n", style_func=str)
        return table_report(options["fleet"] or path.stem, table)

    def _publish(self, reports: list[Json], html: Path | None, options: dict[str, Any]) -> None:
        if html is not None:
            with latin_digits(False):
                html.write_text(render_html([Report.read(each) for each in reports]), encoding="utf-8")
            self.stderr.write(_("Wrote %(path)s") % {"path": html} + "\n\n", style_func=str)
        self.stdout.write(text.render(reports, as_json=options["json"]))
        sections = ((key, each) for report in reports for key, each in report.items() if isinstance(each, dict))
        self._failed = sorted({key for key, section in sections if section.get("status") == "failed"})

    def _import(self, path: Path, sources: Sources, options: dict[str, Any]) -> Company:
        with progress_bar() as progress:
            load = import_for_analysis if throwaway.is_throwaway() else import_sources
            summary = load(sources, _COMPANY_CODE, options_from(options), progress=progress)
        summary.notes += undated.doubts_of_dates(sources)
        summary.company_created = False  # It is thrown away, so it is no news.
        summary.doubts = []  # The report lists them.
        self.stderr.write("\n".join(summary.lines()) + "\n\n", style_func=str)
        company = Company.objects.get(code=summary.company)
        if company.name == _COMPANY_CODE:
            company.name = path.resolve().name
        return company


def _options(given: dict[str, Any]) -> Options:
    # call_command passes a keyword argument on as it is, and not in a list.
    failed, ignored = ([each] if isinstance(each, str) else each or [] for each in (given["failed"], given["ignore"]))
    return replace(options_from(given), table=given["table"], failed=failed, ignored=ignored, since=given["since"])


def _check_destination(html: Path, records: Path) -> None:
    """In `--html log.csv`, with the report's name forgotten, the log must not be overwritten."""
    if html.suffix.lower() in reading.SUFFIXES or html.resolve() == records.resolve():
        raise CommandError(_("--html would overwrite records. Give it a name such as report.html."))
    if html.is_dir() or not html.parent.is_dir():
        raise CommandError(_("--html needs the name of a file in a folder that exists."))
