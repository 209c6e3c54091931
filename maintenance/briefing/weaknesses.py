"""What weakens the answers, each with a link to where it is put right."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.briefing.items import Fitted, Item, named
from maintenance.records.membership import fleet_now, state_now
from maintenance.records.models import Assignment, Event, Fleet
from maintenance.records.models.stops import OPEN
from maintenance.refits.analysis import Place
from maintenance.refits.messages import all_caveats, assumption_text
from maintenance.refits.stale_meters import STALE_DAYS, stale_meters

_LONG_OPEN_DAYS = 14


def weaknesses(fleets: Sequence[Fitted]) -> list[Item]:
    long_open = _long_open([each.fleet for each in fleets])
    return [item for each in fleets for item in _of_fleet(each, long_open[each.fleet.pk])]


def _of_fleet(each: Fitted, long_open: list[str]) -> Iterator[Item]:
    reasons = defaultdict(list)
    if stale := stale_meters(each.fleet):
        text = _("These meters have not been read for over %(days)s days, so their hours are a guess: %(machines)s.")
        reasons["meters"].append(text % {"days": STALE_DAYS, "machines": named(stale)})
    if long_open:
        text = _("These machines have a repair that has been open for over %(days)s days: %(machines)s.")
        reasons["open"].append(text % {"days": _LONG_OPEN_DAYS, "machines": named(long_open)})
    places = {code: place for caveats in all_caveats() for code, place in caveats.fixed_in.items()}
    for stated in each.report.assumptions if each.report else ():
        if place := places.get(stated.code):
            reasons[place].append(assumption_text(stated))
    for place, (text, url, link_text) in _fixes(each.fleet).items():
        if place in reasons:
            yield Item(each.fleet, text, " ".join(reasons[place]), url, link_text)


def _fixes(fleet: Fleet) -> dict[Place, tuple[str, str, str]]:
    stops = f"{reverse('admin:records_event_changelist')}?machine__fleet__id__exact={fleet.pk}"
    settings = reverse("admin:records_fleet_change", args=[fleet.pk])
    workshop = reverse("admin:records_workshop_change", args=[fleet.workshop_id]) if fleet.workshop_id else settings
    return {
        "open": (_("Repairs are left open."), f"{stops}&state=open", _("Close them")),
        "meters": (
            _("Meter readings are missing."),
            f"{reverse('shop:meters')}?{urlencode({'fleet': fleet.code})}",
            _("Enter readings"),
        ),
        "repairs": (_("Repair times or costs are missing."), f"{stops}&kind__exact=failure", _("Complete the repairs")),
        "fleet": (_("The working time is assumed."), settings, _("Confirm it")),
        "workshop": (_("The workshop's hours are assumed."), workshop, _("Confirm them")),
        "machines": (
            _("When machines joined or left is assumed."),
            f"{reverse('admin:records_machine_changelist')}?fleet__id__exact={fleet.pk}",
            _("Enter the dates"),
        ),
    }


def _long_open(fleets: Sequence[Fleet]) -> defaultdict[int, list[str]]:
    before = timezone.now() - timedelta(days=_LONG_OPEN_DAYS)
    stops = Event.objects.filter(OPEN, stopped_at__lt=before, machine__retired_on=None)
    stops = stops.annotate(fleet=fleet_now("machine"), state=state_now("machine"))
    stops = stops.filter(fleet__in=[fleet.pk for fleet in fleets], state=Assignment.State.WORKING)
    found = defaultdict(list)
    for fleet, machine in stops.order_by("machine__code").values_list("fleet", "machine__code").distinct():
        found[fleet].append(machine)
    return found
