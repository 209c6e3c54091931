"""Subsystems: what each costs, how it fails, the machine as their series, and the failures to expect in a season."""

import numpy as np
from scipy.special import gammaincinv

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.exposure import HOURS_PER_YEAR, Exposure, Intervals
from analytics.lifetimes.exponential import Exponential
from analytics.lifetimes.stages import FEWEST_FAILURES
from analytics.recurrence import Histories, PowerLaw
from maintenance.refits.context import Context
from maintenance.refits.sections.parts import Part
from maintenance.refits.sections.reliability import samples
from maintenance.refits.sections.reliability.models import Model, renewals
from maintenance.refits.sections.reliability.parts import drawn, lacking, part

MOST_SUBSYSTEMS = 60
_PLOT_POINTS = 25
_SERIES_DRAWS = 10_000
_MACHINE_SEASONS = 20_000


def histories_of(intervals: Intervals) -> Histories:
    return Histories(intervals.machine, intervals.start_age_hours, intervals.end_age_hours, intervals.failed)


def subsystems(context: Context, model: Model) -> Part:
    """Rows run from the most downtime to the least. `rest` holds the failures of no subsystem, or of the very least."""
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

    season = _Season(exposure, model, context.results.get("forecast", {}), context.rng)
    rows, lives, counts = [], [], []
    for failures in chosen:
        histories = histories_of(exposure.intervals(failures))
        life = _life(histories)
        lives.append(life.distribution if life else _constant(histories))
        counts.append(season.counts(histories, life))
        simulated = lifetimes.simulate_series([life.distribution], context.rng, _SERIES_DRAWS).mean() if life else None
        outlook = {"season": _summary(counts[-1]), "simulated_mean_hours": simulated}
        rows.append(_row(exposure, failures, histories) | outlook)
    return {
        "rows": [{"subsystem": context.inputs.subsystems[key]} | row for key, row in zip(keys, rows, strict=False)],
        "rest": rows[-1] if rest.any() else None,
        "season_hours": season.hours.sum(),
        "season_machines": len(season.hours),
        "season": _summary(np.sum(known, axis=0) if (known := [each for each in counts if each is not None]) else None),
        "series": part(_series, [life for life in lives if life], model, context.rng),
    }


def _row(exposure: Exposure, failures: np.ndarray, histories: Histories) -> Part:
    stops = exposure.log.stops
    whole = renewals(histories)
    fits = {"all": part(samples.weibull, whole.hours, whole.failed)}
    for severity, marked in (("minor", ~stops.major), ("major", stops.major)):
        if (stops.failed & stops.major).any():
            rows = renewals(histories_of(exposure.intervals(failures & marked)))
            fits[severity] = part(samples.weibull, rows.hours, rows.failed)
        else:
            fits[severity] = lacking(NotEnoughData("no_severity", "No failure is marked as major."))
    fitted = fits["all"]["status"] == "ok"
    return {
        "failures": int(failures.sum()),
        "major_failures": int((failures & stops.major).sum()),
        "downtime_hours": _total(exposure.outages.downtime_hours[failures]),
        "cost": _total(stops.cost[failures]),
        "mtbf_hours": histories.hours.sum() / histories.failures if histories.failures else None,
        "fits": fits,
        "probability_plot": samples.probability_plot(whole.hours, whole.failed, _PLOT_POINTS) if fitted else None,
    }


def _total(values: np.ndarray) -> float | None:
    return None if np.isnan(values).all() else float(np.nansum(values))


def _life(histories: Histories) -> lifetimes.Fit | None:
    """The Weibull, where its shape is known well enough to simulate from."""
    rows = renewals(histories)
    if rows.failures < FEWEST_FAILURES:
        return None
    try:
        return lifetimes.fit(rows.hours, rows.failed, "weibull")
    except NotEnoughData:
        return None


def _constant(histories: Histories) -> Exponential | None:
    return Exponential(histories.hours.sum() / histories.failures) if histories.failures else None


class _Season:
    """The coming twelve months, with the forecast's hours and rate, so that the two sections agree.

    A subsystem's Weibull has the mean pace of the past, so coming hours count for more or less by the coming rate.
    Each simulated season draws one such pace for all the subsystems.
    """

    def __init__(self, exposure: Exposure, model: Model, forecast: Part, rng: np.random.Generator) -> None:
        self.in_service, self.rng = np.flatnonzero(exposure.in_service), rng
        machines, past = len(self.in_service), model.histories
        draws = int(np.clip(_MACHINE_SEASONS / max(machines, 1), 400, 2000))
        if forecast.get("status") == "ok":
            self.hours = np.full(machines, forecast["total"]["operating_hours"] / machines)
            rate = forecast["rate_per_hour"] or 0
            # The fits carry the doubt about the past rate already.
            doubt = (forecast["rate_cv"] or 0) ** 2 - 1 / past.failures
        else:
            self.hours = np.full(machines, _yearly_hours(exposure))
            rate, doubt = _coming_rate(model, self.hours.max(initial=0)), 0
        spread = gammaincinv(1 / doubt, (np.arange(draws) + 0.5) / draws) if doubt > 0 else np.ones(draws)
        self.paces = spread / spread.mean() * rate * past.hours.sum() / past.failures

    def counts(self, histories: Histories, life: lifetimes.Fit | None) -> np.ndarray | None:
        if not (self.hours.any() and histories.failures):
            return None
        draws = len(self.paces)
        if life is None:
            hours = self.paces * self.hours.sum()
            return lifetimes.poisson_counts(histories.failures, histories.hours.sum(), hours, self.rng, draws)
        running = histories.take(histories.last & ~histories.failed)
        since = np.bincount(running.machine, running.hours, self.in_service.max() + 1)[self.in_service]
        return lifetimes.renewal_counts(life, since.astype(float), self.hours, self.rng, draws, self.paces)


def _coming_rate(model: Model, hours: float) -> float:
    """One machine's failures an hour over its next so many hours."""
    past = model.histories
    if not (model.route.fit and isinstance(process := model.route.fit.process, PowerLaw) and hours):
        return past.failures / past.hours.sum()
    # No further ahead than the records reach back: a steep trend over a short record would run away.
    ages, ahead = np.array([model.age_hours]), min(hours, past.hours.sum() / len(past.counts))
    return float(process.expected(ages, ages + ahead)[0]) / ahead


def _yearly_hours(exposure: Exposure) -> float:
    """A machine's hours a year, at its pace in the last year of the records.

    A last year that was nearly idle, as when a stray record follows a log's real end, gives way to the whole record.
    """
    windows = exposure.windows

    def pace(start: float) -> float:
        operated = sum(clock.hours_by_source(start, windows.end).sum() for clock in exposure.clocks)
        starts, ends = (np.clip(at, start, windows.end) for at in (windows.starts, windows.ends))
        working = exposure.shifts.hours_between(starts, ends).sum()
        return float(operated / working) if working > 0 else 0.0

    recent, overall = pace(windows.end - HOURS_PER_YEAR), pace(windows.start)
    return (recent if recent >= overall / 4 else overall) * exposure.calendar.hours_per_year


def _summary(counts: np.ndarray | None) -> Part | None:
    """`low` and `high` hold 95% of seasons between them. `p95` is exceeded in one season of twenty."""
    if counts is None:
        return None
    low, p95, high = np.quantile(counts, (0.025, 0.95, 0.975), method="inverted_cdf")
    return {"expected": counts.mean(), "low": int(low), "high": int(high), "p95": int(p95)}


def _series(lives: list[lifetimes.Distribution], model: Model, rng: np.random.Generator) -> Part:
    if len(lives) < 2:
        raise NotEnoughData("one_subsystem", "A series needs two subsystems.")
    first = lifetimes.simulate_series(lives, rng, _SERIES_DRAWS).min(axis=0)
    low, median, high = np.quantile(first, (0.05, 0.5, 0.95))
    times = samples.round_steps(max(high, model.quantile(0.9)), 40)
    with np.errstate(over="ignore"):
        reliability = lifetimes.series_reliability(lives, times)
    return {
        "hours": drawn(times),
        "reliability": drawn(reliability),
        "simulated": drawn((first > times[:, None]).mean(axis=1)),
        "whole_machine": drawn(model.reliability(times)),
        "draws": _SERIES_DRAWS,
        "mean_hours": first.mean(),
        "long_run_mean_hours": 1 / sum(1 / life.expectation() for life in lives),
        "median_hours": median,
        "p5_hours": low,
        "p95_hours": high,
    }
