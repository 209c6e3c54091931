"""Which subsystems cost the most, how each fails, and what to expect of them."""

from itertools import accumulate

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.page.curves import CHANCE, rows_of
from maintenance.analyses.reliability.result.samples import Weibull
from maintenance.analyses.reliability.result.subsystems import Series, SeverityFits, Subsystems
from maintenance.analyses.reliability.words.names import stage_name
from maintenance.analyses.reliability.words.subsystems import Pareto, rest
from maintenance.localization.display import local_digits
from maintenance.localization.templatetags.quantities import DASH, fixed, number, percent
from maintenance.refits.messages import reason_text
from maintenance.refits.types import Number, Refusal
from maintenance.reports.components import (
    Axis,
    Chart,
    Figure,
    Table,
    as_orders,
    as_stoppages,
    between,
    money_axis,
    term,
)

_MOST_BARS = 10
_LONGEST_LABEL = 24


def pareto_figure(pareto: Pareto) -> Figure:
    names, amounts = zip(*pareto.amounts, strict=True)
    labels = [f"{local_digits(place)}. {_shortened(name)}" for place, name in enumerate(names[:_MOST_BARS], 1)]
    across = money_axis(pareto.axis) if pareto.key == "cost" else Axis(pareto.axis)
    chart = Chart(across, Axis(kind="category"), height=max(200, 80 + 28 * len(labels)))
    chart.bars(pareto.axis, amounts[:_MOST_BARS], labels)
    total = sum(amounts)
    cells = [
        [name, number(amount), percent(amount / total), percent(round(so_far / total, 9))]
        for name, amount, so_far in zip(names, amounts, accumulate(amounts), strict=True)
    ]
    headers = [_("Subsystem"), pareto.axis, _("Share"), _("Cumulative share")]
    return Figure(pareto.title, chart, pareto.sentence, Table(pareto.title, headers, cells))


def outlook_table(subsystems: Subsystems) -> Table:
    rows = [
        [
            row.subsystem,
            number(row.failures),
            number(row.downtime_hours),
            number(row.mtbf_hours),
            number(season.expected, 2) if (season := row.season) else DASH,
            between((season.low, season.high)) if season else DASH,
            stage_name(fit.stage) if (fit := row.fits.all) else DASH,
        ]
        for row in [*subsystems.rows, *rest(subsystems)]
    ]
    headers = [
        _("Subsystem"),
        as_orders(_("Failures")),
        _("Hours down"),
        _("MTBF by stoppages (h)"),
        as_stoppages(_("Failures to expect in a year")),
        term("interval"),
        _("Pattern"),
    ]
    if subsystems.season_hours is None:  # A table without dates has neither downtime nor a year.
        brief = [[line[at] for at in (0, 1, 3, 6)] for line in (headers, *rows)]
        return Table(_("Every subsystem"), brief[0], brief[1:], text_columns=(0, 3))
    return Table(_("Every subsystem, and its failures to expect"), headers, rows, text_columns=(0, 6))


def weibulls_table(subsystems: Subsystems) -> Table:
    fitted = [(row.subsystem, row.fits, row.simulated_mean_hours) for row in subsystems.rows]
    return _weibulls(_("Weibull fits of subsystems"), fitted)


def severities_table(fits: SeverityFits) -> Table:
    whole = _weibulls(_("Weibull fits of minor and major repairs"), [("", fits, None)])
    return Table(whole.caption, whole.headers[1:-1], [row[1:-1] for row in whole.rows], text_columns=(0, 2))


def _weibulls(caption: str, fitted: list[tuple[str, SeverityFits, Number]]) -> Table:
    repairs = {"all": _("All repairs"), "minor": _("Minor repairs"), "major": _("Major repairs")}
    rows = [
        [name, repairs[severity], *_weibull_cells(fit), number(simulated if severity == "all" else None)]
        for name, fits, simulated in fitted
        for severity, fit in fits
        if fit or fit.reason != "no_severity"
    ]
    headers = [
        _("Subsystem"),
        _("Repairs"),
        term("shape"),
        term("interval"),
        term("scale"),
        _("Shape by rank regression"),
        _("Scale by rank regression (h)"),
        "R²",
        _("Mean (h)"),
        _("Simulated mean (h)"),
    ]
    return Table(caption, headers, rows, text_columns=(0, 1, 3))


def _weibull_cells(fit: Weibull | Refusal) -> list[str]:
    if not fit:
        return [DASH, reason_text(fit), *[DASH] * 5]
    line = fit.rank_regression
    by_ranks = [fixed(line.shape), number(line.scale), fixed(line.r_squared)] if line else [DASH] * 3
    return [fixed(fit.shape), between(fit.shape_interval), number(fit.scale), *by_ranks, number(fit.mean_hours)]


def series_figure(series: Series) -> Figure:
    title, since = _("The machine as its subsystems in series"), _("Operating hours")
    lines = {
        _("Product of subsystems"): series.reliability,
        _("Monte Carlo"): series.simulated,
        _("Whole-machine fit"): series.whole_machine,
    }
    chart = Chart(Axis(since, from_zero=True), CHANCE)
    for name, values in lines.items():
        chart.line(name, series.hours, values)
    sentence = _(
        "With every subsystem just repaired, the first failure comes after %(mean_hours)s h on average, and between "
        "%(p5_hours)s and %(p95_hours)s h in nine simulated runs of ten. In the long run, when only the failed "
        "subsystem is repaired, failures come every %(long_run_mean_hours)s h."
    ) % {name: number(value) for name, value in series}
    rows = rows_of(series.hours, list(lines.values()), percent)
    return Figure(title, chart, sentence, Table(title, [since, *lines], rows))


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
