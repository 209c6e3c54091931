"""The fleets' KPIs side by side: a period against the one before, and month by month."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from maintenance.localization.templatetags.days import day, local_time, month
from maintenance.localization.templatetags.quantities import DASH, hours, number, percent
from maintenance.records.models import Fleet
from maintenance.refits.analysis import Variables
from maintenance.refits.kpi_groups import Recent, recent_kpis, side_by_side
from maintenance.refits.kpi_types import Kpis
from maintenance.refits.types import Number
from maintenance.reports.components import Axis, Chart, Figure, Link, Table, as_orders, term
from maintenance.reports.downtime import downtime_causes

_Value = Callable[[Kpis], Number]
_Show = Callable[[Number], str]

_FEWEST_CHARTED_DAYS, _MOST_CHARTED_DAYS = 365, 3 * 365


def trends(fleets: Sequence[Fleet], days: int, last_day: date | None) -> Variables:
    """Without `last_day`, each fleet's period ends where its records do."""
    periods = {fleet: recent_kpis(fleet, days, last_day) for fleet in fleets}
    charted = timedelta(days=min(max(days, _FEWEST_CHARTED_DAYS), _MOST_CHARTED_DAYS))
    months = {}
    # One span for all: a log that ended years ago would squeeze the others into a corner.
    if end := last_day or max(filter(None, (_last_day(each.current) for each in periods.values())), default=None):
        for fleet in fleets:
            rows = side_by_side([fleet], ["month"], end - charted, end)
            months[str(fleet)] = {str(labels["from"]): kpis for labels, kpis in rows if kpis.operating_hours}
    return {
        "table": _table(periods),
        "downtime": [(fleet, causes) for fleet, each in periods.items() if (causes := downtime_causes(each.current))],
        "figures": _figures({name: rows for name, rows in months.items() if rows}),
    }


def _last_day(kpis: Kpis) -> date | None:
    """The end is exclusive: a period that ends at midnight has no part of the new day."""
    return (local_time(kpis.observed_to) - timedelta(seconds=1)).date() if kpis.observed_to else None


def _table(periods: Mapping[Fleet, Recent]) -> Table:
    verdicts = {"better": _("Failing less"), "worse": _("Failing more"), "unclear": _("No clear change")}
    rows: list[list[str | Link]] = [
        [
            Link(str(fleet), reverse("reports:fleet", args=[fleet.code])),
            verdicts[period.mtbf_trend] if period.mtbf_trend else DASH,
            _against(period, lambda kpis: kpis.availability, percent),
            _against(period, lambda kpis: kpis.mtbf_hours, hours),
            _against(period, lambda kpis: kpis.mttr_hours, hours),
            _against(period, lambda kpis: kpis.failures, number),
            day(_last_day(period.current)),
        ]
        for fleet, period in periods.items()
    ]
    headers = [
        _("Fleet"),
        _("Trend in failures"),
        term("availability"),
        term("mtbf"),
        term("mttr"),
        as_orders(_("Failures")),
        _("Up to"),
    ]
    marked = [place for place, period in enumerate(periods.values()) if period.mtbf_trend == "worse"]
    return Table(_("Key figures"), headers, rows, marked, text_columns=(0, 1))


def _against(period: Recent, value: _Value, show: _Show) -> str:
    """Time that was not observed, or not worked, has no failures, which is not the same as none."""
    now, before = (value(kpis) if kpis.observed_to else None for kpis in (period.current, period.previous))
    if now is None or before is None or not period.previous.operating_hours:
        return show(now)
    return format_html('{} <span class="before">{}</span>', show(now), _("(was %(before)s)") % {"before": show(before)})


def _figures(months: Mapping[str, Mapping[str, Kpis]]) -> list[Figure]:
    starts = sorted({start for rows in months.values() for start in rows})
    if len(starts) < 2:
        return []

    def figure(title: str, value: _Value, axis: Axis, show: _Show, sentence: str) -> Figure:
        series = {
            name: [value(rows[start]) if start in rows else None for start in starts] for name, rows in months.items()
        }
        chart = Chart(Axis(kind="date"), axis, height=300 + 20 * len(series))
        for name, values in series.items():
            chart.line(name, starts, values, markers=True)
        rows = [[month(start), *map(show, values)] for start, *values in zip(starts, *series.values(), strict=True)]
        return Figure(title, chart, sentence, Table(title, [_("Month"), *series], rows))

    return [
        figure(
            _("Availability by month"),
            lambda kpis: kpis.availability,
            Axis(kind="percent"),
            percent,
            _("Higher is better. A month in which a fleet did not work is left blank."),
        ),
        figure(
            _("Time between failures by month"),
            lambda kpis: kpis.mtbf_hours,
            Axis(_("Operating hours"), kind="log"),
            hours,
            _("Higher is better. A month with few failures can swing widely by chance."),
        ),
    ]
