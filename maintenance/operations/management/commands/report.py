from datetime import date
from typing import Any

from django.core.management import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from maintenance.accounts.scoping import scope
from maintenance.config.database import prepare
from maintenance.localization.arguments import add_language_argument, chosen_language
from maintenance.operations import text
from maintenance.records.models import Fleet
from maintenance.refits import results
from maintenance.refits.management.arguments import add_fleet_arguments, chosen_day, chosen_fleets, find_company
from maintenance.refits.running import refit_now
from maintenance.refits.types import Json


class Command(BaseCommand):
    help = _("Print a company's last reports.")

    def add_arguments(self, parser: CommandParser) -> None:
        add_fleet_arguments(parser, company_required=True)
        text.add_json_argument(parser)
        add_language_argument(parser)

    def handle(self, **options: Any) -> None:
        with chosen_language(options):
            self._print(options)

    def _print(self, options: dict[str, Any]) -> None:
        as_of = chosen_day(options)
        prepare()
        with scope(find_company(options["company"])):
            reports = [self._report(fleet, as_of) for fleet in chosen_fleets(options)]
            self.stdout.write(text.render(reports, as_json=options["json"]) or _("This company has no fleet yet."))

    def _report(self, fleet: Fleet, as_of: date | None) -> Json:
        # Nothing keeps a past day's report up to date when records are corrected, so it is always made afresh.
        refit = results.latest(fleet) if as_of is None else None
        if refit is None:
            refit = refit_now(fleet, as_of)
        elif results.status(fleet).pending:
            warning = _("Fleet %(fleet)s is waiting for a refit. “fleetcare refit” brings its report up to date.")
            self.stderr.write(warning % {"fleet": fleet.code}, style_func=str)
        return refit.result
