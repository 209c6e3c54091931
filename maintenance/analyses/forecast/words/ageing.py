"""What the rate against age shows."""

import math
from collections.abc import Mapping

from django.utils.translation import gettext as _

from maintenance.analyses.forecast.result.ageing import AgeCurve, Ageing, Arima, NoAgeCurve, RateRatio
from maintenance.analyses.forecast.words.names import method_name, strategy_name
from maintenance.analyses.reliability.result import Reliability
from maintenance.localization.templatetags.quantities import fixed, percent
from maintenance.refits.messages import reason_text
from maintenance.refits.report import Report


def by_name(ageing: Ageing) -> dict[str, AgeCurve | NoAgeCurve]:
    return {strategy_name(group.strategy, alone=len(ageing.groups) == 1): group for group in ageing.groups}


def fitted_curves(ageing: Ageing) -> dict[str, AgeCurve]:
    return {name: group for name, group in by_name(ageing).items() if group}


def findings(ageing: Ageing, report: Report) -> list[str]:
    """For a table without dates."""
    unfitted = [f"{name}: {reason_text(group)}" for name, group in by_name(ageing).items() if not group]
    ranked = [
        f"{name}: {arima_verdict(group.arima) if group.arima else reason_text(group.arima)}"
        for name, group in fitted_curves(ageing).items()
    ]
    ratio = ratio_sentence(ageing.ratio) if ageing.ratio else ""
    return [age_trends(fitted_curves(ageing), report), *unfitted, ratio, *ranked]


def age_trends(groups: Mapping[str, AgeCurve], report: Report) -> str:
    """The reliability section decides whether the machines age. A curve says only by how much."""
    reliability = report.section(Reliability)
    if report.source == "survey":  # It has nothing but the curves.
        return " ".join(_trend(name, group, _direction(group)) for name, group in groups.items())
    verdict = reliability.ageing if reliability else None
    said = [_trend(name, group, verdict) for name, group in groups.items()]
    if groups and verdict and not any(_direction(group) == verdict for group in groups.values()):
        older = _("Older machines fail more often.") if verdict == "worsening" else _("Older machines fail less often.")
        said.insert(0, older)
    return " ".join(said)


def _direction(group: AgeCurve) -> str | None:
    low, high = group.a1_interval
    return "worsening" if low > 0 else "improving" if high < 0 else None


def _trend(name: str, group: AgeCurve, verdict: str | None) -> str:
    direction = _direction(group)
    if verdict is None and direction is None:
        sentence = _("%(group)s: the records show no clear change with age.")
    elif verdict is None:
        sentence = _(
            "%(group)s: the records show no clear change with age. The curve's slope can come from chance, or from "
            "machines that differ in other ways."
        )
    elif direction != verdict:
        sentence = _("%(group)s: the curve cannot say how fast the rate changes with age.")
    elif verdict == "worsening":
        sentence = _("%(group)s: the rate rises by %(change)s with every 1,000 hours.")
    else:
        sentence = _("%(group)s: the rate falls by %(change)s with every 1,000 hours.")
    return sentence % {"group": name, "change": percent(abs(group.change_per_1000_hours or math.inf), 1)}


def ratio_sentence(ratio: RateRatio) -> str:
    if ratio.same_age:
        sentence = _(
            "At the same age, machines under corrective maintenance fail %(ratio)s times as often as those under "
            "preventive (95%% interval %(low)s to %(high)s)."
        )
    else:
        sentence = _(
            "Machines under corrective maintenance fail %(ratio)s times as often as those under preventive (95%% "
            "interval %(low)s to %(high)s). The two groups have no ages in common, so age may be the cause."
        )
    said = [sentence % {"ratio": fixed(ratio.ratio), "low": fixed(ratio.low), "high": fixed(ratio.high)}]
    if ratio.low <= 1 <= ratio.high:
        said.append(_("The records cannot yet tell the two apart."))
    else:
        said.append(_("This is an association: the two groups may also differ in their work or their operators."))
    if not ratio.allows_for_machines:
        said.append(_("With one machine in each group, the difference may lie in the machines themselves."))
    return " ".join(said)


def arima_verdict(arima: Arima) -> str:
    said = [_("“%(method)s” best forecast the rate at the highest ages.") % {"method": method_name(arima.best)}]
    if not arima.predictability.predictable:
        said.append(_("One band's rate says little about the next, so the ranking may be chance."))
    return " ".join(said)
