"""What the rate against age shows."""

import math
from collections.abc import Mapping

from django.utils.translation import gettext as _

from maintenance.analyses.forecast.result.ageing import AgeCurve, Ageing, Arima, NoAgeCurve, RateRatio
from maintenance.analyses.forecast.words.names import method_name, strategy_name
from maintenance.localization.templatetags.quantities import fixed, percent


def by_name(ageing: Ageing) -> dict[str, AgeCurve | NoAgeCurve]:
    return {strategy_name(group.strategy, alone=len(ageing.groups) == 1): group for group in ageing.groups}


def fitted_curves(ageing: Ageing) -> dict[str, AgeCurve]:
    return {name: group for name, group in by_name(ageing).items() if group}


def age_trends(groups: Mapping[str, AgeCurve]) -> str:
    return " ".join(_trend(name, group) for name, group in groups.items())


def _trend(name: str, group: AgeCurve) -> str:
    low, high = group.a1_interval
    words = {"group": name, "change": percent(abs(group.change_per_1000_hours or math.inf), 1)}
    if low > 0:
        return _("%(group)s: the rate rises by %(change)s with every 1,000 hours.") % words
    if high < 0:
        return _("%(group)s: the rate falls by %(change)s with every 1,000 hours.") % words
    return _("%(group)s: the records show no clear change with age.") % words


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
