"""The words for the section's codes."""

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.result.fits import Fit
from maintenance.analyses.reliability.result.samples import Goodness
from maintenance.localization.templatetags.quantities import DASH, p_value
from maintenance.refits.types import Refusal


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


def pattern_name(fit: Fit | Refusal) -> str:
    """What a fit means, in two or three words."""
    if not fit or fit.no_spread:
        return DASH
    if fit.route == "branching_poisson":
        return _("Failures in bursts")
    if isinstance(fit, Reliability) and fit.ageing:
        return _("Getting worse") if fit.ageing == "worsening" else _("Getting better")
    if fit.worsening is not None:
        return _("Getting worse") if fit.worsening else _("Getting better")
    return stage_name(fit.stage)


def bootstrap_p(check: Goodness) -> str:
    """Where no simulated sample was as far off, the p-value is only a bound."""
    shown = p_value(check.p_value)
    return _("at most %(number)s") % {"number": shown} if check.at_most else shown
