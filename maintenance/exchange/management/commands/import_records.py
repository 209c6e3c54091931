import json
from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from maintenance.config import database
from maintenance.exchange.arguments import add_import_arguments, options_from, progress_bar, refusal_text
from maintenance.exchange.importing import import_path
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.uploads.steps import record_command


class Command(BaseCommand):
    help = "Import an events file, a folder of tables or a workbook: all of it, or nothing."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, metavar="PATH")
        parser.add_argument("--company", required=True, metavar="CODE", help="created if it is new")
        parser.add_argument("--dry-run", action="store_true", help="check and count, but save nothing")
        parser.add_argument("--json", action="store_true", help="print the summary, or the problems, as JSON")
        add_import_arguments(parser)

    def handle(self, *args: Any, **parsed: Any) -> None:
        database.prepare()
        try:
            with progress_bar() as progress:
                summary = import_path(
                    parsed["path"],
                    parsed["company"],
                    options_from(parsed),
                    dry_run=parsed["dry_run"],
                    progress=progress,
                    on_storing=partial(record_command, Path(parsed["path"]).resolve().name),
                )
        except ImportRefused as refusal:
            if parsed["json"]:
                self.stdout.write(json.dumps(refusal.as_json(), indent=2))
            raise CommandError(refusal_text(refusal, self, parsed)) from None
        self.stdout.write(json.dumps(summary.as_json(), indent=2) if parsed["json"] else "\n".join(summary.lines()))
