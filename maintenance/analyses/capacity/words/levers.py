"""What else than bays would help, and whether it would pay."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from maintenance.analyses.capacity.result import Capacity, Lever, LeverRows
from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.quantities import about, number, percent
from maintenance.reports.components import listed, money

_MOST_PARTS_NAMED = 6


def rough_money(amount: float) -> str:
    return money(float(f"{amount:.2g}"))


def best_lever(capacity: Capacity) -> str:
    levers = capacity.levers
    if not (useful := [row for row in levers.rows if row.machine_hours_saved >= 1]):
        return _("None of these changes would save as much as one machine-hour a year.")
    best, unpriced = useful[0], [row for row in useful if row.net_saving is None]
    if best.net_saving is not None and best.net_saving > 0:
        pays = _("%(lever)s pays best: it saves about %(hours)s machine-hours a year, and %(net)s after its price.")
        rivals = [row for row in unpriced[:1] if (row.downtime_cost_saved or 0) > best.net_saving]
        sentences = [pays % (_words(best, levers) | {"net": rough_money(best.net_saving)})]
        return " ".join(sentences + [sentence for row in rivals for sentence in _unpriced(row, levers)])
    priced = any(row.net_saving is not None for row in levers.rows)
    sentences = [_("None of the changes that have a price would pay for itself.")] if priced else []
    if unpriced and priced:
        sentences += _unpriced(unpriced[0], levers)
    elif unpriced:
        sentences.append(_("%(lever)s buys the most: about %(hours)s machine-hours a year.") % _words(best, levers))
        sentences += _conditions(best, levers)
        if best.lever == "spare" and best.break_even_price is None and unpriced[1:]:
            runner_up = _("That leaves out its price. %(lever)s comes next, with about %(hours)s.")
            sentences.append(runner_up % _words(unpriced[1], levers))
    return " ".join(sentences)


def shelf_advice(capacity: Capacity) -> str:
    """Where keeping parts is the first thing to do, bays aside."""
    parts = capacity.levers.parts
    best = next((row for row in capacity.levers.rows if row.lever != "bay"), None)
    if not (parts and best and best.lever == "parts" and best.machine_hours_saved >= 1 and (best.net_saving or 0) >= 0):
        return ""
    if len(parts) > _MOST_PARTS_NAMED:
        keep = _("Keep %(count)s parts on the shelf, as listed under Policies.")
    else:
        keep = ngettext(
            "Keep %(count)s part on the shelf: %(parts)s.",
            "Keep these %(count)s parts on the shelf: %(parts)s.",
            len(parts),
        )
    names = {"count": number(len(parts)), "parts": listed([own_direction(part) for part in parts])}
    saves = _("That saves about %(hours)s machine-hours a year.") % _words(best, capacity.levers)
    return f"{keep % names} {saves}"


def _unpriced(lever: Lever, levers: LeverRows) -> list[str]:
    saves = _("%(lever)s would save about %(hours)s machine-hours a year.") % _words(lever, levers)
    return [saves, *_conditions(lever, levers)]


def _conditions(lever: Lever, levers: LeverRows) -> list[str]:
    sentences = (
        [_("It pays if it costs less than %(price)s.") % {"price": break_even(lever)}] if lever.break_even_price else []
    )
    if lever.lever == "parts" and not levers.parts:
        sentences.append(_("Record the parts that each repair uses, to see which to keep."))
    return sentences


def break_even(lever: Lever) -> str:
    unit = _("%(price)s a bay-hour") if lever.lever in ("bay", "hours", "days") else _("%(price)s a year")
    return unit % {"price": rough_money(lever.break_even_price or 0)}


def _words(lever: Lever, levers: LeverRows) -> dict[str, str]:
    return {"lever": lever_name(lever, levers), "hours": about(round(lever.machine_hours_saved))}


def lever_name(lever: Lever, levers: LeverRows) -> str:
    kept = ngettext("Keeping %(count)s part on the shelf", "Keeping %(count)s parts on the shelf", len(levers.parts))
    return {
        "bay": _("One more bay"),
        "hours": _("Opening %(amount)s h longer each day"),
        "days": _("Opening one more day a week"),
        "spare": _("A spare machine"),
        "faster": _("Cutting repair time by %(share)s"),
        "parts": kept if levers.parts else _("Never waiting for a part"),
    }[lever.lever] % {
        "amount": number(lever.amount),
        "share": percent(lever.amount),
        "count": number(len(levers.parts)),
    }
