"""The failure rate against accumulated hours, under each strategy."""

from collections.abc import Iterator, Mapping

from django.utils.translation import gettext as _

from maintenance.analyses.forecast.page.diagnostics import coefficients_table, contest_table, diagnostics_context
from maintenance.analyses.forecast.result.ageing import AgeCurve, Ageing
from maintenance.analyses.forecast.words.ageing import age_trends, by_name, fitted_curves, ratio_sentence
from maintenance.localization.display import local_digits
from maintenance.localization.templatetags.quantities import fixed, number, p_value
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.reports.components import Axis, Chart, Figure, Table, as_stoppages, between, term

_PER = 1000  # Rates are shown for this many operating hours.


def ageing_context(ageing: Ageing, report: Report) -> Variables:
    fitted = fitted_curves(ageing)
    return {
        "figure": _figure(fitted, age_trends(fitted, report)) if fitted else None,
        "curves": _curves(fitted) if fitted else None,
        "least_squares": _least_squares(fitted),
        "ratio": ratio_sentence(ageing.ratio) if ageing.ratio else "",
        "no_ratio": None if ageing.ratio else ageing.ratio,
        "unfitted": [(name, group) for name, group in by_name(ageing).items() if not group],
        "groups": [
            {
                "name": name,
                "arima": group.arima,
                "shown": diagnostics_context(name, group.arima) if group.arima else None,
            }
            for name, group in fitted.items()
        ],
    }


def section(ageing: Ageing, report: Report) -> Variables:
    return {"ageing": ageing_context(ageing, report)}


def tables(ageing: Ageing, report: Report) -> Iterator[Table | None]:
    if fitted := fitted_curves(ageing):
        yield from (_curves(fitted), _least_squares(fitted))
        yield from (coefficients_table(name, group.arima) for name, group in fitted.items() if group.arima)
    if report.source == "survey":
        yield from (contest_table(name, group.arima) for name, group in fitted.items() if group.arima)


def _least_squares(groups: Mapping[str, AgeCurve]) -> Table | None:
    rows = [
        [
            name,
            *map(number, (line.points, line.left_out, line.a0, round(line.a1 * 1e5, 9))),
            fixed(line.r_squared, 3),
            fixed(line.f_statistic),
            p_value(line.p_value),
        ]
        for name, group in groups.items()
        if (line := group.least_squares)
    ]
    headers = [
        _("Strategy"),
        _("Rates used"),
        _("Zeros left out"),
        "a₀",
        local_digits("a₁ × 10⁵"),
        "R²",
        "F",
        _("p-value"),
    ]
    return Table(_("The same curves by least squares on the logarithm of the rate"), headers, rows) if rows else None


def _figure(groups: Mapping[str, AgeCurve], sentence: str) -> Figure:
    rate_title = as_stoppages(_("Failures in 1,000 operating hours"))
    chart = Chart(Axis(_("Accumulated hours")), Axis(rate_title, from_zero=True), height=440)
    rows = []
    for style, (name, group) in enumerate(groups.items()):
        bands, ages = group.bands, group.bands.age_hours
        rate, fitted, low, high = map(_scaled, (bands.rate, bands.fitted, bands.low, bands.high))
        # The rate of a band with too few hours to expect a failure would set the chart's scale.
        telling = [
            each if hours * group.mean_rate >= 1 else None
            for each, hours in zip(rate, bands.operating_hours, strict=True)
        ]
        chart.band(_("%(group)s: 95%% range") % {"group": name}, ages, low, high, style=style)
        chart.points(name, ages, telling, style=style)
        chart.line(_("%(group)s: curve") % {"group": name}, ages, fitted, style=style)
        if group.arima:
            ahead = group.arima.ahead
            chart.line(f"{name}: ARIMA", ahead.age_hours, _scaled(ahead.rate), markers=True, style=style + 3)
        columns = zip(ages, bands.operating_hours, bands.failures, rate, fitted, strict=True)
        rows += [[name, *map(number, row)] for row in columns]
    title = _("Failure rate against accumulated hours")
    headers = [_("Strategy"), _("Accumulated hours"), term("operating_hours"), as_stoppages(_("Failures")), rate_title]
    return Figure(title, chart, sentence, Table(title, [*headers, _("Exponential curve")], rows))


def _scaled(rates: list[float | None]) -> list[float | None]:
    return [None if rate is None else rate * _PER for rate in rates]


def _curves(groups: Mapping[str, AgeCurve]) -> Table:
    headers = [
        _("Strategy"),
        _("Machines"),
        as_stoppages(_("Failures")),
        as_stoppages(_("Failures in 1,000 operating hours")),
    ]
    interval = term("interval", _("95% interval"))
    return Table(
        _("Exponential curves of failures per hour"),
        [*headers, "a₀", interval, local_digits("a₁ × 10⁵"), interval],
        [
            [
                name,
                *map(number, (group.machines, group.failures, group.mean_rate * _PER, group.a0)),
                between(group.a0_interval),
                number(group.a1 * 1e5),
                between([end * 1e5 for end in group.a1_interval]),
            ]
            for name, group in groups.items()
        ],
    )
