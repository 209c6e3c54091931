"""How long repairs take, in sentences."""

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result.samples import RepairTimes
from maintenance.analyses.reliability.words.fit import SIGNIFICANCE
from maintenance.analyses.reliability.words.names import model_name
from maintenance.localization.templatetags.quantities import number
from maintenance.refits.report import Report


def findings(found: RepairTimes, report: Report) -> list[str]:
    hours = {"mean": number(found.mean_hours), "median": number(found.median_hours), "most": number(found.p90_hours)}
    typical = _("A repair takes %(mean)s h on average. Half take up to %(median)s h, and nine in ten up to %(most)s h.")
    fitted = _("The distribution that fits best: %(model)s.") % {"model": model_name(found.model)}
    if (chance := found.candidates[0].ks.p_value) is not None and chance < SIGNIFICANCE:
        fitted += " " + _("The times depart from it, so read its curves as approximate.")
    return [typical % hours, fitted]
