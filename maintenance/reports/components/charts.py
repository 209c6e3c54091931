"""Describes a chart as the JSON that plotly.js draws."""

from collections.abc import Iterable
from typing import Any, Self

from maintenance.localization.templatetags.days import day
from maintenance.reports.components.axes import Axis, Value, label

# Okabe and Ito's colours for colour-blind readers. Series differ in dash, marker and hatching too, for grey print.
_STYLES = (
    ("#0072b2", "solid", "circle", ""),
    ("#d55e00", "dash", "square", "/"),
    ("#009e73", "dot", "diamond", "."),
    ("#cc79a7", "dashdot", "triangle-up", "x"),
    ("#e69f00", "longdash", "cross", "\\"),
    ("#56b4e9", "longdashdot", "triangle-down", "-"),
    ("#333333", "2px,6px", "x", "+"),
)
_QUIET = "#53616b"

Values = Iterable[Value]
Plotly = dict[str, Any]


class Chart:
    """Each method adds a series and returns the chart.

    Series take the styles in turn. `style` picks one by number, so that a band or points can match their line.
    """

    def __init__(self, x: Axis, y: Axis, *, height: int = 320, stacked: bool = False) -> None:
        self._axes = {"x": x, "y": y}
        self._height, self._stacked = height, stacked
        self._traces: list[Plotly] = []
        self._references: list[Plotly] = []
        self._styles_used = 0

    def line(self, name: str, x: Values, y: Values, *, markers: bool = False, style: int | None = None) -> Self:
        return self._add(name, x, y, mode="lines+markers" if markers else "lines", **self._look(style))

    def steps(self, name: str, x: Values, y: Values, *, style: int | None = None) -> Self:
        """Each value holds until the next x."""
        look = self._look(style)
        look["line"]["shape"] = "hv"
        return self._add(name, x, y, mode="lines", **look)

    def band(self, name: str, x: Values, low: Values, high: Values, *, style: int = 0, steps: bool = False) -> Self:
        """Add it before its line. Two bands of one style are darker where they overlap."""
        x = list(x)
        edge = {"mode": "lines", "line": {"width": 0, "shape": "hv" if steps else "linear"}, "legendgroup": label(name)}
        self._add(name, x, low, showlegend=False, **edge)
        return self._add(name, x, high, fill="tonexty", fillcolor=f"{_STYLES[style % len(_STYLES)][0]}2e", **edge)

    def points(
        self,
        name: str,
        x: Values,
        y: Values,
        *,
        low: Values | None = None,
        high: Values | None = None,
        labels: Iterable[str] | None = None,
        style: int | None = None,
    ) -> Self:
        """`low` and `high` are the ends of error bars; `labels` name the points under the pointer."""
        self._add(name, x, y, mode="markers", **self._look(style))
        if labels is not None:
            self._traces[-1]["hovertext"] = [label(text) for text in labels]
        return self._error_bars(low, high)

    def bars(
        self,
        name: str,
        x: Values,
        y: Values,
        *,
        low: Values | None = None,
        high: Values | None = None,
        style: int | None = None,
    ) -> Self:
        colour, _dash, _symbol, hatching = self._style(style)
        marker = {"color": colour, "pattern": {"shape": hatching, "fillmode": "overlay"}}
        self._add(name, x, y, type="bar", orientation="h" if self._sideways else "v", marker=marker)
        return self._error_bars(low, high)

    def reference(self, name: str = "", *, x: Value = None, y: Value = None) -> Self:
        """A line across the whole chart, at one x or one y."""
        at, across, value = ("x", "y", x) if y is None else ("y", "x", y)
        if (position := self._axes[at].position(value)) is not None:
            ends = {f"{at}0": position, f"{at}1": position, f"{across}0": 0, f"{across}1": 1, f"{across}ref": "paper"}
            look = {"color": _QUIET, "width": 1.5, "dash": "dot"}
            self._references.append(
                {"type": "line", "line": look, "name": label(name), "showlegend": bool(name)} | ends
            )
        return self

    def to_plotly(self) -> Plotly:
        layout: Plotly = {
            "height": self._height,
            "margin": {"l": 10, "r": 16, "t": 16, "b": 10},
            "font": {"size": 13, "color": _QUIET},
            "showlegend": sum(each.get("showlegend", True) for each in self._traces + self._references) > 1,
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
            "hoverlabel": {"namelength": -1},
            "dragmode": False,
            "barmode": "stack" if self._stacked else "group",
            "shapes": self._references,
        }
        for name, axis in self._axes.items():
            layout[f"{name}axis"] = axis.to_plotly(position for trace in self._traces for position in trace[name])
        if self._sideways:
            layout["yaxis"]["autorange"] = "reversed"
        return {"data": self._traces, "layout": layout}

    @property
    def _sideways(self) -> bool:
        """With categories down the side, bars and error bars lie flat, and the first category is on top."""
        return self._axes["y"].kind == "category"

    def _style(self, style: int | None) -> tuple[str, str, str, str]:
        style = self._styles_used if style is None else style
        self._styles_used = max(self._styles_used, style + 1)
        # When the colours come round again, each takes another's dash and marker.
        rounds, place = divmod(style, len(_STYLES))
        return (_STYLES[place][0], *_STYLES[(place + rounds) % len(_STYLES)][1:])

    def _look(self, style: int | None) -> Plotly:
        colour, dash, symbol, _hatching = self._style(style)
        return {
            "line": {"color": colour, "dash": dash, "width": 2.2},
            "marker": {"color": colour, "symbol": symbol, "size": 7},
        }

    def _add(self, name: str, x: Values, y: Values, **look: object) -> Self:
        trace: Plotly = {"type": "scatter", "name": label(name), "x": [], "y": []} | look
        for point in zip(x, y, strict=True):
            for (key, axis), value in zip(self._axes.items(), point, strict=True):
                trace[key].append(axis.position(value))
        if self._axes["x"].kind == "date":
            trace |= {"customdata": [day(at) for at in trace["x"]], "hovertemplate": "%{customdata}: %{y}"}
        self._traces.append(trace)
        return self

    def _error_bars(self, low: Values | None, high: Values | None) -> Self:
        if low is None or high is None:
            return self
        trace, along = self._traces[-1], "x" if self._sideways else "y"

        def distances(ends: Values) -> list[float | None]:
            pairs = zip(trace[along], map(self._axes[along].position, ends), strict=True)
            return [None if middle is None or end is None else abs(end - middle) for middle, end in pairs]

        trace[f"error_{along}"] = {
            "type": "data",
            "symmetric": False,
            "arrayminus": distances(low),
            "array": distances(high),
            "color": _QUIET if trace["type"] == "bar" else trace["marker"]["color"],
            "thickness": 1.5,
        }
        return self
