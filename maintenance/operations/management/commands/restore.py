from pathlib import Path

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from maintenance.operations.backups.reading import opened
from maintenance.operations.backups.restoring import restore
from maintenance.operations.serving import presence


class Command(BaseCommand):
    help = _("Replace the whole installation with a backup. What it replaces is backed up first.")
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--check", action="store_true", help=_("Only check that the file is whole and readable."))

    def handle(self, *, file: Path, check: bool, **options: object) -> None:
        with opened(file.expanduser()) as backup:
            facts = {"made_at": backup.made_at, "rows": f"{sum(table.rows for table in backup.tables.values()):,}"}
            if check:
                self.stdout.write(_("The backup of %(made_at)s is whole. Rows: %(rows)s") % facts)
                return
            if presence.is_serving():
                raise CommandError(_("Fleetcare is serving from this data folder. Stop it first."))
            if kept := restore(backup):
                self.stdout.write(_("What was here before is kept in %(path)s") % {"path": kept})
        self.stdout.write(_("Restored the backup of %(made_at)s. Rows: %(rows)s") % facts)
