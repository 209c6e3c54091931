"""The recommendation in words."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from maintenance.analyses.capacity.result import Capacity, FleetInWorkshop, MonthOption, Staffing, WorkshopCapacity
from maintenance.analyses.capacity.words.levers import rough_money, shelf_advice
from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.days import month_name
from maintenance.localization.templatetags.quantities import about, number, percent
from maintenance.refits.types import Assumption
from maintenance.reports.components import listed

AnyPlan = Capacity | WorkshopCapacity
_MOST_RUNS_NAMED = 3
_FEWEST_CASES = 4


def headline(plan: AnyPlan, assumptions: Sequence[Assumption], *, caution: bool = True) -> str:
    """A replay that disagrees comes first, unless the page has just said so."""
    doubt = [_("Treat this with caution: the simulation does not match last year's records.")]
    shelf = shelf_advice(plan) if isinstance(plan, Capacity) else ""
    if shelf and not plan.unseen_bays and all(month.bays == plan.current_bays for month in plan.months):
        sentences = [_("Do not add a bay."), shelf]
    else:
        sentences = [advice(plan), *grounds(plan, assumptions), shelf]
    return " ".join(filter(None, [*(doubt if caution and plan.doubted else []), *sentences]))


def grounds(plan: AnyPlan, assumptions: Sequence[Assumption]) -> list[str]:
    """What the advice saves, and how sure it is. A range of bays promises no saving."""
    return [
        sentence for sentence in ("" if plan.unseen_bays else _saving(plan), sureness(plan, assumptions)) if sentence
    ]


def advice(capacity: Staffing) -> str:
    bays = [month.bays for month in capacity.months]
    most, fewest = max(bays), min(bays)
    peak = _runs(capacity.months, most)
    values = {"bays": number(most), "fewest": number(fewest), "months": listed(peak)}
    if capacity.unseen_bays:
        values["low"], values["high"] = map(number, capacity.unseen_bays)
        busiest = _("Staff %(low)s to %(high)s bays in the busiest months.")
        sentence = _("Staff %(low)s to %(high)s bays.") if most == fewest else busiest
    elif most == fewest == capacity.current_bays:
        sentence = ngettext("Keep today's %(bays)s bay.", "Keep today's %(bays)s bays.", most)
    elif most == fewest:
        sentence = ngettext("Staff %(bays)s bay all year.", "Staff %(bays)s bays all year.", most)
    elif len(peak) > _MOST_RUNS_NAMED:
        sentence = _("Staff %(bays)s bays in the busiest months, and down to %(fewest)s in the others.")
    elif len(set(bays)) == 2:
        sentence = _("Staff %(bays)s bays in %(months)s and %(fewest)s otherwise.")
    else:
        values["next"] = number(sorted(set(bays))[-2])
        sentence = _("Staff %(bays)s bays in %(months)s and %(fewest)s to %(next)s otherwise.")
    return sentence % values


def sureness(plan: AnyPlan, assumptions: Sequence[Assumption]) -> str:
    """How sure the advice is, and what it cannot do."""
    return " ".join(
        [_roughness(assumptions) or (_why_a_range(plan) if plan.unseen_bays else _odds(plan)), *_limits(plan)]
    )


def _why_a_range(plan: AnyPlan) -> str:
    if plan.repair_basis == "downtime":
        sentence = _("It takes %(bays)s only if all the downtime is work. Record repair hours to narrow this.")
    else:
        sentence = _(
            "The records do not show how long each job held a bay, and %(bays)s is the best estimate. Record holds and "
            "field repairs to narrow this."
        )
    return sentence % {"bays": number(plan.peak_bays)}


def _odds(capacity: Staffing) -> str:
    share = capacity.best_share
    values = {"bays": number(capacity.peak_bays), "cases": in_ten(share)}
    values["fewest"], values["most"] = map(number, capacity.plausible_bays)
    if round(10 * share) >= _FEWEST_CASES or capacity.plausible_bays[0] == capacity.plausible_bays[1]:
        return _("%(bays)s is best in %(cases)s of 10 plausible cases.") % values
    return _("%(bays)s is a compromise: plausible cases call for %(fewest)s to %(most)s.") % values


def in_ten(share: float) -> str:
    return number(min(round(10 * share), 9 + (share == 1)))


def _roughness(assumptions: Sequence[Assumption]) -> str:
    """The plausible cases are drawn from the repairs on record, so a handful of those would make them look sure."""
    for stated in assumptions:
        if stated.code == "few_timed_repairs" and isinstance(more := stated.details["more"], int):
            return ngettext(
                "This is only a rough guide until %(more)s more repair is recorded with its length.",
                "This is only a rough guide until %(more)s more repairs are recorded with their length.",
                more,
            ) % {"more": number(more)}
    return ""


def _limits(plan: AnyPlan) -> Iterator[str]:
    if plan.recommended_bays != plan.peak_bays and not plan.unseen_bays:
        yield _("If the number cannot change during the year, staff %(bays)s.") % {
            "bays": number(plan.recommended_bays)
        }
    for fleet in plan.fleets if isinstance(plan, WorkshopCapacity) else [plan]:
        if fleet.requirement_met is False:
            unmet = _("No number of bays keeps %(required)s of the machines up %(confidence)s of the time.")
            unmet %= {"required": number(fleet.machines_required), "confidence": percent(plan.confidence)}
            yield of_fleet(fleet, unmet)


def of_fleet(fleet: Capacity | FleetInWorkshop, sentence: str) -> str:
    """On a workshop's page, a sentence about one fleet names it."""
    return f"{own_direction(fleet.fleet)}: {sentence}" if isinstance(fleet, FleetInWorkshop) else sentence


def reason(capacity: Staffing) -> str:
    """Why one number is marked as recommended, also in repairs a shift."""
    unmet = capacity.requirement_met is False and capacity.rule.endswith("meeting_requirement")
    why = {
        "for_others": _(
            "For the whole year, %(bays)s is the number chosen for the fleets whose requirement can be met."
        ),
        "cheapest_meeting_requirement": _(
            "For the whole year, %(bays)s is the cheapest number of bays that keeps the required machines up "
            "%(confidence)s of the time in the busiest month."
        ),
        "fewest_meeting_requirement": _(
            "For the whole year, %(bays)s is the smallest number of bays that keeps the required machines up "
            "%(confidence)s of the time in the busiest month."
        ),
        "cheapest": _("For the whole year, %(bays)s is the number at which bays and downtime together cost the least."),
        "short_wait": _(
            "For the whole year, %(bays)s is the smallest number at which a machine hardly waits for a bay."
        ),
    }["for_others" if unmet else capacity.rule] % {
        "confidence": percent(capacity.confidence),
        "bays": number(capacity.recommended_bays),
    }
    rate = {"repairs": number(capacity.repairs_per_shift, 2)}
    return " ".join((why, _("That is a capacity of %(repairs)s repairs in an 8-hour shift.") % rate))


def _saving(capacity: Staffing) -> str:
    saving, today = capacity.saving, capacity.current_bays
    if today == 0:
        return _("Today the workshop has none.")
    if not saving or all(month.bays == today for month in capacity.months):
        return ""
    hours, cost = round(saving.machine_hours), saving.cost
    values = {"today": number(today), "hours": about(abs(hours)), "bay_hours": about(saving.bay_hours)}
    values["cost"] = rough_money(abs(cost or 0))
    if hours > 0 and not cost:
        sentence = _("Against today's %(today)s, that saves about %(hours)s machine-hours a year.")
    elif hours > 0 and cost and cost > 0:
        sentence = _(
            "Against today's %(today)s, that saves about %(hours)s machine-hours a year, and %(cost)s in cost."
        )
    elif hours > 0:
        sentence = _(
            "Against today's %(today)s, that saves about %(hours)s machine-hours a year, and costs %(cost)s more."
        )
    elif saving.bay_hours <= 0:
        return ""
    elif hours == 0 and cost and cost > 0:
        sentence = _("Against today's %(today)s, that costs about %(cost)s less a year, with no more downtime.")
    elif hours == 0:
        sentence = _(
            "Against today's %(today)s, that frees about %(bay_hours)s bay-hours a year, with no more downtime."
        )
    elif cost and cost > 0:
        sentence = _(
            "Against today's %(today)s, that costs about %(cost)s less a year, even with %(hours)s more machine-hours "
            "of downtime."
        )
    else:
        sentence = _(
            "Against today's %(today)s, that frees about %(bay_hours)s bay-hours a year, for %(hours)s more "
            "machine-hours of downtime."
        )
    return sentence % values


def _runs(months: Sequence[MonthOption], bays: int) -> list[str]:
    """The stretches of months with that many bays. The twelve are a ring, so a stretch may pass their end."""
    chosen = [month.bays == bays for month in months]
    runs = []
    for first in (index for index, here in enumerate(chosen) if here and not chosen[index - 1]):
        length = (chosen * 2).index(False, first) - first
        names = {"first": month_name(months[first].start)}
        names["last"] = month_name(months[(first + length - 1) % len(months)].start)
        runs.append(names["first"] if length == 1 else _("%(first)s–%(last)s") % names)
    return runs
