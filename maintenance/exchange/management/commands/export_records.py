from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company
from maintenance.config import database, disk
from maintenance.exchange.exporting import FolderInUse, export_folder


class Command(BaseCommand):
    help = "Write a company's records as CSV files that import_records reads back whole."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, metavar="FOLDER")
        parser.add_argument("--company", required=True, metavar="CODE")
        parser.add_argument("--overwrite", action="store_true", help="replace files that are not this company's export")

    def handle(self, *args: Any, **parsed: Any) -> None:
        database.prepare()
        folder = Path(parsed["folder"])
        company = Company.find(parsed["company"])
        if company is None:
            raise CommandError(_("There is no company “%(code)s”.") % {"code": parsed["company"]})
        try:
            counts = export_folder(folder, company, overwrite=parsed["overwrite"])
        except FolderInUse as refusal:
            raise CommandError(str(refusal)) from None
        except OSError as error:
            message = _("The export could not be written to %(folder)s: %(reason)s. No file there was replaced.")
            reason = _("the disk is full") if disk.is_full(error) else error.strerror
            raise CommandError(message % {"folder": folder, "reason": reason}) from None
        for name, count in counts.items():
            self.stdout.write(f"{folder / name}.csv: {count}")
