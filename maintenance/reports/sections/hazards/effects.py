"""Hazard ratios as sentences, as a forest plot and as a table of coefficients."""

import math

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import DASH, about, number, p_value, percent, unit
from maintenance.reports.pieces import Axis, Chart, Figure, Table, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.hazards.names import column_name, covariate_name, level_name, own

# Ticks for an axis whose ends differ by less than each factor: few enough for a phone.
_TICKS = {
    1.6: (0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.4),
    3: (0.4, 0.67, 1, 1.5, 2.5),
    20: (0.1, 0.25, 0.5, 1, 2, 4, 10),
    math.inf: (0.001, 0.01, 0.1, 1, 10, 100, 1000),
}
_LABEL_LETTERS = 24
_NO_MARKS = dict.fromkeys((0x200F, 0x2066, 0x2067, 0x2068, 0x2069))


def sentences(section: Report) -> list[dict[str, str]]:
    """Each effect in words, with what weakens its evidence."""
    return [
        {"change": _change(section, row), "effect": _effect(*_ratios(section, row)), "note": _note(section, row)}
        for row in _strongest_first(section)
    ]


def forest(section: Report) -> Figure | None:
    if not (rows := _strongest_first(section)):
        return None
    title, ratios = _("Hazard ratios"), [_ratios(section, row) for row in rows]
    middles, lows, highs = zip(*ratios, strict=True)
    limits = min(*lows, 1) / 1.1, max(*highs, 1) * 1.1
    ticks = {tick: f"×{tick:g}" for tick in _TICKS[min(span for span in _TICKS if limits[1] / limits[0] < span)]}
    axis = Axis(_("Failure rate, as a multiple"), "log", limits=limits, ticks=ticks)
    chart = Chart(axis, Axis(kind="category"), height=110 + 36 * len(rows))
    labels = [_label(section, row) for row in rows]
    chart.points(title, middles, _shortened(labels), low=lows, high=highs, labels=labels).reference(x=1)
    table = Table(
        title,
        [_("Change of conditions"), term("hazard_ratio"), _("Lower bound"), _("Upper bound")],
        [[_change(section, row), *map(number, each)] for row, each in zip(rows, ratios, strict=True)],
    )
    return Figure(title, chart, _("To the right of the line, failures come more often. Bars are 95% intervals."), table)


def coefficients(section: Report, key: str, caption: str) -> Table | None:
    """Of the chosen model (`effects`), with Cox's beside it, or of the one with every covariate (`full_model`)."""
    if not section[key]:
        return None
    cox = section["cox"] if key == "effects" and section["cox"]["status"] == "ok" else None
    rows = []
    for row in section[key]:
        name, estimates = column_name(section, row), (row["coefficient"], row["standard_error"])
        rows.append([name, *map(number, estimates), _per_unit(row), p_value(row["p_value"])])
        if cox:
            rows[-1] += [number(cox[column].get(row["name"])) for column in ("coefficients", "standard_errors")]
        if row["time_coefficient"] is not None:
            with_time = map(number, (row["time_coefficient"], row["time_standard_error"]))
            rows.append([f"{name} × ln t", *with_time, *[DASH] * (4 if cox else 2)])
    headers = [_("Covariate"), _("Coefficient"), _("Standard error"), term("hazard_ratio"), "p"]
    return Table(caption, headers + ([_("Cox's coefficient"), _("Cox's standard error")] if cox else []), rows)


def _per_unit(row: Report) -> str:
    """With enough digits that a small unit's ratio does not read as 1."""
    zeros = -math.floor(math.log10(abs(row["coefficient"]) or 1))
    return number(row["hazard_ratio"], min(max(3, zeros + 2), 10))


def _strongest_first(section: Report) -> list[Report]:
    return sorted(section["effects"], key=lambda row: -abs(math.log(_ratios(section, row)[0])))


def _ratios(section: Report, row: Report) -> list[float]:
    """For an ordinary step of the covariate: the estimate, then the ends of its interval."""
    step = section["covariates"][row["covariate"]].get("step", 1)
    values = (row["coefficient"], *row["coefficient_interval"])
    return [math.exp(max(-20, min(step * value, 20))) for value in values]


def _is_flag(facts: Report) -> bool:
    return facts["limits"] == [0, 1] and facts["step"] == 1


def _change(section: Report, row: Report) -> str:
    name, facts = covariate_name(section, row["covariate"]), section["covariates"][row["covariate"]]
    if row["level"] is not None:
        reference = level_name(section, row["covariate"], facts["levels"][0])
        return _("%(condition)s, against %(reference)s") % {
            "condition": column_name(section, row),
            "reference": reference,
        }
    if _is_flag(facts):
        return name if facts["built_in"] else _("%(covariate)s: 1, against 0") % {"covariate": name}
    if facts["built_in"] and row["covariate"] == "machine_age":
        return _("machine age, each %(hours)s h more") % {"hours": number(1000 * facts["step"])}
    return _("%(covariate)s, each %(step)s more") % {"covariate": name, "step": own(unit(facts["step"], facts["unit"]))}


def _label(section: Report, row: Report) -> str:
    """Without direction marks: the chart isolates the whole label, and shortening could cut a pair of them apart."""
    facts, label = section["covariates"][row["covariate"]], column_name(section, row)
    if row["level"] is None and not _is_flag(facts):
        label += f" +{unit(facts['step'], facts['unit'])}"
    return label.translate(_NO_MARKS)


def _shortened(labels: list[str]) -> list[str]:
    """A phone has little room beside the plot. Labels that would then be alike stay whole."""
    half = _LABEL_LETTERS // 2
    short = [f"{text[:half]}…{text[-half:]}" if len(text) > _LABEL_LETTERS + 4 else text for text in labels]
    return [cut if short.count(cut) == 1 else text for cut, text in zip(short, labels, strict=True)]


def _effect(ratio: float, low: float, high: float) -> str:
    if low < 1 < high:
        sentence = _("no clear difference: anywhere from %(fewer)s fewer failures to %(more)s more.")
        return sentence % {"fewer": percent(1 - low), "more": percent(high - 1)}
    if ratio >= 2:
        sentence = _("%(ratio)s times as many failures, likely between %(low)s and %(high)s times.")
        return sentence % {"ratio": about(ratio), "low": about(low), "high": about(high)}
    if ratio > 1:
        sentence = _("%(change)s more failures, likely between %(low)s and %(high)s.")
        return sentence % {"change": percent(ratio - 1), "low": percent(low - 1), "high": percent(high - 1)}
    sentence = _("%(change)s fewer failures, likely between %(low)s and %(high)s.")
    return sentence % {"change": percent(1 - ratio), "low": percent(1 - high), "high": percent(1 - low)}


def _note(section: Report, row: Report) -> str:
    facts, notes = section["covariates"][row["covariate"]], []
    if row["time_coefficient"] is not None:
        if row["time_coefficient"] > 0:
            sentence = _("That is at %(hours)s h. The ratio is lower before then, and higher after.")
        else:
            sentence = _("That is at %(hours)s h. The ratio is higher before then, and lower after.")
        notes.append(sentence % {"hours": about(section["equation"]["reference_hours"])})
    if facts["source"] == "failure":
        notes.append(_("Weaker evidence: it was recorded only when machines failed."))
    if facts["missing_share"] >= 0.005:
        notes.append(_("Unknown for %(share)s of the hours.") % {"share": percent(facts["missing_share"])})
    return " ".join(notes)
