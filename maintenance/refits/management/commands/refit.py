import logging
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from maintenance.config.database import prepare
from maintenance.refits.management.arguments import add_fleet_arguments, chosen_day, chosen_fleets
from maintenance.refits.running import refit_now

logger = logging.getLogger(__name__)


class Command(BaseCommand):
    help = "Refits fleets in the foreground: all of them, or those of --company and --fleet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_fleet_arguments(parser, company_required=False)

    def handle(self, *args: Any, **options: Any) -> None:
        as_of = chosen_day(options)
        prepare()
        fleets = chosen_fleets(options)
        if not fleets:
            self.stdout.write(_("There is no fleet to refit."))
        failed = []
        for fleet in fleets:
            name = f"{fleet.company.code}/{fleet.code}"
            try:
                refit_now(fleet, as_of)
            except Exception:  # One fleet must not keep the others from their reports.
                logger.exception("The refit of fleet %s failed", name)
                failed.append(name)
            else:
                self.stdout.write(_("Refitted %(fleet)s.") % {"fleet": name})
        if failed:
            raise CommandError(_("These fleets could not be refitted: %(fleets)s.") % {"fleets": ", ".join(failed)})
