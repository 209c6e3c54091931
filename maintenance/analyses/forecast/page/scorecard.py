"""Past forecasts against what then happened."""

from django.utils.translation import gettext as _

from maintenance.analyses.forecast.result import Score, Scorecard, ScoredMonth
from maintenance.localization.templatetags.days import day, month
from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.refits.analysis import Variables
from maintenance.reports.components import Axis, Chart, Figure, Table, Tile, as_stoppages, between, term


def scorecard_context(scorecard: Scorecard) -> Variables:
    latest, every = scorecard.latest, scorecard.all
    tiles = [
        _held(_("Months inside their 80% range"), latest.held, latest),
        _held(_("Months inside their 95% range"), latest.held_95, latest),
        _held(_("Inside the 80% range, up to a year ahead"), every.held, every),
        Tile(_("Usual error"), number(latest.mean_absolute_error, 2), _("failures a month")),
    ]
    return {
        "tiles": tiles,
        "figure": _figure(scorecard.rows, latest),
        "reconstructed": any(row.reconstructed for row in scorecard.rows),
    }


def _held(label: str, held: int, summary: Score) -> Tile:
    note = _("%(held)s of %(forecasts)s forecasts") % {"held": number(held), "forecasts": number(summary.forecasts)}
    return Tile(label, percent(held / summary.forecasts), note)


def _figure(rows: list[ScoredMonth], latest: Score) -> Figure:
    starts, forecast, low, high, actual = zip(
        *((row.start, row.failures, row.low, row.high, row.actual) for row in rows), strict=True
    )
    chart = Chart(Axis(kind="date"), Axis(as_stoppages(_("Failures a month")), from_zero=True))
    chart.points(_("Forecast, with its 80% range"), starts, forecast, low=low, high=high, style=1)
    chart.points(_("Recorded"), starts, actual, style=0)
    title = _("Past forecasts against what happened")
    table = Table(
        title,
        [_("Month"), _("Issued"), _("Forecast"), term("range_80"), _("Recorded"), _("Inside the range")],
        [
            [
                month(row.start),
                day(row.issued),
                fixed(row.failures, 1),
                between((row.low, row.high)),
                number(row.actual),
                _("Yes") if row.held else _("No"),
            ]
            for row in reversed(rows)
        ],
    )
    sentence = _(
        "Each month is shown with the last forecast issued before it began. The range held in %(held)s of "
        "%(months)s; in the long run it should hold in four of five."
    ) % {"held": number(latest.held), "months": number(latest.forecasts)}
    return Figure(title, chart, sentence, table)
