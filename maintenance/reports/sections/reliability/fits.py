"""The chosen distribution's parameters, and the distributions it was chosen from."""

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import fixed, number
from maintenance.reports.pieces import Table, term
from maintenance.reports.sections import Report


def parameters_table(section: Report) -> Table:
    rows = [
        [term(name), number(value), *map(number, section["parameter_intervals"].get(name) or (None, None))]
        for name, value in section["parameters"].items()
    ]
    caption = _("The chosen model: %(model)s") % {"model": _model_name(section["model"])}
    return Table(caption, [_("Parameter"), _("Estimate"), _("Lower bound"), _("Upper bound")], rows)


def candidates_table(section: Report) -> Table:
    candidates = section["candidates"]
    return Table(
        _("Models compared"),
        [_("Model"), _("Log-likelihood"), term("aicc")],
        [[_model_name(each["model"]), fixed(each["log_likelihood"], 1), fixed(each["aicc"], 1)] for each in candidates],
        marked=[row for row, each in enumerate(candidates) if each["model"] == section["model"]],
    )


def _model_name(model: str) -> str:
    return {"weibull": _("Weibull"), "exponential": _("Exponential")}.get(model, model)
