"""Probability plots on Weibull paper, on which a Weibull distribution is a straight line."""

import math
from collections.abc import Sequence

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.reports.pieces import Axis, Chart, Figure, Table, between
from maintenance.reports.sections import Report
from maintenance.reports.sections.reliability.names import model_name, ok

_TICKS = (0.0001, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999)
_MOST_SUBSYSTEMS = 4


def distribution_plot(fits: Report, title: str, hours_title: str) -> Figure:
    """The times against the best of the distributions."""
    plot = fits["probability_plot"]
    chart = _paper(hours_title, [plot]).points(_("Observed"), plot["hours"], _heights(plot["share_failed"]))
    chart.line(model_name(fits["model"]), plot["hours"], _heights(plot["fitted"]))
    sentence = _("The closer the points lie to the line, the better the distribution fits. The line: %(model)s.")
    return Figure(title, chart, sentence % {"model": model_name(fits["model"])}, _table(title, hours_title, plot))


def weibull_plot(fit: Report) -> Figure:
    plot, weibull = fit["probability_plot"], fit["weibull"]
    title, hours_title = _("Probability plot of times between failures"), _("Operating hours between failures")
    chart = _paper(hours_title, [plot]).points(_("Observed"), plot["hours"], _heights(plot["share_failed"]))
    chart.line(_("Weibull"), *_line(plot, weibull))
    sentence = _("The slope of the line is the Weibull shape: %(shape)s, with a likely range of %(range)s.") % {
        "shape": fixed(weibull["shape"]),
        "range": between(weibull["shape_interval"]),
    }
    return Figure(title, chart, sentence, _table(title, hours_title, plot))


def subsystems_plot(subsystems: Report) -> Figure | None:
    rows = [row for row in subsystems["rows"] if ok(row["fits"]["all"])][:_MOST_SUBSYSTEMS]
    if not rows:
        return None
    title, hours_title = _("Probability plot of the leading subsystems"), _("Operating hours between failures")
    chart, cells = _paper(hours_title, [row["probability_plot"] for row in rows]), []
    for style, row in enumerate(rows):
        plot = row["probability_plot"]
        chart.points(row["subsystem"], plot["hours"], _heights(plot["share_failed"]), style=style)
        chart.line(row["subsystem"], *_line(plot, row["fits"]["all"]), style=style)
        cells += [[row["subsystem"], *cell] for cell in _table(title, hours_title, plot).rows]
    sentence = _(
        "Each line is a subsystem's Weibull. Further left means more frequent failures; steeper means more wear."
    )
    return Figure(title, chart, sentence, Table(title, [_("Subsystem"), hours_title, _("Share ended")], cells))


def _paper(hours_title: str, plots: Sequence[Report]) -> Chart:
    heights = [height for plot in plots for height in _heights(plot["share_failed"]) if height is not None]
    ticks = {math.log(-math.log1p(-share)): f"{number(100 * share)}%" for share in _TICKS}
    up = Axis(_("Share ended"), ticks=ticks, limits=(min(heights) - 0.5, max(heights) + 0.5))
    logs = [math.log10(at) for plot in plots for at in plot["hours"]]
    decades = range(math.floor(min(logs)), math.ceil(max(logs)) + 1)
    across = {10.0**power: number(10.0**power) for power in decades} if max(logs) - min(logs) > 2 else None
    return Chart(Axis(hours_title, "log", ticks=across), up)


def _heights(shares: Sequence[float | None]) -> list[float | None]:
    return [math.log(-math.log1p(-share)) if share and share < 1 else None for share in shares]


def _line(plot: Report, weibull: Report) -> tuple[list[float], list[float]]:
    ends = [0.9 * plot["hours"][0], 1.1 * plot["hours"][-1]]
    return ends, [weibull["shape"] * math.log(at / weibull["scale"]) for at in ends]


def _table(title: str, hours_title: str, plot: Report) -> Table:
    rows = [[number(at), percent(share, 1)] for at, share in zip(plot["hours"], plot["share_failed"], strict=True)]
    return Table(title, [hours_title, _("Share ended")], rows)
