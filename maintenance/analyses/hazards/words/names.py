"""Covariates, levels and models as a reader knows them."""

from django.utils.translation import get_language_bidi, gettext_lazy
from django.utils.translation import gettext as _

from maintenance.analyses.hazards.result import Effect, Hazards
from maintenance.records.models import Machine

_POOLED = "*"
_BUILT_IN = {
    "experience_years": gettext_lazy("operator's experience (years)"),
    "trained": gettext_lazy("trained operator"),
    "model": gettext_lazy("machine model"),
    "strategy": gettext_lazy("strategy"),
    "machine_age": gettext_lazy("machine age (thousands of hours)"),
    "services_done": gettext_lazy("services done"),
}
MODELS = {
    "PHM": gettext_lazy("proportional hazards"),
    "EPHM": gettext_lazy("hazards with an effect that changes over time"),
    "SCRM": gettext_lazy("hazards with a baseline for each stratum"),
    "MPHM": gettext_lazy("proportional hazards with frailty"),
    "EMPHM": gettext_lazy("frailty, and an effect that changes over time"),
    "MSCRM": gettext_lazy("frailty, and a baseline for each stratum"),
}


def own(text: str) -> str:
    """A user's text, which may run the other way from the sentence around it.

    The leading mark keeps a Persian table cell right-to-left when it begins with a Latin name.
    """
    return f"\u200f\u2068{text}\u2069" if get_language_bidi() else text


def covariate_name(section: Hazards, name: str) -> str:
    return str(_BUILT_IN[name]) if section.covariates[name].built_in else own(name)


def level_name(section: Hazards, name: str, level: str) -> str:
    if level == _POOLED:
        return _("other values")
    if name == "strategy" and section.covariates[name].built_in:
        return str(Machine.Strategy(level).label)
    return own(level)


def column_name(section: Hazards, row: Effect) -> str:
    name = covariate_name(section, row.covariate)
    return name if row.level is None else f"{name}: {level_name(section, row.covariate, row.level)}"


def time_name(section: Hazards) -> str:
    return _("Machine age (h)") if section.time_scale == "age" else _("Operating hours since the last repair")
