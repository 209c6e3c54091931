from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.localization.templatetags.quantities import fixed, hours, number
from maintenance.operations.text.layout import paragraph, table

TITLE = gettext_lazy("Reliability")
_MODELS = {"weibull": gettext_lazy("Weibull"), "exponential": gettext_lazy("Exponential")}


def lines(reliability: Mapping[str, Any]) -> list[str]:
    summary = _("Best fit: %(model)s. Half of the runs between failures last more than %(median)s.") % {
        "model": _name(reliability),
        "median": hours(reliability["median_hours"]),
    }
    rows = [
        (_name(fit), number(fit["parameters"].get("shape")), hours(fit["parameters"]["scale"]), fixed(fit["aicc"], 1))
        for fit in reliability["candidates"]
    ]
    return paragraph(summary) + table([(_("Distribution"), _("Shape"), _("Scale"), "AICc"), *rows])


def _name(fit: Mapping[str, Any]) -> str:
    return str(_MODELS.get(fit["model"], fit["model"]))
