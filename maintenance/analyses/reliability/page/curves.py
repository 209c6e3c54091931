"""Charts of a fit: reliability, hazard, failures against age, and the chance that enough machines last."""

from collections.abc import Callable, Sequence

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result import KOfN, MeanCumulative, Reliability, Successive
from maintenance.analyses.reliability.result.fits import CorrelationTest, Fit, MachineRow
from maintenance.analyses.reliability.words.fit import correlation_sentence, median_sentence
from maintenance.localization.templatetags.quantities import number, percent
from maintenance.refits.types import Number, Refusal
from maintenance.reports.components import Axis, Chart, Figure, Table, as_stoppages, term

_TABLE_ROWS = 12
CHANCE = Axis(kind="percent", limits=(0, 1.02))


def rows_of(
    x: Sequence[Number], columns: Sequence[Sequence[Number]], shown: Callable[[Number], str]
) -> list[list[str]]:
    """A dozen or so of a curve's points."""
    points = list(zip(x, *columns, strict=True))
    return [[number(at), *map(shown, values)] for at, *values in points[:: max(1, len(points) // _TABLE_ROWS)]]


def band_name() -> str:
    return _("%(level)s confidence band") % {"level": percent(0.95)}


def reliability_figure(fit: Fit) -> Figure:
    curve = fit.curve
    title, since = _("Chance of running without a failure"), _("Operating hours since the last repair")
    chart = Chart(Axis(since, from_zero=True), CHANCE)
    chart.band(band_name(), curve.hours, curve.low, curve.high)
    chart.line(_("Reliability"), curve.hours, curve.reliability)
    if fit.route != "power_law" and isinstance(fit, Reliability) and fit.distributions:
        observed = fit.distributions.kaplan_meier
        chart.steps(_("Observed (Kaplan–Meier)"), observed.hours, observed.reliability)
    rows = rows_of(curve.hours, [curve.reliability, curve.low, curve.high], percent)
    table = Table(title, [since, term("reliability"), _("Lower bound"), _("Upper bound")], rows)
    return Figure(title, chart, median_sentence(fit), table)


def hazard_figure(fit: Fit) -> Figure:
    curve = fit.curve
    title, since, rate = (
        _("Hazard rate"),
        _("Operating hours since the last repair"),
        as_stoppages(_("Failures an operating hour")),
    )
    hours, hazard, low, high = curve.hours[1:], curve.hazard[1:], curve.hazard_low[1:], curve.hazard_high[1:]
    chart = Chart(Axis(since, from_zero=True), Axis(rate, from_zero=True))
    chart.band(band_name(), hours, low, high).line(title, hours, hazard)
    middle = len(hours) // 2
    sentence = _(
        "The risk of failing is %(early)s an hour after %(first)s h, and %(late)s an hour after %(last)s h."
    ) % {
        "early": number(hazard[0], 2),
        "first": number(hours[0]),
        "late": number(hazard[middle], 2),
        "last": number(hours[middle]),
    }
    headers = [since, rate, _("Lower bound"), _("Upper bound")]
    return Figure(title, chart, sentence, Table(title, headers, rows_of(hours, [hazard, low, high], number)))


def cumulative_figure(mean: MeanCumulative) -> Figure:
    title, age, each = (
        _("Failures as the hours add up"),
        _("Machine age in operating hours"),
        as_stoppages(_("Failures per machine")),
    )
    chart = Chart(Axis(age), Axis(each, from_zero=True))
    chart.band(band_name(), mean.ages, mean.low, mean.high, steps=True)
    chart.steps(_("Mean cumulative function"), mean.ages, mean.failures)
    chart.line(_("Fitted model"), mean.ages, mean.fitted)
    sentence = _(
        "Over the %(hours)s hours of age that the records cover, a machine has %(failures)s failures on average. A "
        "line that bends upward means ageing."
    ) % {"hours": number(mean.observed_hours), "failures": number(mean.failures[-1])}
    rows = rows_of(mean.ages, [mean.failures, mean.low, mean.high, mean.fitted], number)
    return Figure(
        title, chart, sentence, Table(title, [age, each, _("Lower bound"), _("Upper bound"), _("Fitted model")], rows)
    )


def machine_cumulative_figure(row: MachineRow, section: Reliability) -> Figure:
    title, age = _("Failures as the hours add up"), _("Machine age in operating hours")
    first, last = row.first_age_hours, row.age_hours
    ages, failures = [first, *row.cumulative.ages, last], [0, *row.cumulative.failures, row.failures]
    expected = section.mtbf_hours and (last - first) / section.mtbf_hours
    chart = Chart(Axis(age), Axis(as_stoppages(_("Failures")), from_zero=True))
    every_failure = len(row.cumulative.ages) == row.failures
    (chart.steps if every_failure else chart.line)(_("This machine"), ages, failures)
    chart.line(_("At the fleet's rate"), [first, last], [0, expected])
    sentence = _("Failures of this machine: %(failures)s. At the fleet's rate it would have had %(expected)s.") % {
        "failures": number(row.failures),
        "expected": number(expected, 2),
    }
    return Figure(
        title, chart, sentence, Table(title, [age, as_stoppages(_("Failures"))], rows_of(ages, [failures], number))
    )


def successive_figure(pairs: Successive, test: CorrelationTest | Refusal) -> Figure:
    title, earlier, later = _("Each time between failures against the one before"), _("Earlier time"), _("Next time")
    ticks = {at: number(at) for at in (0.001, 0.01, 0.1, 1, 10)}
    chart = Chart(Axis(earlier, "log", ticks=ticks), Axis(later, "log", ticks=ticks))
    chart.points(title, pairs.earlier, pairs.later)
    sentence = _("Times are multiples of their own machine's mean.")
    sentence += f" {correlation_sentence(test)}" if test else ""
    return Figure(title, chart, sentence, Table(title, [earlier, later], rows_of(pairs.earlier, [pairs.later], number)))


def lasting_figure(lasting: KOfN) -> Figure:
    title, hours = _("Chance that enough machines last"), _("Operating hours of each machine")
    chart, rows = Chart(Axis(hours, from_zero=True), CHANCE, height=380), lasting.rows
    counts = [{"lasting": number(row.lasting), "machines": number(lasting.machines)} for row in rows]
    names = [_("At least %(lasting)s of %(machines)s") % count for count in counts]
    for name, row in zip(names, rows, strict=True):
        chart.line(name, lasting.hours, row.chance)
    place = next((n for n, row in enumerate(rows) if row.lasting == lasting.machines_required), len(rows) // 2)
    points = list(zip(lasting.hours, rows[place].chance, strict=True))[1:]
    at, chance = next((point for point in reversed(points) if point[1] >= 0.8), points[0])
    sentence = _(
        "If all start fresh from repair, the chance that at least %(lasting)s of %(machines)s run %(hours)s h without "
        "a failure is %(chance)s."
    ) % (counts[place] | {"hours": number(at), "chance": percent(chance)})
    table = Table(title, [hours, *names], rows_of(lasting.hours, [row.chance for row in rows], percent))
    return Figure(title, chart, sentence, table)


def few_failures_table(lasting: KOfN) -> Table:
    """The Poisson count, in which a repaired machine can fail again."""
    rows = lasting.rows
    headers = [_("at most %(number)s") % {"number": number(lasting.machines - row.lasting)} for row in rows]
    return Table(
        _("Chance of at most so many failures in the fleet, if repaired machines go back to work"),
        [_("Operating hours of each machine"), *headers],
        rows_of(lasting.hours, [row.poisson for row in rows], percent),
    )
