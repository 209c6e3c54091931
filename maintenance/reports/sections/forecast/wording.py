"""The names of methods and strategies, and the cells that several tables share."""

from django.utils.translation import gettext as _

from maintenance.localization.display import isolated
from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.reports.pieces import term
from maintenance.reports.sections import Report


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


def order_text(order: list[int]) -> str:
    return isolated("ARIMA({},{},{})".format(*order))


def accuracy_headers() -> list[str]:
    return [term("mase"), term("rmse"), term("mape")]


def accuracy_cells(row: Report) -> list[str]:
    return [fixed(row["mase"]), number(row["rmse"]), percent(row["mape"] and row["mape"] / 100, 1)]
