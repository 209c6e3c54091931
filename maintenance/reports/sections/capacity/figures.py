"""The cost curve, the months and the replay."""

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.days import month, month_name
from maintenance.localization.templatetags.quantities import about, fixed, number
from maintenance.reports.pieces import Axis, Chart, Figure, Table, money_axis, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.capacity.tables import machines_down, months_table, whole_money

_WHOLE_TICKS_BELOW = 8  # On a shorter axis, plotly would mark half bays.


def cost_curve(capacity: Report) -> Figure:
    """Without costs, the machines down stand in for them."""
    options = capacity["options"]
    if options[0]["cost_per_year"] is None:
        key, name, title = "machines_down", _("Machines down"), _("Machines down by number of bays")
        sentence = _("Each further bay helps less. Where the line is flat, machines no longer wait for a bay.")
    else:
        key, name, title = "cost_per_year", _("Cost a year"), _("Yearly cost by number of bays")
        sentence = _("Too few bays cost downtime, and too many cost idle crews. The line is the two together.")
    bays, values = [option["bays"] for option in options], [option[key] for option in options]
    chart = Chart(
        Axis(_("Bays"), kind="category"), Axis(name, from_zero=True) if key == "machines_down" else money_axis(name)
    )
    chart.line(name, map(str, bays), values, markers=True)
    for label, count in ((_("recommended"), capacity["recommended_bays"]), (_("today"), capacity["current_bays"])):
        if count in bays:
            chart.points(label, [str(count)], [values[bays.index(count)]])
    shown = [machines_down(value) if key == "machines_down" else whole_money(value) for value in values]
    rows = [[number(count), value] for count, value in zip(bays, shown, strict=True)]
    return Figure(title, chart, sentence, Table(title, [term("bay"), name], rows))


def by_month(capacity: Report) -> Figure:
    months = capacity["months"]
    most = max(capacity["peak_bays"], capacity["current_bays"] or 0)
    whole = {float(bays): number(bays) for bays in range(most + 1)} if most < _WHOLE_TICKS_BELOW else None
    chart = Chart(Axis(kind="category"), Axis(_("Bays"), from_zero=True, ticks=whole))
    chart.bars(_("recommended"), [month_name(each["start"]) for each in months], [each["bays"] for each in months])
    if capacity["current_bays"]:
        chart.reference(_("today"), y=capacity["current_bays"])
    if len({each["bays"] for each in months}) == 1:
        sentence = _("Changing the number of bays during the year would gain little or nothing.")
    else:
        sentence = _("Each month is judged by the same rule as the year. A month without work keeps one bay.")
        if months[0]["cost"] is not None:
            cost = {"cost": whole_money(sum(each["cost"] for each in months))}
            sentence += " " + _("Staffed this way, bays and downtime cost %(cost)s a year.") % cost
    return Figure(_("Bays month by month"), chart, sentence, months_table(capacity))


def replay(capacity: Report) -> Figure | None:
    result = capacity["replay"]
    if result["status"] != "ok":
        return None
    months, title = result["months"], _("The past year replayed at today's bays")
    series = {"recorded_hours": _("Recorded"), "simulated_hours": _("Simulated")}
    chart = Chart(Axis(kind="category"), Axis(_("Machine-hours lost"), from_zero=True))
    for key, name in series.items():
        chart.bars(name, [month_name(each["start"]) for each in months], [each[key] for each in months])
    totals = _(
        "The records show %(recorded_hours)s machine-hours lost. The simulation gives %(simulated_hours)s, and "
        "%(low)s to %(high)s in most years."
    ) % {key: about(result[key], 3) for key in (*series, "low", "high")}
    verdict = _("The two agree.") if result["agrees"] else _("The two disagree.")
    rows = [[month(each["start"]), *(fixed(each[key], 0) for key in series)] for each in months]
    return Figure(title, chart, f"{totals} {verdict}", Table(title, [_("Month"), *series.values()], rows))
