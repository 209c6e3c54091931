"""The next twelve months, and how their forecast was made."""

from django.utils.html import format_html
from django.utils.translation import gettext as _

from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import DASH, about, fixed, hours, number, percent
from maintenance.reports.pieces import Axis, Chart, Figure, Table, Tile, between, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.forecast.wording import accuracy_cells, accuracy_headers, method_name

_MONTHS_OF_HISTORY = 24
_EVEN = 1.15  # The lengths of the months alone make one 11% busier than another.


def summary(section: Report) -> str:
    total, periods = section["total"], section["periods"]
    words = {"first": month(periods[0]["start"]), "last": month(periods[-1]["start"])}
    if not total["operating_hours"]:
        return _("No work is expected from %(first)s to %(last)s, and so no failures.") % words
    peak = _peak(section)
    words |= {"total": about(total["failures"]), "month": month(peak["start"]), "peak": about(peak["failures"])}
    if peak["failures"] <= _EVEN * min(period["failures"] for period in periods):
        return _("Expect about %(total)s failures from %(first)s to %(last)s, spread evenly over the months.") % words
    return (
        _(
            "Expect about %(total)s failures from %(first)s to %(last)s. The busiest month should be %(month)s, with "
            "about %(peak)s."
        )
        % words
    )


def likely_total(section: Report) -> str:
    total = section["total"]
    if not total["operating_hours"]:
        return ""
    return _("There are four chances in five of %(range)s failures in all.") % {
        "range": _whole(total["low"], total["high"])
    }


def tiles(section: Report) -> list[Tile]:
    total, periods = section["total"], section["periods"]
    planned = sum(period["hours_source"] == "planned" for period in periods)
    shown = [
        Tile(_("Failures in twelve months"), number(total["failures"], 2), _likely(total["low"], total["high"])),
        Tile(
            _("Repair hours in twelve months"),
            hours(total["repair_hours"], 2),
            _likely(total["repair_hours_low"], total["repair_hours_high"]) or _("Record how long repairs take."),
        ),
        Tile(
            _("Operating hours expected"),
            hours(total["operating_hours"]),
            _("Planned for %(months)s of the 12 months") % {"months": number(planned)},
        ),
    ]
    if now := section["this_month"]:
        note = _("%(failures)s forecast for the whole month") % {"failures": number(now["failures"], 2)}
        label = _("Failures so far in %(month)s") % {"month": month(now["start"])}
        shown.append(Tile(label, number(now["failures_so_far"]), note))
    return shown


def months_figure(section: Report) -> Figure:
    periods, history = section["periods"], section["history"][-_MONTHS_OF_HISTORY:]
    ahead = [section["this_month"], *periods] if section["this_month"] else periods
    starts, failures, low, high, low_95, high_95 = (
        [period[key] for period in ahead] for key in ("start", "failures", "low", "high", "low_95", "high_95")
    )
    chart = Chart(Axis(kind="date"), Axis(_("Failures a month"), from_zero=True))
    chart.line(_("Recorded"), *([row[key] for row in history] for key in ("start", "failures")), markers=True, style=0)
    chart.band(_("95% range"), starts, low_95, high_95, style=1).band(_("80% range"), starts, low, high, style=1)
    chart.line(_("Forecast"), starts, failures, markers=True, style=1)
    rows = [[month(row["start"]), number(row["failures"]), DASH, DASH] for row in history]
    rows += [
        [month(row["start"]), DASH, fixed(row["failures"], 1), between((row["low"], row["high"]))] for row in ahead
    ]
    title = _("Failures by month, recorded and forecast")
    table = Table(title, [_("Month"), _("Recorded"), _("Forecast"), term("range_80")], rows)
    return Figure(title, chart, summary(section), table)


def months_table(section: Report) -> Table:
    def row(name: str, period: Report) -> list[str]:
        return [
            name,
            fixed(period["failures"], 1),
            between((period["low"], period["high"])),
            between((period["low_95"], period["high_95"])),
            _hours_cell(period),
            fixed(period["repair_hours"], 0),
            _whole(period["repair_hours_low"], period["repair_hours_high"]),
        ]

    headers = [_("Month"), _("Failures"), term("range_80"), term("range_95"), term("operating_hours")]
    headers += [_("Repair hours"), term("range_80", _("80% range of repair hours"))]
    rows = [row(month(period["start"]), period) for period in section["periods"]]
    rows.append(row(_("Twelve months"), section["total"]))
    if section["total"]["repair_hours"] is None:
        headers, rows = headers[:-2], [each[:-2] for each in rows]
    return Table(_("Forecast for each month"), headers, rows, marked=[len(rows) - 1])


def method(section: Report) -> str:
    how = {
        "too_short": _("The forecast is the plain average of failures per operating hour, times each month's hours."),
        "nothing_beats_average": _(
            "No method forecast this fleet's past months better than the plain average of failures per operating "
            "hour, so the forecast is that average times each month's hours."
        ),
        "backtest": _(
            "Each method forecast this fleet's past months without seeing them, and has a share in the forecast by how "
            "well it did. Its failures per operating hour are multiplied by each month's hours."
        ),
    }[section["choice"]]
    if section["choice"] == "backtest" and section["uses_ages"]:
        return how + " " + _("The ageing of the machines is allowed for.")
    return how


def backtest_table(section: Report) -> Table | None:
    if section["backtest"]["status"] != "ok":
        return None
    tested, weights = section["backtest"]["rows"], section["weights"]
    rows = [
        [
            _marked(method_name(row["model"]), _("used") if row["model"] == section["model"] else ""),
            *accuracy_cells(row),
            percent(weights.get(row["model"])),
        ]
        for row in tested
    ]
    return Table(
        _("Backtest of the monthly forecast"),
        [_("Method"), *accuracy_headers(), _("Share in the forecast")],
        rows,
        marked=[place for place, row in enumerate(tested) if row["model"] == section["model"]],
    )


def _peak(section: Report) -> Report:
    return next(period for period in section["periods"] if period["start"] == section["peak_month"])


def _likely(low: float | None, high: float | None) -> str:
    return "" if low is None else _("Four chances in five: %(range)s") % {"range": _whole(low, high)}


def _whole(low: float | None, high: float | None) -> str:
    return DASH if low is None or high is None else between((round(low), round(high)))


def _hours_cell(period: Report) -> str:
    if not period["operating_hours"]:
        return _("idle")
    return _marked(fixed(period["operating_hours"], 0), _("planned") if period.get("hours_source") == "planned" else "")


def _marked(text: str, badge: str) -> str:
    return format_html('{} <span class="badge">{}</span>', text, badge) if badge else text
