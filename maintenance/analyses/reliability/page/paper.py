"""Probability plots on Weibull paper, on which a Weibull distribution is a straight line."""

import math
from collections.abc import Sequence

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result.samples import Distributions, ProbabilityPlot, Weibull
from maintenance.analyses.reliability.result.subsystems import Subsystems
from maintenance.analyses.reliability.words.names import model_name
from maintenance.localization.display import local_digits
from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.reports.components import Axis, Chart, Figure, Table, between

_TICKS = (0.0001, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999)
_MOST_SUBSYSTEMS = 4


def distribution_plot(fits: Distributions, title: str, hours_title: str) -> Figure:
    """The times against the best of the distributions."""
    plot = fits.probability_plot
    chart = _paper(hours_title, [plot]).points(_("Observed"), plot.hours, _heights(plot.share_failed))
    chart.line(model_name(fits.model), plot.hours, _heights(plot.fitted or ()))
    sentence = _("The closer the points lie to the line, the better the distribution fits. The line: %(model)s.")
    return Figure(title, chart, sentence % {"model": model_name(fits.model)}, _table(title, hours_title, plot))


def weibull_plot(plot: ProbabilityPlot, weibull: Weibull) -> Figure:
    title, hours_title = _("Probability plot of times between failures"), _("Operating hours between failures")
    chart = _paper(hours_title, [plot]).points(_("Observed"), plot.hours, _heights(plot.share_failed))
    chart.line(_("Weibull"), *_line(plot, weibull))
    sentence = _("The slope of the line is the Weibull shape: %(shape)s, with a likely range of %(range)s.") % {
        "shape": fixed(weibull.shape),
        "range": between(weibull.shape_interval),
    }
    return Figure(title, chart, sentence, _table(title, hours_title, plot))


def subsystems_plot(subsystems: Subsystems) -> Figure | None:
    rows = [
        (row.subsystem, row.probability_plot, row.fits.all)
        for row in subsystems.rows
        if row.probability_plot and row.fits.all
    ][:_MOST_SUBSYSTEMS]
    if not rows:
        return None
    title, hours_title = _("Probability plot of the leading subsystems"), _("Operating hours between failures")
    chart, cells = _paper(hours_title, [plot for _name, plot, _fit in rows]), []
    for style, (name, plot, fit) in enumerate(rows):
        chart.points(name, plot.hours, _heights(plot.share_failed), style=style)
        chart.line(name, *_line(plot, fit), style=style)
        cells += [[name, *cell] for cell in _table(title, hours_title, plot).rows]
    sentence = _(
        "Each line is a subsystem's Weibull. Further left means more frequent failures; steeper means more wear."
    )
    return Figure(title, chart, sentence, Table(title, [_("Subsystem"), hours_title, _("Share ended")], cells))


def _paper(hours_title: str, plots: Sequence[ProbabilityPlot]) -> Chart:
    heights = [height for plot in plots for height in _heights(plot.share_failed) if height is not None]
    ticks = {math.log(-math.log1p(-share)): number(100 * share) + local_digits("%") for share in _TICKS}
    up = Axis(_("Share ended"), ticks=ticks, limits=(min(heights) - 0.5, max(heights) + 0.5))
    logs = [math.log10(at) for plot in plots for at in plot.hours]
    decades = range(math.floor(min(logs)), math.ceil(max(logs)) + 1)
    across = {10.0**power: number(10.0**power) for power in decades} if max(logs) - min(logs) > 2 else None
    return Chart(Axis(hours_title, "log", ticks=across), up)


def _heights(shares: Sequence[float | None]) -> list[float | None]:
    return [math.log(-math.log1p(-share)) if share and share < 1 else None for share in shares]


def _line(plot: ProbabilityPlot, weibull: Weibull) -> tuple[list[float], list[float]]:
    ends = [0.9 * plot.hours[0], 1.1 * plot.hours[-1]]
    return ends, [weibull.shape * math.log(at / weibull.scale) for at in ends]


def _table(title: str, hours_title: str, plot: ProbabilityPlot) -> Table:
    rows = [[number(at), percent(share, 1)] for at, share in zip(plot.hours, plot.share_failed, strict=True)]
    return Table(title, [hours_title, _("Share ended")], rows)
