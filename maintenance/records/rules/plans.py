"""A service plan may include another of its fleet, and never itself."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from maintenance.localization.display import isolated
from maintenance.records.membership import fleets_ever
from maintenance.records.models import Record, ServicePlan
from maintenance.records.rules.problems import Problem


def check(records: Sequence[Record]) -> Iterator[Problem]:
    plans = [record for record in records if isinstance(record, ServicePlan)]
    for plan in (plan for plan in plans if plan.includes):
        stored = ServicePlan.objects.filter(fleet_id=plan.fleet_id).exclude(
            pk__in=[each.pk for each in plans if each.pk]
        )
        others = [*stored, *(each for each in plans if each.fleet == plan.fleet)]
        if not (included := plan.included_among(others)):
            message = _("This fleet has no service plan named “%(plan)s”.") % {"plan": plan.includes}
            yield Problem(plan, "includes", message)
        elif any(each is plan for each in included):
            yield Problem(plan, "includes", _("A plan cannot include itself, even by way of another."))


def check_machines(records: Sequence[Record]) -> Iterator[Problem]:
    for plan in (record for record in records if isinstance(record, ServicePlan)):
        if plan.machine and not fleets_ever([plan.machine.pk]).filter(pk=plan.fleet_id).exists():
            yield Problem(
                plan, "machine", _("%(machine)s is in another fleet.") % {"machine": isolated(plan.machine.code)}
            )
