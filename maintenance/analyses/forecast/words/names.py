"""The names of methods and strategies."""

from django.utils.translation import gettext as _

from maintenance.analyses.forecast.result.ageing import Order
from maintenance.localization.display import isolated, local_digits


def method_name(model: str) -> str:
    return {
        "average": _("Plain average"),
        "naive": _("Last value (naive)"),
        "seasonal_naive": _("Same month last year (seasonal naive)"),
        "exponential": _("Exponential curve"),
        "arima": "ARIMA",
        "seasonal_counts": _("Count model with seasons"),
        "blend": _("Blend of the methods"),
    }[model]


def strategy_name(strategy: str | None, *, alone: bool) -> str:
    names = {"corrective": _("Corrective"), "preventive": _("Preventive")}
    return names[strategy] if strategy else _("All machines") if alone else _("Strategy not set")


def order_text(order: Order) -> str:
    return isolated("ARIMA({},{},{})".format(*map(local_digits, order)))
