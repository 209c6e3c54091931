"""Failure forecasts.

`forecast.counts` runs beside statsforecast's AutoARIMA (season length 12), with 48 months in and 6 out. MASE is the
mean absolute error over that of the seasonal naive forecast within the 48 months. The real series are the monthly
repair orders of nine city departments, from origins at months 48, 72, 96 and 114. The simulated fleets change in size
and hours (`synthetic.seasons.seasonal_months`); `forecast.counts` is told the hours, and AutoARIMA runs both without
them and with them as a regressor. The tractors are simulated with the study's coefficients. Times are processor times.
The method was revised after its first score on the city's series, 0.94, so they are not a blind test.
"""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from time import process_time
from typing import Any

import numpy as np

from analytics import forecast
from analytics.synthetic.seasons import seasonal_months
from analytics.synthetic.tractors import STUDY, study_tractors
from benchmarks.harness import SHARED_DATA, Figure, cpu_seconds, open_installation

PAST, AHEAD = 48, 6
ORIGINS = (48, 72, 96, 114)
SIMULATED_FLEETS = 40
Case = tuple[np.ndarray, np.ndarray | None]  # Counts and hours of the months in and out.


def run() -> Iterator[Figure]:
    city = np.loadtxt(SHARED_DATA / "city_monthly_repairs.csv", delimiter=",", skiprows=1, usecols=range(1, 10)).T
    real: list[Case] = [(counts[origin - PAST : origin + AHEAD], None) for counts in city for origin in ORIGINS]
    for method in (_ours, _auto_arima):
        method(*real[0])  # Imports are not timed.
    (error, held, seconds), (peer_error, peer_held, peer_seconds) = _score(_ours, real), _score(_auto_arima, real)
    yield _ratio("City repairs: MASE against AutoARIMA's", error, peer_error, 0.93)
    yield Figure(
        "City repairs: months inside the 80% interval",
        f"{held:.1%} (AutoARIMA {peer_held:.1%})",
        "75–88%",
        0.75 <= held <= 0.88,
    )
    yield _ratio("City repairs: seconds a forecast against AutoARIMA's", seconds, peer_seconds, 1)

    rng = np.random.default_rng(5)
    fleets = [seasonal_months(rng, PAST + AHEAD) for _ in range(SIMULATED_FLEETS)]
    with_hours: list[Case] = [(fleet.failures.astype(float), fleet.operating_hours) for fleet in fleets]
    error, held, _ = _score(_ours, with_hours)
    peer_error = _score(_auto_arima, [(counts, None) for counts, _ in with_hours])[0]
    yield _ratio(f"{SIMULATED_FLEETS} simulated fleets: MASE against AutoARIMA's", error, peer_error, 0.8)
    yield _ratio("The same, against AutoARIMA given the hours", error, _score(_auto_arima, with_hours)[0], None)
    yield Figure("The same: months inside the 80% interval", f"{held:.1%}")
    yield from _tractors()


def _ours(counts: np.ndarray, hours: np.ndarray | None) -> tuple[Any, Any, Any]:
    exposures = () if hours is None else (hours[:PAST], hours[PAST:])
    result = forecast.counts(counts[:PAST], AHEAD, 12, 0.8, *exposures)
    return result.mean, result.low, result.high


def _auto_arima(counts: np.ndarray, hours: np.ndarray | None) -> tuple[Any, Any, Any]:
    from statsforecast.models import AutoARIMA

    regressor = {} if hours is None else {"X": hours[:PAST, None], "X_future": hours[PAST:, None]}
    result = AutoARIMA(season_length=12).forecast(counts[:PAST], AHEAD, level=[80], **regressor)
    return result["mean"], result["lo-80"], result["hi-80"]


def _score(method: Callable[..., tuple[Any, Any, Any]], cases: list[Case]) -> tuple[float, float, float]:
    """Mean MASE, the share of months inside their interval, and seconds a forecast."""
    errors, held, started = [], [], process_time()
    for counts, hours in cases:
        mean, low, high = method(counts, hours)
        past, actual = counts[:PAST], counts[PAST:]
        errors.append(np.abs(mean - actual).mean() / np.abs(past[12:] - past[:-12]).mean())
        held.append((low <= actual) & (actual <= high))
    return float(np.mean(errors)), float(np.mean(held)), (process_time() - started) / len(cases)


def _ratio(what: str, ours: float, theirs: float, most: float | None) -> Figure:
    measured = f"{ours:.3f} ÷ {theirs:.3f} = {ours / theirs:.2f}"
    return Figure(what, measured) if most is None else Figure(what, measured, f"at most {most}", ours <= most * theirs)


def _tractors() -> Iterator[Figure]:
    open_installation()
    from maintenance.accounts.models import Company
    from maintenance.accounts.scoping import scope
    from maintenance.analyses.forecast.build import build
    from maintenance.records import writing
    from maintenance.records.models import Event, Fleet, Machine
    from maintenance.refits.context import Context

    company, start, days = Company.objects.create(code="farm"), datetime(2016, 1, 1, tzinfo=UTC), 3650
    history, strategies = study_tractors(np.random.default_rng(5), start=start, days=days, machines_each=50)
    with scope(company):
        writing.save(fleet := Fleet(code="tractors", hours_per_day=8, days_per_week=6))
        machines = [Machine(code=f"T{number}", fleet=fleet, strategy=name) for number, name in enumerate(strategies)]
        writing.save(*machines)
        fields = ("stopped_at", "returned_at", "repair_hours", "meter_hours")
        Event.objects.bulk_create(
            Event(company=company, machine=machines[stop.machine], **{name: getattr(stop, name) for name in fields})
            for stop in history.stops
        )
        context = Context(fleet, start + timedelta(days=days))
        ageing = build(context).ageing.as_json()
        seconds = cpu_seconds(partial(build, context))

    for group in ageing["groups"]:
        for name, truth in zip(("a0", "a1"), STUDY[group["strategy"]], strict=True):
            yield _recovered(f"Tractors, {group['strategy']}: {name}", group[name], *group[f"{name}_interval"], truth)
    # The two slopes differ a little, so the true ratio is taken at the mean age.
    age = np.mean([stop.meter_hours for stop in history.stops])
    corrective, preventive = (a0 * np.exp(a1 * age) for a0, a1 in STUDY.values())
    ratio = ageing["ratio"]
    yield _recovered("Tractors: strategy ratio", ratio["ratio"], ratio["low"], ratio["high"], corrective / preventive)
    size = f"{len(machines)} machines, ten years, {len(history.stops):,} failures"
    yield Figure(f"The whole section: {size}", f"{seconds:.1f} s", "at most 5 s", seconds <= 5)


def _recovered(what: str, estimate: float, low: float, high: float, truth: float) -> Figure:
    return Figure(what, f"{estimate:.4g} ({low:.4g} to {high:.4g})", f"holds {truth:.4g}", bool(low <= truth <= high))
