"""What else than bays would help."""

from django.utils.translation import gettext as _

from maintenance.analyses.capacity.result import Capacity, Lever
from maintenance.localization.templatetags.quantities import about, number, percent


def best_lever(capacity: Capacity) -> str:
    best, *others = capacity.levers.rows
    if best.machine_hours_saved < 1:
        return _("None of these changes would save as much as one machine-hour a year.")
    sentence = _("%(lever)s buys the most: about %(hours)s machine-hours a year.") % _lever_words(best)
    if best.lever == "spare" and others and others[0].machine_hours_saved >= 1:
        runner_up = _("That leaves out its price. %(lever)s comes next, with about %(hours)s.")
        return f"{sentence} {runner_up % _lever_words(others[0])}"
    return sentence


def _lever_words(lever: Lever) -> dict[str, str]:
    return {"lever": lever_name(lever), "hours": about(round(lever.machine_hours_saved))}


def lever_name(lever: Lever) -> str:
    return {
        "bay": _("One more bay"),
        "hours": _("Opening %(amount)s h longer each day"),
        "days": _("Opening one more day a week"),
        "spare": _("A spare machine"),
        "faster": _("Cutting repair time by %(share)s"),
    }[lever.lever] % {"amount": number(lever.amount), "share": percent(lever.amount)}
