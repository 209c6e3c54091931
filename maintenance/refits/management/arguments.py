"""The options that name a company, a fleet and a day, for every command that takes them."""

from argparse import ArgumentParser
from datetime import date, datetime
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company
from maintenance.localization.dates import parse_moment
from maintenance.localization.text import fold
from maintenance.records.models import Fleet


def add_fleet_arguments(parser: ArgumentParser, *, company_required: bool) -> None:
    parser.add_argument("--company", metavar="CODE", required=company_required, help="the company's code")
    parser.add_argument("--fleet", metavar="CODE", help="only this fleet")
    add_as_of_argument(parser)


def add_as_of_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--as-of", metavar="DATE", help="use the records up to the end of this day")


def chosen_day(options: dict[str, Any]) -> date | None:
    if options["as_of"] is None:
        return None
    try:
        day = parse_moment(str(options["as_of"]))
    except ValueError as error:
        raise CommandError(f"--as-of: {error}") from None
    if isinstance(day, datetime):
        raise CommandError(_("--as-of takes a day without a time, like 2025-03-20."))
    return day


def find_company(code: str) -> Company:
    if company := Company.find(code):
        return company
    companies = list(Company.objects.order_by("code"))
    if not companies:
        raise CommandError(_("There is no company yet. Import records, or run “fleetcare serve” to create one."))
    raise CommandError(
        _("No company has the code “%(code)s”. The codes are: %(codes)s.")
        % {"code": code, "codes": ", ".join(company.code for company in companies)}
    )


def chosen_fleets(options: dict[str, Any]) -> list[Fleet]:
    fleets = Fleet.unscoped.select_related("company").order_by("company__code", "key")
    if options["company"] is not None:
        fleets = fleets.filter(company=find_company(options["company"]))
    if options["fleet"] is None:
        return list(fleets)
    if named := list(fleets.filter(key=fold(options["fleet"]))):
        return named
    raise CommandError(
        _("No fleet has the code “%(code)s”. The codes are: %(codes)s.")
        % {"code": options["fleet"], "codes": ", ".join(sorted({fleet.code for fleet in fleets})) or "—"}
    )
