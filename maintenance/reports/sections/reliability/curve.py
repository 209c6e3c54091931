"""The fitted reliability curve, with its band."""

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import number, percent
from maintenance.reports.pieces import Axis, Chart, Figure, Table, term
from maintenance.reports.sections import Report

_TABLE_ROWS = 12


def curve_figure(section: Report) -> Figure:
    curve = section["curve"]
    title, since = _("Chance of running without a failure"), _("Operating hours since the last repair")
    chart = Chart(Axis(since, from_zero=True), Axis(kind="percent", limits=(0, 1.02)))
    band = _("%(level)s confidence band") % {"level": percent(section["level"])}
    chart.band(band, curve["hours"], curve["low"], curve["high"])
    chart.line(_("Reliability"), curve["hours"], curve["reliability"])

    points = list(zip(curve["hours"], curve["reliability"], curve["low"], curve["high"], strict=True))
    rows = [[number(at), *map(percent, shares)] for at, *shares in points[:: max(1, len(points) // _TABLE_ROWS)]]
    table = Table(title, [since, term("reliability"), _("Lower bound"), _("Upper bound")], rows)
    sentence = _("After a repair, half of the machines run more than %(hours)s operating hours before they fail again.")
    return Figure(title, chart, sentence % {"hours": number(section["median_hours"])}, table)
