"""The words for the section's codes."""

from typing import TypeGuard

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import DASH, p_value
from maintenance.reports.sections import Report


def ok(part: Report | None) -> TypeGuard[Report]:
    return part is not None and part.get("status") == "ok"


def no_spread(fit: Report) -> bool:
    """Only the exponential fits times that are all equal, and it gets no more than their mean right."""
    return fit["route"] == "renewal" and fit["weibull"].get("reason") == "no_spread"


def model_name(model: str) -> str:
    return {
        "exponential": _("Exponential"),
        "exponential_2p": _("Exponential, 2 parameters"),
        "normal": _("Normal distribution"),
        "lognormal": _("Lognormal"),
        "weibull": _("Weibull"),
        "weibull_3p": _("Weibull, 3 parameters"),
        "gamma": _("Gamma"),
        "power_law": _("Power-law process"),
        "branching_poisson": _("Branching Poisson process"),
    }[model]


def parameter_name(parameter: str) -> str:
    return {
        "shape": _("Shape"),
        "scale": _("Scale (h)"),
        "location": _("Failure-free time (h)"),
        "mean": _("Mean (h)"),
        "sd": _("Standard deviation (h)"),
        "mu": _("Mean of ln t"),
        "sigma": _("Standard deviation of ln t"),
        "background_rate": _("Background failures an hour"),
        "branching_ratio": _("Failures set off by each"),
        "decay_hours": _("Mean delay (h)"),
    }[parameter]


def stage_name(stage: str) -> str:
    return {"wear_out": _("Wear-out"), "early_failures": _("Early failures"), "undecided": _("No clear ageing")}[stage]


def pattern_name(fit: Report) -> str:
    """What a fit means, in two or three words."""
    if not ok(fit) or no_spread(fit):
        return DASH
    if fit["route"] == "branching_poisson":
        return _("Failures in bursts")
    if fit["route"] == "power_law" or fit["why"] == "trend_not_fitted":
        return _("Getting worse") if fit["tests"]["lewis_robinson"]["worsening"] else _("Getting better")
    return stage_name(fit["stage"])


def bootstrap_p(check: Report) -> str:
    """Where no simulated sample was as far off, the p-value is only a bound."""
    shown = p_value(check.get("p_value"))
    return _("at most %(number)s") % {"number": shown} if check.get("at_most") else shown
