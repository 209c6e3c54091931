"""The next twelve months, and how their forecast was made."""

from django.utils.html import format_html
from django.utils.translation import gettext as _

from maintenance.analyses.forecast.page.accuracy import accuracy_cells, accuracy_headers
from maintenance.analyses.forecast.result import Forecast, ForecastMonth, Workload
from maintenance.analyses.forecast.words.names import method_name
from maintenance.analyses.forecast.words.outlook import counted_as, summary, whole_range
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import DASH, fixed, hours, number, percent
from maintenance.refits.report import Report
from maintenance.reports.components import Axis, Chart, Figure, Table, Tile, as_stoppages, between, term

_MONTHS_OF_HISTORY = 24


def tiles(section: Forecast) -> list[Tile]:
    total, periods = section.total, section.periods
    planned = sum(period.hours_source == "planned" for period in periods)
    shown = [
        Tile(as_stoppages(_("Failures in twelve months")), number(total.failures, 2), _likely(total.low, total.high)),
        Tile(
            _("Repair hours in twelve months"),
            hours(total.repair_hours, 2),
            _likely(total.repair_hours_low, total.repair_hours_high) or _("Record how long repairs take."),
        ),
        Tile(
            _("Operating hours expected"),
            hours(total.operating_hours),
            _("Planned for %(months)s of the 12 months") % {"months": number(planned)},
        ),
    ]
    if now := section.this_month:
        note = _("%(failures)s forecast for the whole month") % {"failures": number(now.failures, 2)}
        label = _("Failures so far in %(month)s") % {"month": month(now.start)}
        shown.append(Tile(as_stoppages(label), number(now.failures_so_far), note))
    return shown


def months_figure(section: Forecast, report: Report) -> Figure:
    periods, history = section.periods, section.history[-_MONTHS_OF_HISTORY:]
    ahead = [section.this_month, *periods] if section.this_month else periods
    starts, failures, low, high, low_95, high_95 = zip(
        *((each.start, each.failures, each.low, each.high, each.low_95, each.high_95) for each in ahead), strict=True
    )
    chart = Chart(Axis(kind="date"), Axis(as_stoppages(_("Failures a month")), from_zero=True))
    chart.line(_("Recorded"), [row.start for row in history], [row.failures for row in history], markers=True, style=0)
    chart.band(_("95% range"), starts, low_95, high_95, style=1).band(_("80% range"), starts, low, high, style=1)
    chart.line(_("Forecast"), starts, failures, markers=True, style=1)
    rows = [[month(row.start), number(row.failures), DASH, DASH] for row in history]
    rows += [[month(row.start), DASH, fixed(row.failures, 1), between((row.low, row.high))] for row in ahead]
    title = as_stoppages(_("Failures by month, recorded and forecast"))
    table = Table(title, [_("Month"), _("Recorded"), _("Forecast"), term("range_80")], rows)
    return Figure(title, chart, f"{summary(section)} {counted_as(report)}".strip(), table)


def months_table(section: Forecast) -> Table:
    def row(name: str, period: Workload) -> list[str]:
        return [
            name,
            fixed(period.failures, 1),
            between((period.low, period.high)),
            between((period.low_95, period.high_95)),
            _hours_cell(period),
            fixed(period.repair_hours, 0),
            whole_range(period.repair_hours_low, period.repair_hours_high),
        ]

    headers = [_("Month"), as_stoppages(_("Failures")), term("range_80"), term("range_95"), term("operating_hours")]
    headers += [_("Repair hours"), term("range_80", _("80% range of repair hours"))]
    rows = [row(month(period.start), period) for period in section.periods]
    rows.append(row(_("Twelve months"), section.total))
    if section.total.repair_hours is None:
        headers, rows = headers[:-2], [each[:-2] for each in rows]
    return Table(_("Forecast for each month"), headers, rows, marked=[len(rows) - 1])


def backtest_table(section: Forecast) -> Table | None:
    if not section.backtest:
        return None
    tested, weights = section.backtest.rows, section.weights
    rows = [
        [
            _marked(method_name(row.model), _("used") if row.model == section.model else ""),
            *accuracy_cells(row),
            percent(weights.get(row.model)),
        ]
        for row in tested
    ]
    return Table(
        _("Backtest of the monthly forecast"),
        [_("Method"), *accuracy_headers(), _("Share in the forecast")],
        rows,
        marked=[place for place, row in enumerate(tested) if row.model == section.model],
    )


def _likely(low: float | None, high: float | None) -> str:
    return "" if low is None else _("Four chances in five: %(range)s") % {"range": whole_range(low, high)}


def _hours_cell(period: Workload) -> str:
    if not period.operating_hours:
        return _("idle")
    planned = isinstance(period, ForecastMonth) and period.hours_source == "planned"
    return _marked(fixed(period.operating_hours, 0), _("planned") if planned else "")


def _marked(text: str, badge: str) -> str:
    return format_html('{} <span class="badge">{}</span>', text, badge) if badge else text
