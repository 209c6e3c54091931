"""What to do this week: each analysis's actions by topic, and the services that are overdue."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from maintenance.briefing.items import Fitted, Item, named
from maintenance.localization.display import isolated
from maintenance.localization.templatetags.quantities import km, number
from maintenance.refits.analysis import analyses
from maintenance.shop import services

_MOST_A_FLEET = 3


@dataclass(frozen=True)
class Topic:
    title: str
    items: list[Item]
    nothing: str  # Said when there are no items.


def topics(fleets: Sequence[Fitted]) -> list[Topic]:
    items: dict[str, list[Item]] = defaultdict(list)
    for topic, item in _actions(fleets):
        if sum(other.fleet == item.fleet for other in items[topic]) < _MOST_A_FLEET:
            items[topic].append(item)
    overdue = [item for each in fleets for item in _services(each)]
    return [
        Topic(_("Capacity to change"), items["bays"], _("The reports show no reason to change the bays.")),
        Topic(_("Machines to watch"), items["machines"], _("No machine in service is shown to stand out.")),
        Topic(_("Services overdue"), overdue, _("No service plan is overdue.")),
        Topic(_("Parts to keep"), items["spares"], _("The reports show no part to add to the shelf.")),
    ]


def _actions(fleets: Sequence[Fitted]) -> Iterator[tuple[str, Item]]:
    """What holds for a whole workshop is said once."""
    said = set()
    for each, (key, analysis) in product(fleets, analyses().items()):
        fleet, report = each.fleet, each.report
        subject = key, fleet.workshop if analysis.per_workshop and fleet.workshop else fleet
        if analysis.actions and subject not in said and report and (section := report.section(analysis.result)):
            url = reverse(f"reports:{key}:tab", args=[fleet.code])
            for action in analysis.actions(section, report):
                said.add(subject)
                yield action.topic, Item(fleet, action.text, action.reason, url, action.link_text)


def _services(each: Fitted) -> Iterator[Item]:
    if overdue := [standing for standing in services.due(each.fleet) if standing.state == "overdue"]:
        worst, machines = overdue[0], list(dict.fromkeys(standing.machine.code for standing in overdue))
        reason = _("The most overdue is “%(plan)s” on %(machine)s, by %(hours)s h.")
        if worst.km_over and not worst.hours_over:
            reason = _("The most overdue is “%(plan)s” on %(machine)s, by %(distance)s.")
        elif not worst.hours_over:
            reason = _("The most overdue is “%(plan)s” on %(machine)s. Days late: %(days)s.")
        facts = {"plan": worst.plan, "machine": isolated(worst.machine.code), "distance": km(worst.km_over)}
        yield Item(
            each.fleet,
            _("Service %(machines)s.") % {"machines": named(machines)},
            reason % (facts | {"hours": number(worst.hours_over, 2), "days": number(-(worst.days_left or 0))}),
            f"{reverse('shop:services')}?{urlencode({'fleet': each.fleet.code})}",
            _("See the due list"),
        )
