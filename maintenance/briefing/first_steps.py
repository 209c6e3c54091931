"""The way from an empty company to its first report."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company, User
from maintenance.briefing.items import Fitted
from maintenance.records.models import Event, Machine


@dataclass(frozen=True)
class Step:
    title: str
    explanation: str
    done: bool
    links: list[tuple[str, str]]  # The text and address of those that the user may follow.


def first_steps(company: Company, user: User, fleets: Sequence[Fitted]) -> list[Step]:
    """Empty once a fleet has a report with failures in it."""
    if any(each.report and each.report.kpis and each.report.kpis.failures for each in fleets):
        return []
    fleet = fleets[0].fleet if fleets else None

    def link(text: str, permission: str, route: str, *arguments: object) -> list[tuple[str, str]]:
        return [(text, reverse(route, args=arguments))] if user.has_perm(permission) else []

    importing = link(_("Import a spreadsheet"), "exchange.add_upload", "exchange:uploads")
    add_fleet = link(_("Add a fleet"), "records.add_fleet", "admin:records_fleet_add")
    add_machine = link(_("Add a machine"), "records.add_machine", "admin:records_machine_add")
    has_machines = Machine.objects.exists()
    return [
        Step(
            _("Set the time zone and calendar"),
            _("Times are typed, imported and shown in them, so do this first."),
            bool(fleets or company.currency or company.time_zone != "UTC"),
            link(_("Company settings"), "accounts.change_company", "admin:accounts_company_change", company.pk),
        ),
        Step(
            _("Bring in your machines"),
            _("A spreadsheet of past failures creates the fleet and its machines. Or add a fleet, then each machine."),
            has_machines,
            importing + (add_machine if fleet else add_fleet),
        ),
        Step(
            _("Say when the fleet works"),
            _("Its hours a day and its season give the operating hours. Its workshop gives today's bays."),
            any(each.fleet.hours_per_day or each.fleet.schedules.exclude(shifts="").exists() for each in fleets),
            link(_("Fleet settings"), "records.change_fleet", "admin:records_fleet_change", fleet.pk) if fleet else [],
        ),
        Step(
            _("Record failures"),
            _("Each takes a few seconds on the shop board. The first one gives the first figures."),
            Event.objects.filter(kind=Event.Kind.FAILURE).exists(),
            link(_("Record a failure"), "records.add_event", "shop:breakdown") + importing if has_machines else [],
        ),
        Step(
            _("Read the first report"),
            _("It is made by itself, within a minute of the last change."),
            False,
            link(_("Open the report"), "records.view_fleet", "reports:fleet", fleet.code) if fleet else [],
        ),
    ]
