"""What a manager should know before, and after, reading the recommendation."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from maintenance.analyses.capacity.result import Capacity, Replay, Staffing, WorkshopCapacity
from maintenance.analyses.capacity.words.advice import AnyPlan, of_fleet
from maintenance.localization.templatetags.quantities import about, number, percent


def warnings(capacity: AnyPlan) -> list[str]:
    """For above the recommendation."""
    fleets = capacity.fleets if isinstance(capacity, WorkshopCapacity) else [capacity]
    sentences = [of_fleet(each, _gap(each.replay)) for each in fleets if each.replay and not each.replay.agrees]
    if capacity.current_bays == 0:
        sentences.append(
            _(
                "The workshop is set to have no bays, so nothing could be repaired in it and there is no saving to "
                "show. If repairs are done elsewhere, the figures say what doing them here would take."
            )
        )
    return sentences + _overload(capacity)


def _gap(replay: Replay) -> str:
    gap = _(
        "The simulation does not match the records. With the bays of the time, it loses %(simulated)s machine-hours "
        "in the past year, and the records show %(recorded)s."
    )
    if replay.recorded_hours > replay.simulated_hours:
        cause = _(
            "Machines may be waiting for parts or transport, which more bays will not cure, or the workshop may "
            "have fewer bays or shorter hours than its settings say."
        )
    else:
        cause = _(
            "Some repairs may be done in the field or after hours, or the workshop may have more bays or longer "
            "hours than its settings say. Fewer bays than recommended may then be enough."
        )
    hours = {"simulated": about(replay.simulated_hours), "recorded": about(replay.recorded_hours)}
    return f"{gap % hours} {cause}"


def _overload(capacity: Staffing) -> list[str]:
    if not capacity.overloaded:
        return []
    sentence = _(
        "The workshop is overloaded: in the busiest month its bays are taken for %(share)s of their open hours, so "
        "machines queue and a backlog is slow to clear."
    )
    return [sentence % {"share": percent(capacity.peak_bay_use)}]


def explanations(capacity: AnyPlan) -> list[str]:
    sentences = _remedies(capacity) if isinstance(capacity, Capacity) else []
    if capacity.machines == 1 and not (isinstance(capacity, Capacity) and capacity.shared_with):
        sentences.append(
            _(
                "One machine never waits for a bay, so a second bay changes nothing. Only faster repairs, longer "
                "hours or a spare machine can cut its downtime."
            )
        )
    # Counting waits as work can only overstate the bays, and there are never fewer than one.
    overstated = capacity.repair_basis if capacity.peak_bays > 1 else None
    if overstated == "downtime":
        sentences.append(
            _(
                "Most jobs have only a stop and a return, so their waiting is counted as repair work. The downtime "
                "shown is then too high, and fewer bays may be enough."
            )
        )
    elif overstated == "downtime_less_waiting":
        sentences.append(
            _(
                "Most jobs have only a stop and a return, so their wait for a bay was worked out and taken off. Any "
                "wait for parts still counts as repair work, so fewer bays may be enough."
            )
        )
    if capacity.options[0].cost_per_year is None:
        sentences.append(_("Enter a bay cost and a downtime cost to see the cheapest number of bays."))
    fewest, most = capacity.plausible_bays
    if fewest < most and capacity.plausible_bays != capacity.unseen_bays:
        sentence = _(
            "The rates are estimates: across their plausible range, the best number is %(fewest)s to %(most)s."
        )
        sentences.append(sentence % {"fewest": number(fewest), "most": number(most)})
    return sentences


def _remedies(capacity: Capacity) -> list[str]:
    """What would meet a requirement that bays alone cannot."""
    shortfall = capacity.shortfall
    if not shortfall:
        return []
    if (capacity.machines_required or 0) > capacity.machines:
        sentences = [_("More machines are required than the fleet has.")]
    else:
        sentence = _("However many bays there are, the required machines are up at most %(share)s of the time.")
        sentences = [sentence % {"share": percent(shortfall.best_p_required_up)}]
    if spares := shortfall.spare_machines:
        sentence = ngettext(
            "With enough bays, %(count)s spare machine would meet the requirement.",
            "With enough bays, %(count)s spare machines would meet the requirement.",
            spares,
        )
        sentences.append(sentence % {"count": number(spares)})
    if open_hours := shortfall.shop_hours_per_day:
        sentence = _("With enough bays, opening the workshop %(hours)s hours a day would meet the requirement.")
        sentences.append(sentence % {"hours": number(open_hours)})
    else:
        sentences.append(_("Longer opening hours alone would not be enough."))
    return sentences


def replay_sentence(replay: Replay) -> str:
    totals = _(
        "The records show %(recorded_hours)s machine-hours lost. The simulation gives %(simulated_hours)s, and "
        "%(low)s to %(high)s in most years."
    ) % {name: about(value, 3) for name, value in replay}
    verdict = _("The two agree.") if replay.agrees else _("The two disagree.")
    return f"{totals} {verdict}"
