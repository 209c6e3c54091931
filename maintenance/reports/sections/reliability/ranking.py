"""Machines, machine models and age groups side by side."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext as _

from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.quantities import DASH, fixed, number
from maintenance.reports.pieces import Axis, Chart, Figure, Link, Table, between, listed, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.reliability.curves import CHANCE
from maintenance.reports.sections.reliability.names import model_name, ok, pattern_name

_MOST_CURVES = 7


def machines_table(report: Report, rows: Sequence[Report], caption: str) -> Table:
    def cell(code: str) -> str | Link:
        if report.get("source") == "intervals":
            return code
        return Link(code, reverse("reports:reliability:machine", args=[report["fleet"], code]))

    cells = [
        [
            cell(row["machine"]),
            number(row["rank"]),
            number(row["mtbf_hours"]),
            number(row["failures"]),
            number(row["operating_hours"]),
            standing(row),
            pattern_name(row["fit"]),
        ]
        for row in rows
    ]
    headers = [
        _("Machine"),
        _("Rank"),
        _("MTBF (h)"),
        _("Failures"),
        _("Operating hours"),
        _("Against the fleet"),
        _("Pattern"),
    ]
    marked = [place for place, row in enumerate(rows) if row["stands_out"] == "worse"]
    return Table(caption, headers, cells, marked=marked, text_columns=(0, 5, 6))


def standing(row: Report) -> str:
    verdict = {"worse": _("Fails more often"), "better": _("Fails less often"), None: _("Within chance")}
    return verdict[row["stands_out"]]


def machines_sentence(rows: Sequence[Report]) -> str:
    if len(rows) < 2:
        return ""
    worse = [own_direction(row["machine"]) for row in rows if row["stands_out"] == "worse"]
    if not worse:
        return _("No machine fails more often than the others by more than chance explains.")
    return _("Failing more often than chance explains: %(machines)s.") % {"machines": listed(worse)}


def models_figure(groups: Report) -> Figure:
    names = [row["group"] or _("Model not entered") for row in groups["rows"]]
    return _groups_figure(_("Reliability by machine model"), names, groups["rows"])


def ages_figure(groups: Report) -> Figure:
    bounds = dict(zip(("low", "high"), map(number, groups["bounds_hours"]), strict=True))
    names = {
        "new": _("New: under %(low)s h"),
        "middle": _("Middle: %(low)s to %(high)s h"),
        "old": _("Old: over %(high)s h"),
    }
    return _groups_figure(
        _("Reliability by age group"), [names[row["group"]] % bounds for row in groups["rows"]], groups["rows"]
    )


def _groups_figure(title: str, names: Sequence[str], rows: Sequence[Report]) -> Figure:
    chart = Chart(Axis(_("Operating hours since the last repair"), from_zero=True), CHANCE)
    groups = list(zip(names, rows, strict=True))
    fitted = sorted((group for group in groups if ok(group[1]["fit"])), key=lambda group: -group[1]["failures"])
    for name, row in fitted[:_MOST_CURVES]:
        chart.line(name, row["fit"]["curve"]["hours"], row["fit"]["curve"]["reliability"])
    failing = sorted((group for group in groups if group[1]["mtbf_hours"]), key=lambda group: group[1]["mtbf_hours"])
    sentence = _("Too few of these groups have failed to compare them.")
    if len(failing) > 1:
        (worst, low), (best, high) = failing[0], failing[-1]
        sentence = _("Time between failures runs from %(low)s h (%(worst)s) to %(high)s h (%(best)s).") % {
            "low": number(low["mtbf_hours"]),
            "worst": own_direction(worst),
            "high": number(high["mtbf_hours"]),
            "best": own_direction(best),
        }
        if low["mtbf_interval"][1] >= high["mtbf_interval"][0]:
            sentence += " " + _("Their likely ranges overlap, so this may be chance.")
    return Figure(title, chart, sentence, _groups_table(title, groups))


def _groups_table(title: str, groups: Sequence[tuple[str, Report]]) -> Table:
    cells = [
        [
            name,
            number(row["machines"]),
            number(row["failures"]),
            number(row["mtbf_hours"]),
            between(row["mtbf_interval"]),
            fixed(row["fit"].get("weibull", {}).get("shape")),
            number(row["fit"].get("weibull", {}).get("scale")),
            model_name(row["fit"]["model"]) if ok(row["fit"]) else DASH,
            pattern_name(row["fit"]),
        ]
        for name, row in groups
    ]
    headers = [
        _("Group"),
        _("Machines"),
        _("Failures"),
        _("MTBF (h)"),
        term("interval"),
        term("shape"),
        term("scale"),
        _("Fitted model"),
        _("Pattern"),
    ]
    return Table(title, headers, cells, text_columns=(0, 7, 8))
