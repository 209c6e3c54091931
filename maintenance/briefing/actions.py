"""Capacity to change, machines to watch, services overdue and spares to order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.briefing.items import MOST_NAMED, Fitted, Item, named
from maintenance.localization.display import isolated
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import about, number, percent
from maintenance.reports.pieces import listed
from maintenance.reports.sections import capacity
from maintenance.reports.sections.policy import replacement, spares
from maintenance.shop import services

_MOST_A_FLEET = 3
_ORDER_AHEAD = timedelta(days=92)
# How many times the chance of the fleet's middle machine makes one worth watching.
_RISKIER = 1.5


@dataclass(frozen=True)
class Topic:
    title: str
    items: list[Item]
    nothing: str  # Said when there are no items.


def topics(fleets: Sequence[Fitted]) -> list[Topic]:
    return [
        Topic(_("Capacity to change"), list(_capacity(fleets)), _("The reports show no reason to change the bays.")),
        Topic(
            _("Machines to watch"),
            [item for each in fleets for item in list(_machines(each))[:_MOST_A_FLEET]],
            _("No machine stands out from its fleet."),
        ),
        Topic(
            _("Services overdue"),
            [item for each in fleets for item in _services(each)],
            _("No service plan is overdue."),
        ),
        Topic(
            _("Spares to order"),
            [item for each in fleets for item in _spares(each)],
            _("No fleet has a forecast of spares for the next three months."),
        ),
    ]


def _capacity(fleets: Sequence[Fitted]) -> Iterator[Item]:
    """Fleets that share a workshop get one answer, so it is said once."""
    said = set()
    for each in fleets:
        section = each.part("capacity")
        planned = {month["bays"] for month in section.get("months", ()) if month["working"]}
        # Where today's bays are not set, there is at least the one.
        today = 1 if section.get("current_bays") is None else section["current_bays"]
        if planned - {today} and each.fleet.workshop_id not in said:
            said |= {each.fleet.workshop_id} - {None}
            advice = capacity.advice(each.report)
            reason = [capacity.headline(each.report).removeprefix(advice).strip(), *capacity.warnings(each.report)]
            yield Item(each.fleet, advice, " ".join(reason), each.tab("capacity"), _("See the options"))


def _machines(each: Fitted) -> Iterator[Item]:
    evidence = each.tab("hazards"), _("See the evidence")
    watched = each.part("hazards", "watch_list")
    in_service = {row["machine"] for row in watched.get("rows", ())}
    frailties = each.part("hazards", "frailties").get("rows", ())
    worse = [row for row in frailties if row["stands_out"] == "worse" and row["machine"] in in_service]
    for row in worse:
        text = _("Inspect %(machine)s.") % {"machine": isolated(row["machine"])}
        reason = _("It fails %(share)s more than its conditions explain.") % {"share": percent(row["frailty"] - 1)}
        yield Item(each.fleet, text, reason, *evidence)

    if running := [row for row in watched.get("rows", ()) if not row["down"]]:
        # Over a horizon in which every machine fails, none stands out.
        usual = [median(chances) for chances in zip(*(row["chances"] for row in running), strict=True)]
        place = max((place for place, chance in enumerate(usual) if chance <= 0.5), default=0)
        for row in running:
            if row["chances"][place] > _RISKIER * usual[place] and all(row["machine"] != w["machine"] for w in worse):
                reason = _("Its chance of failing within %(hours)s h is %(chance)s, against %(usual)s for most.") % {
                    "hours": number(watched["horizons_hours"][place]),
                    "chance": percent(row["chances"][place]),
                    "usual": percent(usual[place]),
                }
                text = _("Keep an eye on %(machine)s.") % {"machine": isolated(row["machine"])}
                yield Item(each.fleet, text, reason, *evidence)

    if old := replacement.past_best_age(each.part("policy", "replacement")):
        text = _("Consider replacing %(machines)s.") % {"machines": listed(old, MOST_NAMED)}
        yield Item(each.fleet, text, str(replacement.PAST_BEST_AGE), each.tab("policy"), _("See the evidence"))


def _services(each: Fitted) -> Iterator[Item]:
    if overdue := [standing for standing in services.due(each.fleet) if standing.state == "overdue"]:
        worst, machines = overdue[0], list(dict.fromkeys(standing.machine.code for standing in overdue))
        reason = _("The most overdue is “%(plan)s” on %(machine)s, by %(hours)s h.")
        if not worst.hours_over:
            reason = _("The most overdue is “%(plan)s” on %(machine)s. Days late: %(days)s.")
        facts = {"plan": worst.plan, "machine": isolated(worst.machine.code)}
        yield Item(
            each.fleet,
            _("Service %(machines)s.") % {"machines": named(machines)},
            reason % (facts | {"hours": number(worst.hours_over, 2), "days": number(-(worst.days_left or 0))}),
            f"{reverse('shop:services')}?{urlencode({'fleet': each.fleet.code})}",
            _("See the due list"),
        )


def _spares(each: Fitted) -> Iterator[Item]:
    part, today = each.part("policy", "spares"), timezone.localdate()
    stock = spares.to_stock(part) if part else []
    if (
        stock
        and part["last_month"] >= today.isoformat()
        and date.fromisoformat(part["first_month"]) <= today + _ORDER_AHEAD
    ):
        reason = _("About %(failures)s failures are forecast from %(first)s to %(last)s. This covers 19 seasons in 20.")
        span = {"first": month(part["first_month"]), "last": month(part["last_month"])}
        yield Item(
            each.fleet,
            _("Have spares for: %(spares)s.") % {"spares": listed(stock, MOST_NAMED)},
            reason % (span | {"failures": about(part["expected_failures"])}),
            each.tab("policy"),
            _("See all spares"),
        )
