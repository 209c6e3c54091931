"""The recommendation in words."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from maintenance.localization.templatetags.quantities import number, percent
from maintenance.reports.sections import Report


def headline(report: Report) -> str:
    capacity = report["capacity"]
    values = {"advice": _advice(capacity), "required": number(capacity.get("machines_required"))}
    values["confidence"] = percent(capacity.get("confidence"))
    if capacity.get("requirement_met") is False:
        sentence = _(
            "%(advice)s, though no number of bays keeps %(required)s of the machines up %(confidence)s of the time."
        )
    elif capacity["rule"] == "cheapest_meeting_requirement":
        sentence = _("%(advice)s: the cheapest way to keep %(required)s of the machines up %(confidence)s of the time.")
    elif capacity["rule"] == "fewest_meeting_requirement":
        sentence = _("%(advice)s: the fewest that keep %(required)s of the machines up %(confidence)s of the time.")
    elif capacity["rule"] == "cheapest":
        sentence = _("%(advice)s: bays and downtime together then cost the least.")
    else:
        sentence = _("%(advice)s: the fewest at which a machine hardly waits for a free bay.")
    return sentence % values


def _advice(capacity: Report) -> str:
    bays, today = capacity["recommended_bays"], capacity.get("current_bays")
    if today is None:
        advice = ngettext("Staff %(bays)s bay", "Staff %(bays)s bays", bays)
    elif today == bays:
        advice = ngettext("Keep today's %(bays)s bay", "Keep today's %(bays)s bays", bays)
    else:
        advice = ngettext(
            "Staff %(bays)s bay instead of today's %(today)s", "Staff %(bays)s bays instead of today's %(today)s", bays
        )
    return advice % {"bays": number(bays), "today": number(today)}


def remedies(capacity: Report) -> list[str]:
    """What would meet a requirement that bays alone cannot."""
    shortfall = capacity.get("shortfall")
    if not shortfall:
        return []
    sentences = [
        _("However many bays there are, the required machines are up at most %(share)s of the time.")
        % {"share": percent(shortfall["best_p_required_up"])}
    ]
    if spares := shortfall["spare_machines"]:
        sentence = ngettext(
            "With enough bays, %(count)s spare machine would meet the requirement.",
            "With enough bays, %(count)s spare machines would meet the requirement.",
            spares,
        )
        sentences.append(sentence % {"count": number(spares)})
    if open_hours := shortfall["shop_hours_per_day"]:
        sentence = _("With enough bays, opening the workshop %(hours)s hours a day would meet the requirement.")
        sentences.append(sentence % {"hours": number(open_hours)})
    return sentences
