"""Hazard ratios as a forest plot and as a table of coefficients."""

import math

from django.utils.translation import gettext as _

from maintenance.analyses.hazards.result import Cox, Effect, Hazards
from maintenance.analyses.hazards.words.effects import change_name, is_flag, step_ratios, strongest_first
from maintenance.analyses.hazards.words.names import column_name
from maintenance.localization.display import local_digits
from maintenance.localization.templatetags.quantities import DASH, fixed, number, p_value, unit
from maintenance.refits.types import Number
from maintenance.reports.components import Axis, Chart, Figure, Table, term

# Ticks for an axis whose ends differ by less than each factor: few enough for a phone.
_TICKS = {
    1.6: (0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.4),
    3: (0.4, 0.67, 1, 1.5, 2.5),
    20: (0.1, 0.25, 0.5, 1, 2, 4, 10),
    math.inf: (0.001, 0.01, 0.1, 1, 10, 100, 1000),
}
_LABEL_LETTERS = 24
_NO_MARKS = dict.fromkeys((0x200F, 0x2066, 0x2067, 0x2068, 0x2069))


def forest(section: Hazards) -> Figure | None:
    if not (rows := strongest_first(section)):
        return None
    title, ratios = _("Hazard ratios"), [step_ratios(section, row) for row in rows]
    middles, lows, highs = zip(*ratios, strict=True)
    limits = min(*lows, 1) / 1.1, max(*highs, 1) * 1.1
    ticks = {
        tick: local_digits(f"×{tick:g}")
        for tick in _TICKS[min(span for span in _TICKS if limits[1] / limits[0] < span)]
    }
    axis = Axis(_("Failure rate, as a multiple"), "log", limits=limits, ticks=ticks)
    chart = Chart(axis, Axis(kind="category"), height=110 + 36 * len(rows))
    labels = [_label(section, row) for row in rows]
    chart.points(title, middles, _shortened(labels), low=lows, high=highs, labels=labels).reference(x=1)
    table = Table(
        title,
        [_("Change of conditions"), term("hazard_ratio"), _("Lower bound"), _("Upper bound")],
        [[change_name(section, row), *map(number, each)] for row, each in zip(rows, ratios, strict=True)],
    )
    return Figure(title, chart, _("To the right of the line, failures come more often. Bars are 95% intervals."), table)


def coefficients(section: Hazards, effects: list[Effect], caption: str, cox: Cox | None = None) -> Table | None:
    rows = []
    for row in effects:
        name = column_name(section, row)
        rows.append([name, number(row.coefficient), number(row.standard_error), _per_unit(row), p_value(row.p_value)])
        if cox:
            rows[-1] += [number(cox.coefficients.get(row.name)), number(cox.standard_errors.get(row.name))]
        if row.time_coefficient is not None:
            with_time = number(row.time_coefficient), number(row.time_standard_error)
            rows.append([f"{name} × ln t", *with_time, *[DASH] * (4 if cox else 2)])
    headers = [_("Covariate"), _("Coefficient"), _("Standard error"), term("hazard_ratio"), "p"]
    headers += [_("Cox's coefficient"), _("Cox's standard error")] if cox else []
    return Table(caption, headers, rows) if rows else None


def side_by_side(section: Hazards) -> Table | None:
    """The same covariates without and with frailty."""
    if not (curves := section.curves) or not curves.with_frailty or curves.with_frailty.shape is None:
        return None
    plain, frail = curves.without_frailty, curves.with_frailty
    rows = []
    for pair in zip(plain.effects, frail.effects, strict=True):
        name = column_name(section, pair[0])
        rows.append(
            [
                name,
                *(cell for row in pair for cell in (_with_error(row.coefficient, row.standard_error), _per_unit(row))),
            ]
        )
        if pair[0].time_coefficient is not None:
            first, second = (_with_error(row.time_coefficient, row.time_standard_error) for row in pair)
            rows.append([f"{name} × ln t", first, "", second, ""])
    rows += [
        [_("Baseline shape"), number(plain.shape), "", number(frail.shape), ""],
        ["θ", DASH, "", number(frail.theta), ""],
        [_("Log-likelihood"), fixed(plain.log_likelihood), "", fixed(frail.log_likelihood), ""],
    ]
    headers = [_("Parameter"), plain.model, term("hazard_ratio"), frail.model, term("hazard_ratio")]
    return Table(_("Coefficients without and with frailty (standard errors in brackets)"), headers, rows)


def _with_error(value: Number, error: Number) -> str:
    return f"{number(value)} ({number(error)})"


def _per_unit(row: Effect) -> str:
    """With enough digits that a small unit's ratio does not read as 1."""
    zeros = -math.floor(math.log10(abs(row.coefficient) or 1))
    return number(row.hazard_ratio, min(max(3, zeros + 2), 10))


def _label(section: Hazards, row: Effect) -> str:
    """Without direction marks: the chart isolates the whole label, and shortening could cut a pair of them apart."""
    facts, label = section.covariates[row.covariate], column_name(section, row)
    if row.level is None and not is_flag(facts):
        label += f" +{unit(facts.step, facts.unit)}"
    return label.translate(_NO_MARKS)


def _shortened(labels: list[str]) -> list[str]:
    """A phone has little room beside the plot. Labels that would then be alike stay whole."""
    half = _LABEL_LETTERS // 2
    short = [f"{text[:half]}…{text[-half:]}" if len(text) > _LABEL_LETTERS + 4 else text for text in labels]
    return [cut if short.count(cut) == 1 else text for cut, text in zip(short, labels, strict=True)]
