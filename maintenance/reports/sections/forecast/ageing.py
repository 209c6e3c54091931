"""The failure rate against accumulated hours, under each strategy."""

from typing import Any

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.reports.pieces import Axis, Chart, Figure, Table, between, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.forecast.diagnostics import diagnostics_context
from maintenance.reports.sections.forecast.wording import strategy_name

_PER = 1000  # Rates are shown for this many operating hours.


def ageing_context(ageing: Report) -> dict[str, Any] | None:
    if ageing["status"] != "ok":
        return None
    alone = len(ageing["groups"]) == 1
    groups = [{**group, "name": strategy_name(group["strategy"], alone=alone)} for group in ageing["groups"]]
    fitted = [group for group in groups if group["status"] == "ok"]
    return {
        "figure": _figure(fitted) if fitted else None,
        "curves": _curves(fitted) if fitted else None,
        "ratio": _ratio(ageing["ratio"]) if ageing["ratio"]["status"] == "ok" else "",
        "unfitted": [group for group in groups if group["status"] != "ok"],
        "groups": [
            {
                "name": group["name"],
                "arima": group["arima"],
                "shown": diagnostics_context(group["name"], group["arima"]),
            }
            for group in fitted
        ],
    }


def _figure(groups: list[dict[str, Any]]) -> Figure:
    rate_title = _("Failures in 1,000 operating hours")
    chart = Chart(Axis(_("Accumulated hours")), Axis(rate_title, from_zero=True), height=440)
    rows = []
    for style, group in enumerate(groups):
        bands, name = group["bands"], group["name"]
        ages = bands["age_hours"]
        rate, fitted, low, high = (_scaled(bands[key]) for key in ("rate", "fitted", "low", "high"))
        # The rate of a band with too few hours to expect a failure would set the chart's scale.
        telling = [
            each if hours * group["mean_rate"] >= 1 else None
            for each, hours in zip(rate, bands["operating_hours"], strict=True)
        ]
        chart.band(_("%(group)s: 95%% range") % {"group": name}, ages, low, high, style=style)
        chart.points(name, ages, telling, style=style)
        chart.line(_("%(group)s: curve") % {"group": name}, ages, fitted, style=style)
        if group["arima"]["status"] == "ok":
            ahead = group["arima"]["ahead"]
            chart.line(f"{name}: ARIMA", ahead["age_hours"], _scaled(ahead["rate"]), markers=True, style=style + 3)
        columns = zip(ages, bands["operating_hours"], bands["failures"], rate, fitted, strict=True)
        rows += [[name, *map(number, row)] for row in columns]
    title = _("Failure rate against accumulated hours")
    headers = [_("Strategy"), _("Accumulated hours"), term("operating_hours"), _("Failures"), rate_title]
    return Figure(title, chart, " ".join(map(_trend, groups)), Table(title, [*headers, _("Exponential curve")], rows))


def _scaled(rates: list[float | None]) -> list[float | None]:
    return [None if rate is None else rate * _PER for rate in rates]


def _trend(group: Report) -> str:
    low, high = group["a1_interval"]
    words = {"group": group["name"], "change": percent(abs(group["change_per_1000_hours"]), 1)}
    if low > 0:
        return _("%(group)s: the rate rises by %(change)s with every 1,000 hours.") % words
    if high < 0:
        return _("%(group)s: the rate falls by %(change)s with every 1,000 hours.") % words
    return _("%(group)s: the records show no clear change with age.") % words


def _curves(groups: list[dict[str, Any]]) -> Table:
    headers = [_("Strategy"), _("Machines"), _("Failures"), _("Failures in 1,000 operating hours")]
    interval = term("interval", _("95% interval"))
    return Table(
        _("Exponential curves of failures per hour"),
        [*headers, "a₀", interval, "a₁ × 10⁵", interval],
        [
            [
                group["name"],
                *map(number, (group["machines"], group["failures"], group["mean_rate"] * _PER, group["a0"])),
                between(group["a0_interval"]),
                number(group["a1"] * 1e5),
                between([end * 1e5 for end in group["a1_interval"]]),
            ]
            for group in groups
        ],
    )


def _ratio(ratio: Report) -> str:
    if ratio["same_age"]:
        sentence = _(
            "At the same age, machines under corrective maintenance fail %(ratio)s times as often as those under "
            "preventive (95%% interval %(low)s to %(high)s)."
        )
    else:
        sentence = _(
            "Machines under corrective maintenance fail %(ratio)s times as often as those under preventive (95%% "
            "interval %(low)s to %(high)s). The two groups have no ages in common, so age may be the cause."
        )
    said = [sentence % {key: fixed(ratio[key]) for key in ("ratio", "low", "high")}]
    if ratio["low"] <= 1 <= ratio["high"]:
        said.append(_("The records cannot yet tell the two apart."))
    else:
        said.append(_("This is an association: the two groups may also differ in their work or their operators."))
    if not ratio["allows_for_machines"]:
        said.append(_("With one machine in each group, the difference may lie in the machines themselves."))
    return " ".join(said)
