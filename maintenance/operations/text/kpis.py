from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.localization.templatetags.quantities import hours, number, or_unknown, percent
from maintenance.operations.text.layout import table

TITLE = gettext_lazy("Key figures")
_SOURCES = {
    "meter": gettext_lazy("from hour meters"),
    "estimate": gettext_lazy("from usage estimates"),
    "calendar": gettext_lazy("from the working calendar"),
}


def lines(kpis: Mapping[str, Any]) -> list[str]:
    upper_bound = _("an upper bound")
    rows = [
        (_("Machines"), number(kpis["machines"]), ""),
        (_("Failures"), number(kpis["failures"]), ""),
        (_("Services"), number(kpis["services"]), ""),
        (_("Operating hours"), hours(kpis["operating_hours"]), str(_SOURCES.get(kpis["hours_source"], ""))),
        (_("Mean time between failures (MTBF)"), hours(kpis["mtbf_hours"]), _mtbf_interval(kpis)),
        (_("Mean time to repair (MTTR)"), hours(kpis["mttr_hours"]), upper_bound * kpis["mttr_is_upper_bound"]),
        (_("Mean downtime"), hours(kpis["mean_downtime_hours"]), ""),
        (_("Availability"), percent(kpis["availability"], 1), upper_bound * kpis["availability_is_upper_bound"]),
    ]
    return table([(label, or_unknown(value), remark) for label, value, remark in rows])


def _mtbf_interval(kpis: Mapping[str, Any]) -> str:
    low, high = kpis["mtbf_low_hours"], kpis["mtbf_high_hours"]
    if low is None:
        return ""
    if high is None:
        remark = _("at least %(low)s, with %(level)s confidence")
    else:
        remark = _("%(low)s to %(high)s, with %(level)s confidence")
    return remark % {"low": hours(low), "high": hours(high), "level": percent(kpis["confidence_level"])}
