"""The tests behind the chosen model, and its rivals."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.analyses.hazards.result import Hazards, PowerLawTest, SchoenfeldTest
from maintenance.analyses.hazards.words.names import covariate_name
from maintenance.localization.templatetags.quantities import DASH, fixed, number, p_value
from maintenance.reports.components import Table, term

_HYPOTHESES = {
    "all_equal": gettext_lazy("One shape and one scale"),
    "common_scale": gettext_lazy("One scale, a shape for each"),
    "common_shape": gettext_lazy("One shape, a scale for each"),
}


def proportionality_table(section: Hazards) -> Table | None:
    rows = [
        [covariate_name(section, test.covariate), fixed(test.statistic), *_freedom_and_p(test)]
        for test in section.proportionality
    ]
    headers = [_("Covariate"), "χ²", _("Degrees of freedom"), "p"]
    return Table(_("Schoenfeld tests of proportional hazards"), headers, rows) if rows else None


def power_law_table(section: Hazards) -> Table | None:
    if not section.power_laws:
        return None
    rows = [
        [str(_HYPOTHESES[t.hypothesis]), fixed(t.likelihood_ratio), *_freedom_and_p(t)]
        for t in section.power_laws.tests
    ]
    headers = [_("Hypothesis"), _("Likelihood ratio"), _("Degrees of freedom"), "p"]
    return Table(_("Do the machines share one power law?"), headers, rows)


def candidates_table(section: Hazards) -> Table | None:
    if not section.candidates:
        return None
    fits = section.candidates.rows
    baselines = {"weibull": _("Weibull"), "exponential": _("Exponential")}
    frailties: dict[tuple[str | None, bool | None], str] = {
        (None, None): DASH,
        ("gamma", True): _("Gamma, shared"),
        ("gamma", False): _("Gamma, unshared"),
        ("inverse_gaussian", True): _("Inverse Gaussian, shared"),
        ("inverse_gaussian", False): _("Inverse Gaussian, unshared"),
    }
    rows = [
        [
            _("%(model)s (chosen)") % {"model": fit.model} if fit.chosen else fit.model,
            baselines[fit.baseline],
            frailties[fit.frailty, fit.shared],
            fixed(fit.theta, 3),
            fixed(fit.log_likelihood),
            fixed(fit.aic),
        ]
        for fit in fits
    ]
    headers = [_("Model"), _("Baseline"), term("frailty"), term("theta"), _("Log-likelihood"), "AIC"]
    chosen = [index for index, fit in enumerate(fits) if fit.chosen]
    return Table(_("Hazard models compared"), headers, rows, marked=chosen, text_columns=(0, 1, 2))


def _freedom_and_p(test: SchoenfeldTest | PowerLawTest) -> list[str]:
    return [number(test.degrees_of_freedom), p_value(test.p_value)]
