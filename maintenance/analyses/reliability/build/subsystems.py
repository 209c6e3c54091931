"""Subsystems: what each costs, how it fails, the machine as their series, and the failures to expect in a season."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Flags, Floats, Integers
from analytics.exposure.fleet import yearly_hours
from analytics.lifetimes.exponential import Exponential
from analytics.recurrence.histories import Histories
from analytics.recurrence.model import Model, renewals
from analytics.recurrence.seasons import Seasons, weibull_life
from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.reliability.build import samples
from maintenance.analyses.reliability.build.observed import histories_in, histories_of
from maintenance.analyses.reliability.build.points import drawn, round_steps
from maintenance.analyses.reliability.build.samples import KEY
from maintenance.analyses.reliability.result.samples import Weibull
from maintenance.analyses.reliability.result.subsystems import (
    SeasonCount,
    Series,
    SeverityFits,
    SubsystemFigures,
    SubsystemRow,
    Subsystems,
)
from maintenance.records.undated import Failures
from maintenance.refits.context import Context, TableContext
from maintenance.refits.parts import part
from maintenance.refits.prices import todays_costs
from maintenance.refits.types import Number

MOST_SUBSYSTEMS = 60
_PLOT_POINTS = 25
_SERIES_DRAWS = 10_000


@dataclass(frozen=True, eq=False)
class _Recorded:
    """One subsystem's failures. `minor` and `major` are None where no failure is marked as major."""

    histories: Histories
    minor: Histories | None
    major: Histories | None
    failures: int
    major_failures: int
    downtime_hours: Number
    cost: Number


def by_subsystem(context: Context, model: Model) -> Subsystems:
    exposure = context.exposure
    stops = exposure.log.stops
    named = stops.failed & (stops.subsystem >= 0)
    if not named.any():
        raise NotEnoughData("no_subsystems", "No failure names its subsystem.")
    keys, place = np.unique(stops.subsystem[named], return_inverse=True)
    downtimes = np.bincount(place, np.nan_to_num(exposure.outages.downtime_hours[named]))
    keys = keys[np.lexsort((-np.bincount(place), -downtimes))][:MOST_SUBSYSTEMS]
    chosen = [stops.failed & (stops.subsystem == key) for key in keys]
    if (rest := stops.failed & ~np.isin(stops.subsystem, keys)).any():
        chosen.append(rest)

    seasons, (costs, in_todays_money) = _seasons(context, model), todays_costs(context)

    def recorded(failures: Flags) -> _Recorded:
        minor, major = (
            histories_of(exposure.intervals(failures & marked)) if (stops.failed & stops.major).any() else None
            for marked in (~stops.major, stops.major)
        )
        counts = int(failures.sum()), int((failures & stops.major).sum())
        totals = _total(exposure.outages.downtime_hours[failures]), _total(costs[failures])
        return _Recorded(histories_of(exposure.intervals(failures)), minor, major, *counts, *totals)

    names = [context.inputs.subsystems[key] for key in keys]
    found = _subsystems(names, map(recorded, chosen), seasons, model, context.rng)
    return Subsystems.of(found, in_todays_money=in_todays_money)


def of_table(context: TableContext, model: Model) -> Subsystems:
    """A table does not say how many hours make a year, so there are no failures to expect."""
    groups = context.table.subsystems
    names = sorted(filter(None, groups), key=lambda name: (-groups[name].count, name))
    chosen = [groups[name] for name in (*names, "") if name in groups]
    return _subsystems(names, map(_in_table, chosen), None, model, context.rng)


def table_fits(failures: Failures) -> SeverityFits:
    return _fits(_in_table(failures))


def _in_table(failures: Failures) -> _Recorded:
    minor, major = (histories_in(times).without_ties() if times else None for times in (failures.minor, failures.major))
    histories = histories_in(failures.times).without_ties()
    return _Recorded(histories, minor, major, failures.count, failures.major_count, None, failures.cost)


def _subsystems(
    names: list[str], groups: Iterable[_Recorded], seasons: Seasons | None, model: Model, rng: np.random.Generator
) -> Subsystems:
    """A group beyond the names holds the rest of the failures."""
    rows, lives, all_counts = [], [], []
    for group in groups:
        histories = group.histories
        life = weibull_life(histories)
        if histories.failures:
            lives.append(life.distribution if life else Exponential(histories.hours.sum() / histories.failures))
        if (counts := seasons.counts(histories, life) if seasons else None) is not None:
            all_counts.append(counts)
        simulated = lifetimes.simulate_series([life.distribution], rng, _SERIES_DRAWS).mean() if life else None
        rows.append(_row(group, counts, simulated))
    return Subsystems(
        rows=[SubsystemRow.of(row, subsystem=name) for name, row in zip(names, rows, strict=False)],
        rest=rows[-1] if len(rows) > len(names) else None,
        season_hours=seasons.hours.sum() if seasons else None,
        season_machines=len(seasons.hours) if seasons else None,
        season=_summary(np.sum(all_counts, axis=0)) if all_counts else None,
        series=part(_series, lives, model, rng, section=KEY),
    )


def _seasons(context: Context, model: Model) -> Seasons:
    """With the forecast's hours and rate where there is one, so that the two sections agree."""
    in_service = context.exposure.in_service
    if forecast := context.result(Forecast):
        hours = forecast.total.operating_hours / int(in_service.sum())
        rate, rate_cv = forecast.rate_per_hour or 0, forecast.rate_cv or 0
    else:
        hours = yearly_hours(context.exposure)
        rate, rate_cv = model.coming_rate(hours), 0
    return Seasons(model.histories, in_service, hours, rate, rate_cv, context.rng)


def _fits(group: _Recorded) -> SeverityFits:
    def weibull(histories: Histories | None) -> Weibull:
        if histories is None:
            raise NotEnoughData("no_severity", "No failure is marked as major.")
        rows = renewals(histories)
        return samples.weibull(rows.hours, rows.failed)

    every, minor, major = (part(weibull, each, section=KEY) for each in (group.histories, group.minor, group.major))
    return SeverityFits(all=every, minor=minor, major=major)


def _row(group: _Recorded, counts: Integers | None, simulated: Number) -> SubsystemFigures:
    histories, whole, fits = group.histories, renewals(group.histories), _fits(group)
    return SubsystemFigures(
        failures=group.failures,
        major_failures=group.major_failures,
        downtime_hours=group.downtime_hours,
        cost=group.cost,
        mtbf_hours=histories.hours.sum() / histories.failures if histories.failures else None,
        fits=fits,
        probability_plot=samples.probability_plot(whole.hours, whole.failed, _PLOT_POINTS) if fits.all else None,
        season=None if counts is None else _summary(counts),
        simulated_mean_hours=simulated,
    )


def _total(values: Floats) -> Number:
    return None if np.isnan(values).all() else float(np.nansum(values))


def _summary(counts: Integers) -> SeasonCount:
    low, p95, high = np.quantile(counts, (0.025, 0.95, 0.975), method="inverted_cdf")
    return SeasonCount(expected=counts.mean(), low=int(low), high=int(high), p95=int(p95))


def _series(lives: list[lifetimes.Distribution], model: Model, rng: np.random.Generator) -> Series:
    if len(lives) < 2:
        raise NotEnoughData("one_subsystem", "A series needs two subsystems.")
    first = lifetimes.simulate_series(lives, rng, _SERIES_DRAWS).min(axis=0)
    low, median, high = np.quantile(first, (0.05, 0.5, 0.95))
    times = round_steps(max(high, model.quantile(0.9)), 40)
    with np.errstate(over="ignore"):
        reliability = lifetimes.series_reliability(lives, times)
    return Series(
        hours=drawn(times),
        reliability=drawn(reliability),
        simulated=drawn((first > times[:, None]).mean(axis=1)),
        whole_machine=drawn(model.reliability(times)),
        draws=_SERIES_DRAWS,
        mean_hours=first.mean(),
        long_run_mean_hours=1 / sum(1 / life.expectation() for life in lives),
        median_hours=median,
        p5_hours=low,
        p95_hours=high,
    )
