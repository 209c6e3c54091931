"""Which subsystems cost the most, how each fails, and what to expect of them."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

from django.utils.translation import gettext as _

from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.quantities import DASH, about, fixed, hours, number, percent
from maintenance.refits.messages import reason_text
from maintenance.reports.pieces import Axis, Chart, Figure, Table, between, listed, money, money_axis, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.reliability.curves import CHANCE, rows_of
from maintenance.reports.sections.reliability.names import ok, stage_name

_MOST_BARS = 10
_MOST_NAMED = 3
_LONGEST_LABEL = 24


def paretos(subsystems: Report) -> list[Figure]:
    """By downtime, failures and cost, of which the first and last may not have been recorded."""
    measures: list[tuple[str, str, str, str, Callable[[Any], str]]] = [
        (
            "downtime_hours",
            _("Downtime by subsystem"),
            _("Hours down"),
            _("Most downtime: %(names)s. That is %(share)s of all downtime from failures."),
            hours,
        ),
        (
            "failures",
            _("Failures by subsystem"),
            _("Failures"),
            _("Most failures: %(names)s. That is %(share)s of all failures."),
            number,
        ),
        (
            "cost",
            _("Repair cost by subsystem"),
            _("Cost"),
            _("Highest cost: %(names)s. That is %(share)s of all repair cost."),
            money,
        ),
    ]
    return [
        _pareto(subsystems, *measure)
        for measure in measures
        if any((row[measure[0]] or 0) > 0 for row in subsystems["rows"])
    ]


def _pareto(subsystems: Report, key: str, title: str, axis: str, sentence: str, shown: Callable[[Any], str]) -> Figure:
    ranked = sorted(subsystems["rows"], key=lambda row: -(row[key] or 0))
    rows = [(row["subsystem"], row[key]) for row in [*ranked, *_rest(subsystems)] if (row[key] or 0) > 0]
    total, named = sum(amount for _name, amount in rows), sum((row[key] or 0) > 0 for row in ranked)
    top = rows[:_MOST_BARS]
    labels = [f"{place}. {_shortened(name)}" for place, (name, _amount) in enumerate(top, 1)]
    chart = Chart(
        money_axis(axis) if key == "cost" else Axis(axis), Axis(kind="category"), height=max(200, 80 + 28 * len(top))
    )
    chart.bars(axis, [amount for _name, amount in top], labels)
    leading = rows[: min(_MOST_NAMED, max(1, named - 1))]
    names = listed([f"{own_direction(name)} ({shown(amount)})" for name, amount in leading])
    sentence %= {"names": names, "share": percent(sum(amount for _name, amount in leading) / total)}
    cells = [
        [name, number(amount), percent(amount / total), percent(round(so_far / total, 9))]
        for (name, amount), so_far in zip(rows, accumulate(amount for _name, amount in rows), strict=True)
    ]
    return Figure(
        title, chart, sentence, Table(title, [_("Subsystem"), axis, _("Share"), _("Cumulative share")], cells)
    )


def season_sentence(subsystems: Report) -> str:
    if not (season := subsystems["season"]):
        return ""
    return _(
        "At the past pace, a year of %(hours)s operating hours for the whole fleet brings about %(expected)s failures, "
        "very likely between %(low)s and %(high)s. To plan, use the forecast, which allows for the hours to come."
    ) % {"hours": about(subsystems["season_hours"]), **{name: about(value) for name, value in season.items()}}


def outlook_table(subsystems: Report) -> Table:
    rows = [
        [
            row["subsystem"],
            number(row["failures"]),
            number(row["downtime_hours"]),
            number(row["mtbf_hours"]),
            number(season["expected"], 2) if (season := row["season"]) else DASH,
            between((season["low"], season["high"])) if season else DASH,
            stage_name(fit["stage"]) if ok(fit := row["fits"]["all"]) else DASH,
        ]
        for row in [*subsystems["rows"], *_rest(subsystems)]
    ]
    headers = [
        _("Subsystem"),
        _("Failures"),
        _("Hours down"),
        _("MTBF (h)"),
        _("Failures to expect in a year"),
        term("interval"),
        _("Pattern"),
    ]
    return Table(_("Every subsystem, and its failures to expect"), headers, rows, text_columns=(0, 6))


def weibulls_table(subsystems: Report) -> Table:
    repairs = {"all": _("All repairs"), "minor": _("Minor repairs"), "major": _("Major repairs")}
    rows = [
        [
            row["subsystem"],
            repairs[severity],
            *_weibull_cells(fit),
            number(row["simulated_mean_hours"] if severity == "all" else None),
        ]
        for row in subsystems["rows"]
        for severity in repairs
        if (fit := row["fits"][severity]).get("reason") != "no_severity"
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
    return Table(_("Weibull fits of subsystems"), headers, rows, text_columns=(0, 1, 3))


def _weibull_cells(fit: Report) -> list[str]:
    if not ok(fit):
        return [DASH, reason_text(fit), *[DASH] * 5]
    line = fit["rank_regression"] or {}
    return [
        fixed(fit["shape"]),
        between(fit["shape_interval"]),
        number(fit["scale"]),
        fixed(line.get("shape")),
        number(line.get("scale")),
        fixed(line.get("r_squared")),
        number(fit["mean_hours"]),
    ]


def series_figure(series: Report) -> Figure:
    title, since = _("The machine as its subsystems in series"), _("Operating hours")
    names = {
        "reliability": _("Product of subsystems"),
        "simulated": _("Monte Carlo"),
        "whole_machine": _("Whole-machine fit"),
    }
    chart = Chart(Axis(since, from_zero=True), CHANCE)
    for key, name in names.items():
        chart.line(name, series["hours"], series[key])
    sentence = _(
        "With every subsystem just repaired, the first failure comes after %(mean_hours)s h on average, and between "
        "%(p5_hours)s and %(p95_hours)s h in nine simulated runs of ten. In the long run, when only the failed "
        "subsystem is repaired, failures come every %(long_run_mean_hours)s h."
    ) % {name: number(value) for name, value in series.items()}
    rows = rows_of(series["hours"], [series[key] for key in names], percent)
    return Figure(title, chart, sentence, Table(title, [since, *names.values()], rows))


def _rest(subsystems: Report) -> list[Report]:
    return [subsystems["rest"] | {"subsystem": _("Others, or none recorded")}] if subsystems["rest"] else []


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
