"""The cost curve, the months and the replay."""

from django.utils.translation import gettext as _

from maintenance.analyses.capacity.page.tables import machines_down, months_table, whole_money
from maintenance.analyses.capacity.result import Replay, Staffing
from maintenance.analyses.capacity.words.notes import replay_sentence
from maintenance.localization.display import local_digits
from maintenance.localization.templatetags.days import month, month_name
from maintenance.localization.templatetags.quantities import fixed, number
from maintenance.reports.components import Axis, Chart, Figure, Table, money_axis, term

_WHOLE_TICKS_BELOW = 8  # On a shorter axis, plotly would mark half bays.


def cost_curve(capacity: Staffing) -> Figure:
    """Without costs, the machines down stand in for them."""
    options = capacity.options
    costed = options[0].cost_per_year is not None
    if not costed:
        name, title = _("Machines down"), _("Machines down by number of bays")
        sentence = _("Each further bay helps less. Where the line is flat, machines no longer wait for a bay.")
    else:
        name, title = _("Cost a year"), _("Yearly cost by number of bays")
        sentence = _("Too few bays cost downtime, and too many cost idle crews. The line is the two together.")
    bays = [option.bays for option in options]
    values = [option.cost_per_year if costed else option.machines_down for option in options]
    chart = Chart(Axis(_("Bays"), kind="category"), money_axis(name) if costed else Axis(name, from_zero=True))
    chart.line(name, map(local_digits, bays), values, markers=True)
    for label, count in ((_("recommended"), capacity.recommended_bays), (_("today"), capacity.current_bays)):
        if count is not None and count in bays:
            chart.points(label, [local_digits(count)], [values[bays.index(count)]])
    shown = map(whole_money if costed else machines_down, values)
    rows = [[number(count), value] for count, value in zip(bays, shown, strict=True)]
    return Figure(title, chart, sentence, Table(title, [term("bay"), name], rows))


def by_month(capacity: Staffing) -> Figure:
    months = capacity.months
    most = max(capacity.peak_bays, capacity.current_bays or 0)
    whole = {float(bays): number(bays) for bays in range(most + 1)} if most < _WHOLE_TICKS_BELOW else None
    chart = Chart(Axis(kind="category"), Axis(_("Bays"), from_zero=True, ticks=whole))
    chart.bars(_("recommended"), [month_name(each.start) for each in months], [each.bays for each in months])
    if capacity.current_bays:
        chart.reference(_("today"), y=capacity.current_bays)
    if len({each.bays for each in months}) == 1:
        sentence = _("Changing the number of bays during the year would gain little or nothing.")
    else:
        sentence = _("Each month is judged by the same rule as the year. A month without work keeps one bay.")
        if months[0].cost is not None:
            cost = {"cost": whole_money(sum(each.cost or 0 for each in months))}
            sentence += " " + _("Staffed this way, bays and downtime cost %(cost)s a year.") % cost
    return Figure(_("Bays month by month"), chart, sentence, months_table(capacity))


def replay(result: Replay) -> Figure:
    months, title = result.months, _("The past year replayed with the bays that it had")
    names = [month_name(each.start) for each in months]
    chart = Chart(Axis(kind="category"), Axis(_("Machine-hours lost"), from_zero=True))
    chart.bars(_("Recorded"), names, [each.recorded_hours for each in months])
    chart.bars(_("Simulated"), names, [each.simulated_hours for each in months])
    rows = [[month(each.start), fixed(each.recorded_hours, 0), fixed(each.simulated_hours, 0)] for each in months]
    return Figure(
        title, chart, replay_sentence(result), Table(title, [_("Month"), _("Recorded"), _("Simulated")], rows)
    )
