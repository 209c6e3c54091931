"""What pages are made of. Each piece has its template in templates/reports/pieces."""

from maintenance.reports.pieces.axes import Axis
from maintenance.reports.pieces.charts import Chart
from maintenance.reports.pieces.figures import Figure, Link, Table, Tile
from maintenance.reports.pieces.money import money, money_axis
from maintenance.reports.pieces.phrases import between, listed
from maintenance.reports.pieces.terms import plain_text, term

__all__ = [
    "Axis",
    "Chart",
    "Figure",
    "Link",
    "Table",
    "Tile",
    "between",
    "listed",
    "money",
    "money_axis",
    "plain_text",
    "term",
]
