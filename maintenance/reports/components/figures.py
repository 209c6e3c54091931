"""Tables, figures and tiles. Their text is already formatted and translated; templates escape it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from maintenance.reports.components.charts import Chart, Plotly


@dataclass(frozen=True)
class Link:
    """A table cell that leads somewhere. In the self-contained file it is plain text."""

    text: str
    url: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Table:
    """The first cell of a row is its heading."""

    caption: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str | Link]]
    marked: Collection[int] = ()  # Rows to highlight. Say why in a cell too: colour alone tells some readers nothing.
    text_columns: Collection[int] = (0,)  # The others hold numbers, and line up at their end.


@dataclass(frozen=True)
class Figure:
    title: str
    chart: Chart
    sentence: str  # What the reader should take from the chart.
    table: Table

    @property
    def plot(self) -> Plotly:
        return self.chart.to_plotly()


@dataclass(frozen=True)
class Tile:
    label: str
    value: str  # A dash is shown as "not enough data".
    note: str = ""
