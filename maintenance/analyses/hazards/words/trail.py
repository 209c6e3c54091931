"""The steps that led to the chosen model."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import JsonValue

from maintenance.analyses.hazards.result import ChoiceStep, Hazards
from maintenance.analyses.hazards.words.names import MODELS, covariate_name, level_name
from maintenance.localization.templatetags.quantities import number, p_value
from maintenance.reports.components import listed

_LEFT_OUT = {
    "constant": gettext_lazy("%(covariate)s: left out, because it never changes."),
    "too_few_values": gettext_lazy(
        "%(covariate)s: left out. It is known for %(failures)s failures, and needs %(needed)s."
    ),
    "only_around_failures": gettext_lazy(
        "%(covariate)s: left out. It is known at nearly every failure but not for %(percent)s%% of the hours, so "
        "there is nothing fair to compare. Record it on days without a failure too."
    ),
    "one_sided": gettext_lazy(
        "%(covariate)s: left out. Only %(failures)s failures came at a value other than %(value)s, in %(hours)s h: "
        "too few to measure an effect, though there may be one."
    ),
    "rare_levels": gettext_lazy(
        "%(covariate)s: left out. Only %(failures)s failures came with %(levels)s, in %(hours)s h: too few to measure "
        "an effect, though there may be one."
    ),
    "echoes_age": gettext_lazy("%(covariate)s: left out, because it only keeps step with the machines' age."),
    "collinear": gettext_lazy("%(covariate)s: left out, because it says the same as %(others)s."),
    "same_as_machine": gettext_lazy(
        "%(covariate)s: left out. With so few machines, it cannot be told apart from the machines themselves."
    ),
    "no_estimate": gettext_lazy("%(covariate)s: left out, because beside the others it has no finite estimate."),
    "too_many": gettext_lazy(
        "Left out as the weakest: %(covariates)s. Testing all together needs %(needed)s failures, and the records "
        "have %(failures)s."
    ),
    "levels_merged": gettext_lazy(
        "%(covariate)s: %(levels)s, with %(failures)s failures in %(hours)s h, counted under “%(into)s”."
    ),
}
_STEPS = _LEFT_OUT | {
    "only_first_intervals": gettext_lazy(
        "%(covariate)s: removed, because its effect rests on the hours before each machine's first failure."
    ),
    "screened": gettext_lazy("Covariates tested: %(covariates)s."),
    "proportional": gettext_lazy(
        "No effect clearly changes over time (lowest Schoenfeld p: %(p_value)s; limit: %(limit)s)."
    ),
    "proportionality_untested": gettext_lazy("Whether effects change over time could not be tested."),
    "time_dependent": gettext_lazy("%(covariate)s: its effect changes over time (Schoenfeld p: %(p_value)s)."),
    "time_term_no_better": gettext_lazy(
        "%(covariate)s: its effect may change over time (Schoenfeld p: %(p_value)s), but the records do not support a "
        "term for that."
    ),
    "not_significant": gettext_lazy("%(covariate)s: removed, with no clear effect (p: %(p_value)s)."),
    "not_significant_unasked": gettext_lazy(
        "%(covariate)s: removed (p: %(p_value)s). It is tried on every fleet, so it needs a p below 0.01."
    ),
    "shared_frailty": gettext_lazy(
        "A frailty for each machine: %(verdict)s (θ: %(theta)s; likelihood ratio: %(likelihood_ratio)s; "
        "p: %(p_value)s)."
    ),
    "unshared_frailty": gettext_lazy(
        "A new frailty after each repair: %(verdict)s (θ: %(theta)s; likelihood ratio: %(likelihood_ratio)s; "
        "p: %(p_value)s)."
    ),
    "chosen": gettext_lazy("Chosen: %(model)s, %(meaning)s."),
}


def steps(section: Hazards) -> list[str]:
    if section.time_scale == "age":
        first = _("Time is the machine's age, because the failure rate has a trend.")
    else:
        first = _("Time is the hours since the last repair.")
    told = [step for step in section.trail if step.code != "screened" or step.details["covariates"]]
    return [first, *(_sentence(section, step) for step in told)]


def left_out(section: Hazards) -> list[str]:
    """What screening did to the covariates that the user recorded."""
    return [_sentence(section, step) for step in section.trail if step.code in _LEFT_OUT and step.code != "echoes_age"]


def _sentence(section: Hazards, step: ChoiceStep) -> str:
    details = step.details

    def shown(key: str, value: JsonValue) -> str:
        names = [str(name) for name in value] if isinstance(value, list) else []
        match key:
            case "covariate":
                return covariate_name(section, str(value))
            case "covariates" | "others":
                return listed(covariate_name(section, name) for name in names)
            case "levels":
                return listed(level_name(section, str(details["covariate"]), level) for level in names)
            case "into":
                return level_name(section, str(details["covariate"]), str(value))
            case "p_value" | "limit":
                return p_value(value)
        return value if isinstance(value, str) else number(value)

    words = {key: shown(key, value) for key, value in details.items() if key != "significant"}
    words["verdict"] = _("significant") if details.get("significant") else _("not significant")
    return str(_STEPS[step.code]) % (words | {"meaning": MODELS[section.model]})
