"""Opens a backup, and refuses one that is damaged or that this version cannot read."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from django.core.management import CommandError
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext as _

from maintenance.config.database import PASSING_APP
from maintenance.operations.backups import archive

# What zipfile and json raise for bytes that are not what was written.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, LookupError, TypeError, ValueError)


@dataclass(frozen=True)
class Table:
    name: str
    columns: list[str]
    rows: int
    last_id: int | None


class Backup:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self._file = file
        manifest = json.loads(file.read(archive.MANIFEST))
        self.version, self.made_at = str(manifest["version"]), str(manifest["made_at"])
        if manifest["format"] > archive.FORMAT:
            raise self._too_new()
        self.migrations = {(app, name) for app, name in manifest["migrations"] if app != PASSING_APP}
        self.tables = {name: Table(name, **table) for name, table in manifest["tables"].items()}
        if not self.migrations or not self.tables:
            raise ValueError("it holds no tables")
        self.secret_key = file.read(archive.SECRET_KEY) if archive.SECRET_KEY in file.namelist() else None

    def rows(self, table: Table) -> Iterator[list[object]]:
        with self._file.open(archive.member(table.name)) as lines:
            yield from map(json.loads, lines)

    def check_tables(self) -> None:
        """Reading a member to its end also compares it with its checksum."""
        for table in self.tables.values():
            widths = [len(row) == len(table.columns) for row in self.rows(table)]
            if len(widths) != table.rows or not all(widths):
                raise ValueError(f"{table.name} is incomplete")

    def check_version(self) -> None:
        known = MigrationLoader(None).disk_migrations
        if self.migrations - known.keys() - {tuple(key) for each in known.values() for key in each.replaces}:
            raise self._too_new()

    def _too_new(self) -> CommandError:
        message = _("A newer version of Fleetcare (%(version)s) made this backup. Install that version to restore it.")
        return CommandError(message % {"version": self.version})


@contextmanager
def opened(path: Path) -> Iterator[Backup]:
    """The backup, once every byte of it has been read and found right."""
    with path.open("rb") as stream:
        try:
            backup = Backup(zipfile.ZipFile(stream))
            backup.check_tables()
        except _DAMAGE as error:
            message = _("%(path)s is damaged, or is not a Fleetcare backup. Nothing was changed.")
            raise CommandError(f"{message % {'path': path}} ({error})") from error
        backup.check_version()
        yield backup
