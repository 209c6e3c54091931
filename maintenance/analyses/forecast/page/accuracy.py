"""The cells that the tables of methods share."""

from maintenance.analyses.forecast.result.ageing import Accuracy
from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.reports.components import term


def accuracy_headers() -> list[str]:
    return [term("mase"), term("rmse"), term("mape")]


def accuracy_cells(row: Accuracy) -> list[str]:
    return [fixed(row.mase), number(row.rmse), percent(row.mape and row.mape / 100, 1)]
