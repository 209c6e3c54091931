"""What pages are made of. Each component has its template in templates/reports/components."""

from maintenance.reports.components.axes import Axis
from maintenance.reports.components.charts import Chart
from maintenance.reports.components.figures import Figure, Lines, Link, Table, Tile
from maintenance.reports.components.money import money, money_axis
from maintenance.reports.components.phrases import as_orders, as_stoppages, between, listed
from maintenance.reports.components.terms import plain_text, term

__all__ = [
    "Axis",
    "Chart",
    "Figure",
    "Lines",
    "Link",
    "Table",
    "Tile",
    "as_orders",
    "as_stoppages",
    "between",
    "listed",
    "money",
    "money_axis",
    "plain_text",
    "term",
]
