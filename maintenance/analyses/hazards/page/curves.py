"""The fitted curves with and without frailty, and the plots that check them."""

import math
from collections.abc import Callable, Sequence

from django.utils.translation import gettext as _

from maintenance.analyses.hazards.result import GroupHazards, GroupLabel, Hazards
from maintenance.analyses.hazards.words.names import covariate_name, level_name, own, time_name
from maintenance.localization.templatetags.quantities import about, number, percent
from maintenance.refits.types import Number
from maintenance.reports.components import Axis, Chart, Figure, Table, as_stoppages

Series = dict[str, Sequence[float | None]]
_TABLE_ROWS = 10


def series_table(
    title: str, across: str, hours: Sequence[float], series: Series, shown: Callable[[Number], str]
) -> Table:
    every = math.ceil(len(hours) / _TABLE_ROWS)
    points = list(zip(hours, *series.values(), strict=True))[every - 1 :: every]
    return Table(title, [across, *series], [[number(at), *map(shown, values)] for at, *values in points])


def hours_ahead(section: Hazards, start_hours: float) -> str:
    if section.time_scale == "age":
        return _("Operating hours on from an age of %(hours)s h") % {"hours": about(start_hours, 3)}
    return _("Operating hours from now") if start_hours else time_name(section)


def model_curves(section: Hazards) -> list[Figure]:
    curves = section.curves
    if not curves:
        return []
    hours, across = curves.hours, hours_ahead(section, curves.start_hours)
    fits = [fit for fit in (curves.without_frailty, curves.with_frailty) if fit]
    reliability = Chart(Axis(across, from_zero=True), Axis(kind="percent", limits=(0, 1.02)))
    hazard = Chart(Axis(across, from_zero=True), Axis(as_stoppages(_("Failures per operating hour")), from_zero=True))
    for fit in fits:
        reliability.line(fit.model, [0, *hours], [1, *fit.reliability])
        hazard.line(fit.model, hours, fit.hazard)

    def figure(title: str, chart: Chart, sentence: str, series: Series, shown: Callable[[Number], str]) -> Figure:
        return Figure(title, chart, sentence, series_table(title, across, hours, series, shown))

    first = _("At average conditions. The further the curves part, the more the hidden differences matter.")
    second = _("With frailty the fleet's hazard rises less, or falls, because the frail machines fail first.")
    return [
        figure(
            _("Reliability, without and with frailty"),
            reliability,
            first,
            {fit.model: fit.reliability for fit in fits},
            percent,
        ),
        figure(_("Hazard, without and with frailty"), hazard, second, {fit.model: fit.hazard for fit in fits}, number),
    ]


def check_plots(section: Hazards) -> list[Figure]:
    """Two plots for each kept covariate, or one for the whole fleet if none was kept."""
    checks = section.diagnostics
    if not checks:
        return []
    figures = []
    for name in dict.fromkeys(row.covariate for row in section.effects):
        groups = {_group_name(section, name, group.label): group for group in checks.covariates[name]}
        subject = covariate_name(section, name)
        figures += [
            _log_minus_log(section, checks.hours, subject, groups),
            _against_predicted(section, checks.hours, subject, groups),
        ]
    return figures or [_against_predicted(section, checks.hours, _("all machines"), {_("all machines"): checks.fleet})]


def _group_name(section: Hazards, name: str, label: GroupLabel) -> str:
    if label.level is not None:
        return level_name(section, name, label.level)
    return own(f"≤ {number(label.at_most, 4)}" if label.above is None else f"> {number(label.above, 4)}")


def _log_minus_log(section: Hazards, hours: list[float], subject: str, groups: dict[str, GroupHazards]) -> Figure:
    title = _("Log-minus-log: %(covariate)s") % {"covariate": subject}
    series: Series = {
        name: [math.log(value) if value else None for value in group.observed] for name, group in groups.items()
    }
    powers = range(math.floor(math.log10(hours[0])), math.ceil(math.log10(hours[-1])) + 1)
    steps = (1,) if len(powers) > 4 else (1, 3) if hours[-1] > 10 * hours[0] else (1, 1.5, 2, 3, 5, 7)
    ticks = {step * 10.0**power: number(step * 10.0**power) for power in powers for step in steps}
    chart = Chart(Axis(time_name(section), "log", ticks=ticks), Axis("ln(−ln R)"))
    for name, values in series.items():
        chart.line(name, hours, values, markers=True)
    sentence = _("Parallel curves mean that the effect is the same at all times.")
    return Figure(title, chart, sentence, series_table(title, time_name(section), hours, series, number))


def _against_predicted(section: Hazards, hours: list[float], subject: str, groups: dict[str, GroupHazards]) -> Figure:
    """On the age scale a machine fails many times, so the plot counts failures where it would show reliability."""
    counting = section.time_scale == "age"
    title = _("Observed and predicted: %(covariate)s") % {"covariate": subject}
    upward = (
        Axis(as_stoppages(_("Failures per machine")), from_zero=True)
        if counting
        else Axis(kind="percent", limits=(0, 1.02))
    )
    chart = Chart(Axis(time_name(section), from_zero=not counting), upward)
    series: Series = {}
    for style, (name, group) in enumerate(groups.items()):
        observed, predicted = (
            [value if counting or value is None else math.exp(-value) for value in values]
            for values in (group.observed, group.predicted)
        )
        names = _("%(group)s, observed") % {"group": name}, _("%(group)s, predicted") % {"group": name}
        chart.points(names[0], hours, observed, style=style).line(names[1], hours, predicted, style=style)
        series |= {names[0]: observed, names[1]: predicted}
    table = series_table(title, time_name(section), hours, series, number if counting else percent)
    return Figure(title, chart, _("Points near their line mean that the model fits."), table)
