"""Machines, machine models and age groups side by side."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext as _

from maintenance.analyses.reliability.page.curves import CHANCE
from maintenance.analyses.reliability.result.fits import AgeGroups, GroupRow, MachineRow, ModelGroups
from maintenance.analyses.reliability.words.machines import standing
from maintenance.analyses.reliability.words.names import model_name, pattern_name
from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.quantities import DASH, fixed, number
from maintenance.refits.report import Report
from maintenance.reports.components import Axis, Chart, Figure, Lines, Link, Table, as_stoppages, between, term

_MOST_CURVES = 7


def machines_table(report: Report, rows: Sequence[MachineRow], caption: str) -> Table:
    def cell(code: str) -> str | Link:
        if report.source:
            return code
        return Link(code, reverse("reports:reliability:machine", args=[report.fleet, code]))

    cells = Lines(
        rows,
        lambda row: [
            cell(row.machine),
            number(row.rank),
            number(row.mtbf_hours),
            number(row.failures),
            number(row.operating_hours),
            standing(row, report),
            pattern_name(row.fit),
        ],
    )
    headers = [
        _("Machine"),
        _("Rank"),
        _("MTBF by stoppages (h)"),
        as_stoppages(_("Failures")),
        _("Operating hours"),
        _("Against the fleet"),
        _("Pattern"),
    ]
    marked = [place for place, row in enumerate(rows) if row.stands_out == "worse"]
    return Table(caption, headers, cells, marked=marked, text_columns=(0, 5, 6))


def models_figure(groups: ModelGroups) -> Figure:
    names = [row.group or _("Model not entered") for row in groups.rows]
    return _groups_figure(_("Reliability by machine model"), names, groups.rows)


def ages_figure(groups: AgeGroups) -> Figure:
    names = age_names(groups.bounds_hours)
    return _groups_figure(_("Reliability by age group"), [names[row.group] for row in groups.rows], groups.rows)


def age_names(bounds_hours: tuple[float, float]) -> dict[str, str]:
    bounds = dict(zip(("low", "high"), map(number, bounds_hours), strict=True))
    return {
        "new": _("New: under %(low)s h") % bounds,
        "middle": _("Middle: %(low)s to %(high)s h") % bounds,
        "old": _("Old: over %(high)s h") % bounds,
    }


def _groups_figure(title: str, names: Sequence[str], rows: Sequence[GroupRow]) -> Figure:
    chart = Chart(Axis(_("Operating hours since the last repair"), from_zero=True), CHANCE)
    groups = list(zip(names, rows, strict=True))
    curves = [(name, row.fit.curve) for name, row in sorted(groups, key=lambda group: -group[1].failures) if row.fit]
    for name, curve in curves[:_MOST_CURVES]:
        chart.line(name, curve.hours, curve.reliability)
    failing = sorted((group for group in groups if group[1].mtbf_hours), key=lambda group: group[1].mtbf_hours or 0)
    sentence = _("Too few of these groups have failed to compare them.")
    if len(failing) > 1:
        (worst, low), (best, high) = failing[0], failing[-1]
        sentence = _("Time between failures runs from %(low)s h (%(worst)s) to %(high)s h (%(best)s).") % {
            "low": number(low.mtbf_hours),
            "worst": own_direction(worst),
            "high": number(high.mtbf_hours),
            "best": own_direction(best),
        }
        if (low.mtbf_interval[1] or 0) >= (high.mtbf_interval[0] or 0):
            sentence += " " + _("Their likely ranges overlap, so this may be chance.")
    return Figure(title, chart, sentence, _groups_table(title, groups))


def _groups_table(title: str, groups: Sequence[tuple[str, GroupRow]]) -> Table:
    cells = [
        [
            name,
            number(row.machines),
            number(row.failures),
            number(row.mtbf_hours),
            between(row.mtbf_interval),
            fixed(weibull.shape) if (weibull := row.fit and row.fit.weibull) else DASH,
            number(weibull.scale) if weibull else DASH,
            model_name(row.fit.model) if row.fit else DASH,
            pattern_name(row.fit),
        ]
        for name, row in groups
    ]
    headers = [
        _("Group"),
        _("Machines"),
        as_stoppages(_("Failures")),
        _("MTBF by stoppages (h)"),
        term("interval"),
        term("shape"),
        term("scale"),
        _("Fitted model"),
        _("Pattern"),
    ]
    return Table(title, headers, cells, text_columns=(0, 7, 8))
