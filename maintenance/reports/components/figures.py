"""Tables, figures and tiles. Their text is already formatted and translated; templates escape it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from maintenance.reports.components.charts import Chart, Plotly

_Row = TypeVar("_Row")


@dataclass(frozen=True)
class Link:
    """A table cell that leads somewhere. In the self-contained file it is plain text."""

    text: str
    url: str

    def __str__(self) -> str:
        return self.text


Line = Sequence[str | Link]


class Lines(Sequence[Line], Generic[_Row]):
    """A table's rows, each formatted when it is shown. A fleet can have thousands."""

    def __init__(self, rows: Sequence[_Row], line: Callable[[_Row], Line]) -> None:
        self._rows, self._line = rows, line

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, at: int | slice) -> Any:
        return list(map(self._line, self._rows[at])) if isinstance(at, slice) else self._line(self._rows[at])


@dataclass(frozen=True)
class Table:
    """The first cell of a row is its heading."""

    caption: str
    headers: Sequence[str]
    rows: Sequence[Line]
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
