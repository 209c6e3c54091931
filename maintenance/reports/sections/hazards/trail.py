"""The steps that led to the chosen model, and the tests behind them."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.localization.templatetags.quantities import DASH, fixed, number, p_value
from maintenance.reports.pieces import Table, listed, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.hazards.names import MODELS, covariate_name, level_name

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
_HYPOTHESES = {
    "all_equal": gettext_lazy("One shape and one scale"),
    "common_scale": gettext_lazy("One scale, a shape for each"),
    "common_shape": gettext_lazy("One shape, a scale for each"),
}


def steps(section: Report) -> list[str]:
    if section["time_scale"] == "age":
        first = _("Time is the machine's age, because the failure rate has a trend.")
    else:
        first = _("Time is the hours since the last repair.")
    told = [step for step in section["trail"] if step["code"] != "screened" or step["details"]["covariates"]]
    return [first, *(_sentence(section, step) for step in told)]


def left_out(section: Report) -> list[str]:
    """What screening did to the covariates that the user recorded."""
    return [
        _sentence(section, step)
        for step in section["trail"]
        if step["code"] in _LEFT_OUT and step["code"] != "echoes_age"
    ]


def proportionality_table(section: Report) -> Table | None:
    rows = [
        [covariate_name(section, test["covariate"]), fixed(test["statistic"]), *_freedom_and_p(test)]
        for test in section["proportionality"]
    ]
    headers = [_("Covariate"), "χ²", _("Degrees of freedom"), "p"]
    return Table(_("Schoenfeld tests of proportional hazards"), headers, rows) if rows else None


def power_law_table(section: Report) -> Table | None:
    if not (tests := (section["power_laws"] or {}).get("tests")):
        return None
    rows = [[str(_HYPOTHESES[t["hypothesis"]]), fixed(t["likelihood_ratio"]), *_freedom_and_p(t)] for t in tests]
    headers = [_("Hypothesis"), _("Likelihood ratio"), _("Degrees of freedom"), "p"]
    return Table(_("Do the machines share one power law?"), headers, rows)


def candidates_table(section: Report) -> Table | None:
    if not (fits := section["candidates"].get("rows")):
        return None
    baselines = {"weibull": _("Weibull"), "exponential": _("Exponential")}
    frailties = {
        (None, None): DASH,
        ("gamma", True): _("Gamma, shared"),
        ("gamma", False): _("Gamma, unshared"),
        ("inverse_gaussian", True): _("Inverse Gaussian, shared"),
        ("inverse_gaussian", False): _("Inverse Gaussian, unshared"),
    }
    rows = [
        [
            _("%(model)s (chosen)") % fit if fit["chosen"] else fit["model"],
            baselines[fit["baseline"]],
            frailties[fit["frailty"], fit["shared"]],
            fixed(fit["theta"], 3),
            fixed(fit["log_likelihood"]),
            fixed(fit["aic"]),
        ]
        for fit in fits
    ]
    headers = [_("Model"), _("Baseline"), term("frailty"), term("theta"), _("Log-likelihood"), "AIC"]
    chosen = [index for index, fit in enumerate(fits) if fit["chosen"]]
    return Table(_("Hazard models compared"), headers, rows, marked=chosen, text_columns=(0, 1, 2))


def _freedom_and_p(test: Report) -> list[str]:
    return [number(test["degrees_of_freedom"]), p_value(test["p_value"])]


def _sentence(section: Report, step: Report) -> str:
    details = step["details"]

    def shown(key: str, value: Any) -> str:
        match key:
            case "covariate":
                return covariate_name(section, value)
            case "covariates" | "others":
                return listed(covariate_name(section, name) for name in value)
            case "levels":
                return listed(level_name(section, details["covariate"], level) for level in value)
            case "into":
                return level_name(section, details["covariate"], value)
            case "p_value" | "limit":
                return p_value(value)
        return value if isinstance(value, str) else number(value)

    words = {key: shown(key, value) for key, value in details.items() if key != "significant"}
    words["verdict"] = _("significant") if details.get("significant") else _("not significant")
    return str(_STEPS[step["code"]]) % (words | {"meaning": MODELS[section["model"]]})
