"""The KPIs of one period."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure import Exposure, Kind, Source, Spans
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats, Integers
from analytics.kpis.distance import distance
from analytics.kpis.failure_rate import mtbf_interval
from analytics.kpis.maintainability import Maintainability
from analytics.kpis.repairs import RepairBasis, RepairTimes


@dataclass(frozen=True)
class Kpis:
    """Whatever the records cannot give is None. Counts are of work orders; `stoppages` counts joint failures once."""

    machines: int
    failures: int
    stoppages: int
    services: int
    overhauls: int
    other_stops: int
    backlog: int  # Stops still open when the period ends.
    operating_hours: float | None
    hours_source: str | None  # The source of most of the hours.
    hours_by_source: dict[str, float]
    mtbf_hours: float | None
    mtbf_low_hours: float | None
    mtbf_high_hours: float | None
    confidence_level: float
    failure_rate_per_hour: float | None
    mttr_hours: float | None
    mttr_basis: str | None  # The basis of most of the repair times.
    mttr_is_upper_bound: bool
    repairs_by_basis: dict[str, int]
    unfilled_repair_hours: int  # Failures whose repair hours were a placeholder.
    mean_downtime_hours: float | None
    downtimes: int  # The failures in that mean.
    zero_downtimes: int  # Those of them that count as no time.
    lost_working_hours: float | None
    availability: float | None
    availability_is_upper_bound: bool  # Some stops have no known length.
    cost: float | None
    cost_per_operating_hour: float | None
    preventive_share: float | None  # Services and overhauls, among these and failures.
    maintainability: Maintainability
    distance_km: float | None = None
    mean_km_between_failures: float | None = None


def summarise(
    exposure: Exposure,
    repairs: RepairTimes,
    start: float = -np.inf,
    end: float = np.inf,
    *,
    machines: Flags | None = None,
    stops: Flags | None = None,
    level: float = 0.95,
) -> Kpis:
    """KPIs from `start` up to but not including `end`, for the chosen machines and stops (all by default).

    MTBF = operating hours / failures. Availability = operating hours / (operating hours + working time lost to stops).
    A stop is counted in the period in which it began; its lost time is divided among the periods that it spans.
    Choosing stops, say one subsystem's, leaves the machines' operating hours whole.
    A stop whose date is doubted counts only in a period that covers the whole record.
    """
    if end < start:
        raise ValueError("The period ends before it starts")
    table, outages, windows = exposure.log.stops, exposure.outages, exposure.windows
    observed = exposure.observed(start, end)
    if machines is not None:
        observed &= machines
    chosen = np.ones(len(table), dtype=bool) if stops is None else stops.copy()
    if machines is not None:
        chosen &= machines[table.machine]
    begun = chosen & (table.stopped_at >= start) & (table.stopped_at < end)
    failed = begun & table.failed
    undated = exposure.log.undated
    whole = stops is None and start <= windows.start and end >= windows.end
    undated = undated.take(np.full(len(undated), whole) & (True if machines is None else machines[undated.machine]))
    kinds = np.append(table.kind[begun], undated.kind)
    failures, services, overhauls, other_stops = np.bincount(kinds, minlength=len(Kind)).tolist()

    by_source, lost = _hours(exposure, np.flatnonzero(observed), chosen, (start, end), stops is None)
    hours = float(by_source.sum())
    ran = hours > NEGLIGIBLE_HOURS
    low, high = mtbf_interval(hours if ran else 0, failures, level)
    unmeasured = begun & outages.length_unknown
    # When no stop has a known length, nothing lost would read as a perfect record.
    lost_known = hours + lost > NEGLIGIBLE_HOURS and (lost > 0 or not unmeasured.any())
    by_basis = np.bincount(repairs.basis[failed], minlength=len(RepairBasis))[: RepairBasis.UNKNOWN]
    by_basis[RepairBasis.DOWNTIME] += repairs.same_day[failed].sum()
    costs = np.append(table.cost[begun], undated.cost)
    cost = None if np.isnan(costs).all() else float(np.nansum(costs))
    downtimes = outages.downtime_hours[failed]
    period_end = min(end, exposure.log.as_of)
    returns = np.where(outages.cut_short, outages.ends, table.returned_at)
    unfinished = (table.stopped_at < end) & (outages.open | (returns > period_end))
    backlog = chosen & unfinished & (windows.ends[table.machine] >= min(end, windows.end))
    brought_in = 0
    for machine, career in exposure.log.careers.items():
        at_work = bool(career.at_work.holds(period_end - NEGLIGIBLE_HOURS))
        backlog[exposure.stop_rows[machine]] &= at_work
        if at_work and observed[machine] and stops is None:
            brought_in += int(exposure.brought_in[machine].holds(period_end))

    distance_km, km_between_failures = distance(exposure, np.flatnonzero(observed), failed, start, end)
    return Kpis(
        machines=int(observed.sum()),
        failures=failures,
        stoppages=len(exposure.stoppages(failed)) + int(undated.failed.sum()),
        services=services,
        overhauls=overhauls,
        other_stops=other_stops,
        backlog=int(backlog.sum()) + brought_in,
        operating_hours=hours if (observed & (windows.ends > windows.starts)).any() else None,
        hours_source=Source(int(by_source.argmax())).name.lower() if ran else None,
        hours_by_source={source.name.lower(): float(by_source[source]) for source in Source},
        mtbf_hours=hours / failures if ran and failures else None,
        mtbf_low_hours=low,
        mtbf_high_hours=high,
        confidence_level=level,
        failure_rate_per_hour=failures / hours if ran and failures else None,
        mttr_hours=_mean_of_known(repairs.hours_for_means[failed]),
        mttr_basis=RepairBasis(int(by_basis.argmax())).name.lower() if by_basis.any() else None,
        mttr_is_upper_bound=bool(by_basis[RepairBasis.DOWNTIME]),
        repairs_by_basis={RepairBasis(basis).name.lower(): int(count) for basis, count in enumerate(by_basis)},
        unfilled_repair_hours=int(table.hours_unfilled[failed].sum()),
        mean_downtime_hours=_mean_of_known(downtimes),
        downtimes=int((downtimes >= 0).sum()),
        zero_downtimes=int((downtimes == 0).sum()),
        lost_working_hours=lost if lost_known else None,
        availability=hours / (hours + lost) if lost_known else None,
        availability_is_upper_bound=lost_known and bool(unmeasured.any()),
        cost=cost,
        cost_per_operating_hour=cost / hours if ran and cost is not None else None,
        preventive_share=(services + overhauls) / jobs if (jobs := services + overhauls + failures) else None,
        maintainability=maintainability_of(exposure, repairs, begun),
        distance_km=distance_km,
        mean_km_between_failures=km_between_failures,
    )


def maintainability_of(exposure: Exposure, repairs: RepairTimes, stops: Flags) -> Maintainability:
    """Maintainability over the chosen stops, such as those of one machine model or one subsystem."""
    table, hours = exposure.log.stops, repairs.hours_for_means
    rows = np.flatnonzero(stops)
    failed, serviced = (rows[table.kind[rows] == kind] for kind in (Kind.FAILURE, Kind.SERVICE))
    return Maintainability.of((hours[failed], table.subsystem[failed]), (hours[serviced], table.subsystem[serviced]))


def _hours(
    exposure: Exposure, machines: Integers, chosen: Flags, period: tuple[float, float], with_brought_in: bool
) -> tuple[Floats, float]:
    """Operating hours by source, and the working time lost to the chosen stops, with overlaps counted once."""
    table, outages, windows = exposure.log.stops, exposure.outages, exposure.windows
    start, end = period
    starts = np.maximum(outages.starts, start)
    ends = np.where(chosen, np.minimum(outages.ends, np.minimum(windows.ends, end)[table.machine]), -np.inf)
    by_source, lost = np.zeros(len(Source)), 0.0
    for machine in machines:
        clock, rows = exposure.clocks[machine], exposure.stop_rows[machine]
        by_source += clock.hours_by_source(start, end)
        down = Spans.merged(starts[rows], ends[rows])
        if with_brought_in and (others := exposure.brought_in.get(machine)):
            within = np.clip((others.starts, others.ends), max(start, clock.start), min(end, clock.end))
            down = Spans.union(down, Spans(*within))
        lost += float(clock.working.hours_between(down.starts, down.ends).sum())
    return by_source, lost


def _mean_of_known(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else None
