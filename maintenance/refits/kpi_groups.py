"""KPIs in rows: fleets side by side, each split by machine, model, subsystem, strategy, operator or month."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from analytics.exposure import moment
from analytics.exposure.arrays import Flags
from analytics.kpis import rate_change_p_value, summarise
from maintenance.localization.calendars import month_starts, parts
from maintenance.records.models import Fleet, Operator
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.kpi_cache import worked_out
from maintenance.refits.kpi_types import Kpis
from maintenance.refits.kpis import downtime, observed_part, period_bounds

GROUPS = ("fleet", "machine", "model", "subsystem", "strategy", "operator", "month")
MOST_ROWS = 5000
_SECOND = 1 / 3600
# The records say who was driving at a stop, but not for how long anyone drove.
_UNKNOWN_FOR_AN_OPERATOR = dict.fromkeys(
    (
        "operating_hours",
        "hours_source",
        "hours_by_source",
        "mtbf_hours",
        "mtbf_low_hours",
        "mtbf_high_hours",
        "failure_rate_per_hour",
        "availability",
        "cost_per_operating_hour",
        "distance_km",
        "mean_km_between_failures",
    )
) | {"availability_is_upper_bound": False}


class TooManyRows(ValueError):
    """The answer would have more than MOST_ROWS rows."""


class Row(NamedTuple):
    labels: dict[str, str | None]  # `fleet` and the row's groups, where None stands for "not recorded".
    kpis: Kpis


class Recent(NamedTuple):
    current: Kpis
    previous: Kpis
    # "unclear" unless the failure rates differ at the 5% level. None unless both periods have operating hours.
    mtbf_trend: Literal["better", "worse", "unclear"] | None


class _Part(NamedTuple):
    """A row's labels, and what it covers. None covers all."""

    labels: dict[str, str | None]
    start: float
    end: float
    machines: Flags | None = None
    stops: Flags | None = None


def side_by_side(
    fleets: Iterable[Fleet],
    by: Sequence[str] = (),
    start: datetime | date | None = None,
    end: datetime | date | None = None,
) -> list[Row]:
    """A row of KPIs for each fleet, or for each combination of the groups `by` that occurs in it.

    The period is as in `current_kpis`.
    """
    if unknown := set(by) - set(GROUPS):
        raise ValueError(f"KPIs cannot be grouped by {', '.join(sorted(unknown))}")
    groups = tuple(group for group in dict.fromkeys(by) if group != "fleet")
    rows: list[Row] = []
    for fleet in fleets:
        rows += worked_out(fleet, _rows, groups, *period_bounds(fleet, start, end))
        if len(rows) > MOST_ROWS:
            raise TooManyRows
    return rows


def recent_kpis(fleet: Fleet, days: int = 90, last_day: date | None = None) -> Recent:
    """The KPIs of `days` up to `last_day` or the end of observation, and of as many before."""
    return worked_out(fleet, _recent, days, period_bounds(fleet, None, last_day)[1])


def _recent(context: Context, days: int, end: float) -> Recent:
    middle = (context.exposure.windows.end if end == np.inf else end) - 24 * days
    before, after = (_figures(context, _Part({}, *ends)) for ends in ((middle - 24 * days, middle), (middle, end)))
    if not (before.operating_hours and after.operating_hours):
        return Recent(after, before, None)
    if rate_change_p_value(before.operating_hours, before.failures, after.operating_hours, after.failures) >= 0.05:
        return Recent(after, before, "unclear")
    better = after.failures / after.operating_hours < before.failures / before.operating_hours
    return Recent(after, before, "better" if better else "worse")


def _rows(context: Context, groups: tuple[str, ...], start: float, end: float) -> list[Row]:
    rows = [_Part({"fleet": context.fleet.code}, start, end)]
    for group in groups:
        names = {} if group == "month" else _names(context, group)
        split: list[_Part] = []
        for row in rows:
            split += _months(context, row) if group == "month" else _split(context, row, group, names)
            if len(split) > MOST_ROWS:
                raise TooManyRows
        rows = split
    return [Row(row.labels, _figures(context, row)) for row in rows]


def _figures(context: Context, part: _Part) -> Kpis:
    kpis = summarise(context.exposure, context.repairs, part.start, part.end, machines=part.machines, stops=part.stops)
    unknown = _UNKNOWN_FOR_AN_OPERATOR if "operator" in part.labels else {}
    causes = None
    if kpis.lost_working_hours is not None:
        causes = context.once(downtime).by_cause(part.start, part.end, machines=part.machines, stops=part.stops)
    return Kpis.of(kpis, downtime_by_cause=causes, **observed_part(context, part.start, part.end), **unknown)


def _months(context: Context, whole: _Part) -> Iterator[_Part]:
    """The observed months of the company's calendar. The first and last are cut to the period."""
    company, windows = context.fleet.company, context.exposure.windows
    last_observed = context.inputs.log.stops.stopped_at.max(initial=windows.end - _SECOND)
    first, last = max(whole.start, windows.start), min(whole.end - _SECOND, last_observed)
    if first > last:
        return
    first_day, last_day = (moment(at).astimezone(company.zone).date() for at in (first, last))
    for month, following in pairwise(month_starts(first_day, last_day, company.calendar)):
        labels = {
            "month": "{}-{:02}".format(*parts(month, company.calendar)),
            "from": month.isoformat(),
            "to": (following - timedelta(days=1)).isoformat(),
        }
        start, end = max(whole.start, day_start(company, month)), min(whole.end, day_start(company, following))
        yield whole._replace(labels=whole.labels | labels, start=start, end=end)


def _names(context: Context, group: str) -> dict[int, str]:
    """By id for subsystems and operators, and otherwise by the machine's number."""
    if group == "subsystem":
        return context.inputs.subsystems
    if group == "operator":
        return dict(Operator.unscoped.filter(company_id=context.fleet.company_id).values_list("pk", "code"))
    return dict(enumerate(getattr(each, "code" if group == "machine" else group) for each in context.inputs.machines))


def _split(context: Context, whole: _Part, group: str, names: dict[int, str]) -> Iterator[_Part]:
    """The groups that have something in the period: a machine that was observed, or a stop that began or went on."""
    stops, windows = context.inputs.log.stops, context.exposure.windows
    machines = np.ones(len(windows.starts), dtype=bool) if whole.machines is None else whole.machines
    chosen = machines[stops.machine] & (True if whole.stops is None else whole.stops)
    ends = np.minimum(context.exposure.outages.ends, windows.ends[stops.machine])
    active = chosen & (stops.stopped_at < whole.end) & ((stops.stopped_at >= whole.start) | (ends > whole.start))
    if group in ("subsystem", "operator"):
        ids = getattr(stops, group)
        found = {names.get(each, ""): each for each in np.unique(ids[active]).tolist()}
        for name in _in_order(found):
            yield whole._replace(labels=whole.labels | {group: name or None}, stops=chosen & (ids == found[name]))
        return
    present = machines & context.exposure.observed(whole.start, whole.end)
    present[stops.machine[active]] = True
    labels = np.array(list(names.values()), dtype=str)
    for name in _in_order(set(labels[present].tolist())):
        yield whole._replace(labels=whole.labels | {group: name or None}, machines=machines & (labels == name))


def _in_order(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: (not name, name.casefold(), name))
