"""The steps of Box and Jenkins for one group of machines, and the contest with the exponential curve."""

from collections.abc import Sequence
from itertools import zip_longest

from django.utils.translation import gettext as _

from maintenance.analyses.forecast.page.accuracy import accuracy_cells, accuracy_headers
from maintenance.analyses.forecast.result.ageing import Arima
from maintenance.analyses.forecast.words.ageing import arima_verdict
from maintenance.analyses.forecast.words.names import method_name, order_text
from maintenance.localization.display import local_digits
from maintenance.localization.templatetags.quantities import DASH, fixed, number, p_value
from maintenance.refits.analysis import Variables
from maintenance.refits.types import Number, Numbers
from maintenance.reports.components import Axis, Chart, Figure, Table

_SIGNIFICANCE = 0.05


def diagnostics_context(group: str, arima: Arima) -> Variables:
    def titled(what: str) -> str:
        return f"{group}: {what}"

    orders = [[order_text(row.order), fixed(row.aicc)] for row in arima.orders]
    return {
        "verdict": arima_verdict(arima),
        "tables": [
            contest_table(group, arima),
            _steps(titled(_("Box–Jenkins steps")), arima),
            *filter(None, [coefficients_table(group, arima)]),
            Table(titled(_("Orders tried")), [_("Model"), "AICc"], orders, marked=[0]),
        ],
        "figures": [
            _correlations(titled(_("Autocorrelation (ACF)")), arima.acf, arima.correlation_limit),
            _correlations(titled(_("Partial autocorrelation (PACF)")), arima.pacf, arima.correlation_limit),
            _residuals(titled(_("ARIMA residuals")), arima),
            _normal_plot(titled(_("Normal plot of the residuals")), arima),
        ],
    }


def coefficients_table(group: str, arima: Arima) -> Table | None:
    """None for a model with no terms."""
    terms = (("AR", arima.ar, arima.ar_standard_errors), ("MA", arima.ma, arima.ma_standard_errors))
    rows = [
        [f"{name} {number(lag)}", fixed(value, 3), fixed(error, 3), fixed(value / error if value and error else None)]
        for name, values, errors in terms
        for lag, (value, error) in enumerate(zip_longest(values, errors), 1)
    ]
    caption = _("%(group)s: coefficients of %(model)s") % {"group": group, "model": order_text(arima.order)}
    return Table(caption, [_("Parameter"), _("Estimate"), _("Standard error"), "z"], rows) if rows else None


def contest_table(group: str, arima: Arima) -> Table:
    title, contest = f"{group}: " + _("Methods ranked on bands they had not seen"), arima.contest

    def ranked(cell: str, value: Number, column: Sequence[Number]) -> str:
        if value is None:
            return cell
        return f"{cell} ({number(1 + sum(other is not None and other < value for other in column))})"

    scores = [(row.mase, row.rmse, row.mape) for row in contest]
    rows = [
        [method_name(row.model), *map(ranked, accuracy_cells(row), own, zip(*scores, strict=True))]
        for row, own in zip(contest, scores, strict=True)
    ]
    return Table(title, [_("Method"), *accuracy_headers()], rows, marked=[0])


def _steps(title: str, arima: Arima) -> Table:
    def test(name: str, statistic: Number, chance: Number, if_rejected: str, otherwise: str) -> list[str]:
        found = DASH if chance is None else if_rejected if chance < _SIGNIFICANCE else otherwise
        return [name, fixed(statistic), p_value(chance), found]

    first, ljung_box = arima.predictability, arima.ljung_box
    powers = {0: _("Logarithm"), 0.5: _("Square root"), 1: _("No transformation")}
    rows = [
        test(
            _("Kolmogorov–Smirnov"),
            first.ks_statistic,
            first.ks_p_value,
            _("Not normal, so the next test uses ranks"),
            _("Consistent with a normal distribution"),
        ),
        test(_("Durbin–Watson"), first.durbin_watson, first.p_value, _("Predictable"), _("Could be random")),
        [_("Box–Cox power"), number(arima.box_cox_power), DASH, powers[arima.box_cox_power]],
        *(
            test(
                _("Dickey–Fuller, differences: %(differences)s") % {"differences": row.differences},
                row.statistic,
                row.p_value,
                _("Stationary"),
                _("Not shown to be stationary"),
            )
            for row in arima.dickey_fuller
        ),
        [_("Order by AICc"), fixed(arima.orders[0].aicc), DASH, order_text(arima.order)],
        test(
            _("Ljung–Box, %(lags)s lags") % {"lags": ljung_box.lags},
            ljung_box.statistic,
            ljung_box.p_value,
            _("The residuals still have a pattern"),
            _("No pattern is left in the residuals"),
        ),
    ]
    return Table(title, [_("Step"), _("Statistic"), _("p-value"), _("Finding")], rows, text_columns=(0, 3))


def _correlations(title: str, values: Numbers, limit: float) -> Figure:
    lags = range(1, len(values) + 1)
    chart = Chart(
        Axis(_("Lag in bands"), ticks={lag: local_digits(lag) for lag in lags}), Axis(limits=(-1, 1)), height=240
    )
    chart.bars(_("Correlation"), lags, values).reference(y=limit).reference(y=-limit)
    rows = [[number(lag), fixed(value)] for lag, value in zip(lags, values, strict=True)]
    sentence = _("Of the rates after transformation and differencing. A bar beyond the dotted lines is hardly chance.")
    return Figure(title, chart, sentence, Table(title, [_("Lag in bands"), _("Correlation")], rows))


def _residuals(title: str, arima: Arima) -> Figure:
    ages, residuals, headers = arima.residual_age_hours, arima.residuals, [_("Accumulated hours"), _("Residual")]
    chart = Chart(Axis(headers[0]), Axis(headers[1]), height=240).points(headers[1], ages, residuals).reference(y=0)
    rows = [[number(age), fixed(residual)] for age, residual in zip(ages, residuals, strict=True)]
    sentence = _("In standard deviations. They should scatter evenly about zero.")
    return Figure(title, chart, sentence, Table(title, headers, rows))


def _normal_plot(title: str, arima: Arima) -> Figure:
    normal, residuals = arima.normal_quantiles, sorted(arima.residuals)
    headers, ends = [_("Normal quantile"), _("Residual")], [normal[0], normal[-1]]
    chart = Chart(Axis(headers[0]), Axis(headers[1]), height=240).points(headers[1], normal, residuals)
    chart.line(_("Normal distribution"), ends, ends)
    rows = [[fixed(expected), fixed(residual)] for expected, residual in zip(normal, residuals, strict=True)]
    return Figure(title, chart, _("Normal residuals lie along the line."), Table(title, headers, rows))
