from pathlib import Path

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils.translation import gettext as _

from maintenance.config import disk
from maintenance.operations.backups import archive, daily


class Command(BaseCommand):
    help = _("Write the whole installation to one file. People can go on working meanwhile.")
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        where = parser.add_mutually_exclusive_group(required=True)
        where.add_argument("file", nargs="?", type=Path, metavar="FILE")
        where.add_argument(
            "--daily", action="store_true", help=_("Write today's backup in the data folder, and delete the oldest.")
        )

    def handle(self, *, file: Path | None, **options: object) -> None:
        if not MigrationRecorder(connection).applied_migrations():
            raise CommandError(_("There is nothing to back up. Check FLEETCARE_DATA and DATABASE_URL."))
        try:
            if file is None:
                file = daily.make()
            else:
                archive.write(_writable(file))
        except OSError as error:
            message = _("No backup was written to %(path)s: %(reason)s. Earlier backups and the records are unchanged.")
            reason = _("the disk is full") if disk.is_full(error) else error.strerror
            raise CommandError(message % {"path": file or settings.DATA_FOLDER, "reason": reason}) from None
        self.stdout.write(_("Backed up to %(path)s") % {"path": file})


def _writable(file: Path) -> Path:
    path = file.expanduser().resolve()
    database = Path(connection.settings_dict["NAME"]).resolve()
    own = {settings.DATA_FOLDER / archive.SECRET_KEY, *(Path(f"{database}{end}") for end in ("", "-wal", "-shm"))}
    if path in own or (path.exists() and not path.is_file()):
        raise CommandError(_("%(path)s cannot be replaced by a backup. Name a new file.") % {"path": file})
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
