"""A doubt in plain sentences, in the active language."""

from django.utils.translation import gettext as _

from maintenance.localization.display import isolated
from maintenance.localization.templatetags.days import moment_or_day
from maintenance.localization.templatetags.quantities import fixed, hours, number
from maintenance.refits.doubts.result import Doubt


def sentence(doubt: Doubt) -> str:
    return f"{question(doubt)} {consequence(doubt)}"


def question(doubt: Doubt) -> str:
    """Which record, what is odd about it, and the slip that would explain it."""
    text = f"{_oddity(doubt)} {_slip(doubt)}"
    if doubt.machine is None:
        return text
    names = {"machine": isolated(doubt.machine), "time": isolated(moment_or_day(doubt.stopped_at, doubt.date_only))}
    if doubt.reference:
        names["time"] += f" ({isolated(doubt.reference)})"
    return _("%(machine)s, %(time)s: %(doubt)s") % (names | {"doubt": text})


def consequence(doubt: Doubt) -> str:
    """What is done about it meanwhile, and what would change if it is right."""
    if doubt.code == "still_open":
        return _("The machine counts as down until its return is entered.")
    if doubt.code == "stop_date":
        meanwhile = _("The stop counts in the totals, but in no month and no forecast.")
    elif doubt.records > 1:
        meanwhile = _("They are taken as not filled in.")
    else:
        meanwhile = _("This value is left out for now.")
    if (effect := doubt.if_right) is None or effect.now in (None, effect.then):
        return meanwhile
    change = {
        "mean_downtime_hours": _("If it is right, mean downtime goes from %(now)s to %(then)s."),
        "mttr_hours": _("If it is right, the mean repair time goes from %(now)s to %(then)s."),
        "job_hours": _("If it is right, the mean of services and other stops goes from %(now)s to %(then)s."),
        "cost": _("If it is right, the recorded cost goes from %(now)s to %(then)s."),
        "observed_days": _("If it is right, the records cover %(then)s days instead of %(now)s."),
        "meter_hours": _("If it is right, the meter stands at %(then)s instead of %(now)s."),
    }[effect.figure]
    whole = effect.figure in ("cost", "observed_days", "meter_hours")
    now, then = (fixed(value, 0) if whole else hours(value) for value in (effect.now, effect.then))
    return f"{meanwhile} {change % {'now': now, 'then': then}}"


def _oddity(doubt: Doubt) -> str:
    text = {
        "stop_date": _("This stop is %(value)s days away from the fleet's other records."),
        "downtime": _("The machine was down for %(value)s h, where %(usual)s h is usual."),
        "repair_hours": _("The repair took %(value)s h, where %(usual)s h is usual."),
        "cost": _("The cost is %(value)s, where %(usual)s is usual."),
        "meter": _("The meter reads %(value)s h, where about %(usual)s h was expected."),
        "unfilled_repair_hours": _("The repair hours are %(value)s on %(records)s stops."),
        "unfilled_cost": _("The cost is %(value)s on %(records)s stops."),
        "unfilled_meter": _("The meter reads %(value)s on %(records)s stops."),
        "still_open": _("This stop is still open, but a later job on the machine is finished."),
    }[doubt.code]
    value = fixed(doubt.value, 0) if doubt.value >= 100 or doubt.code == "stop_date" else number(doubt.value)
    return text % {"value": value, "usual": number(doubt.usual), "records": fixed(doubt.records, 0)}


def _slip(doubt: Doubt) -> str:
    return {
        "year": _("Is the year mistyped?"),
        "month": _("Is the month mistyped?"),
        "day_and_month": _("Are day and month swapped?"),
        "digit": _("Is there a digit too many?"),
        "minutes": _("Were minutes typed as hours?"),
        "placeholder": _("Does that mean “not known”?"),
        "left_open": _("Is the machine still down?"),
    }[doubt.slip]
