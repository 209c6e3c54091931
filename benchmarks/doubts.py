"""One slip, and the advised bays

The 200 fleets of `capacity_choice`, with repair hours, lognormal costs and meter readings every four weeks. Half
record only stop and return. Each gets one slip on a random record, of a random kind among those that its records
allow: a year or a month off or day and month swapped, in the stop, the return or both; a digit too many on a cost or
a meter; minutes typed as hours; 0 or 9999 in 70% of the repair hours. A slip that the rules would refuse at entry,
such as a return before its stop, is drawn again. Both reports of a fleet use the same random numbers.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from analytics import workshop
from analytics.doubts import find_doubts
from analytics.exposure import Log, Readings, Stops, instant, moment
from benchmarks.capacity_choice import draw_shop, record
from benchmarks.harness import SHARED_DATA, Figure, open_installation

if TYPE_CHECKING:
    from maintenance.refits.context import Context

FLEETS = 200
_TIMES = ("stopped_at", "repair_started_at", "returned_at")


def run() -> Iterator[Figure]:
    open_installation()
    from maintenance.accounts.models import Company
    from maintenance.accounts.scoping import scope

    changed: Counter[str] = Counter()
    doubted = records = 0
    with scope(Company.objects.create(code="simulated", name="Simulated", simulated=True)):
        for number in range(FLEETS):
            rng = np.random.default_rng(number)
            context = record(draw_shop(rng), rng, f"fleet-{number}", in_full=True)
            log = _with_costs(context.recorded.log, rng, timed=number % 2 == 0)
            doubted += sum(len(each.rows) for each in find_doubts(log, context.recorded.calendar))
            records += len(log.stops)
            kind, slipped = _slip(log, rng)
            changed[kind] += _bays(context, log, number) != _bays(context, slipped, number)
    share, kinds = changed.total() / FLEETS, ", ".join(f"{kind} {count}" for kind, count in (+changed).items())
    measured = f"{share:.1%} of {FLEETS}" + (f" ({kinds})" if kinds else "")
    yield Figure("Fleets whose advised bays change", measured, "at most 2%", share <= 0.02)
    yield _share_doubted("True stops doubted, simulated", doubted, records)
    if (SHARED_DATA / "sugarcane_stoppages.csv").exists():
        from tests.analytics.logs import sugarcane

        real = sugarcane(SHARED_DATA)
        doubted = sum(len(each.rows) for each in find_doubts(real.log, real.calendar))
        yield _share_doubted("Stops doubted, harvester log", doubted, len(real.log.stops))


def _share_doubted(what: str, doubted: int, records: int) -> Figure:
    return Figure(what, f"{doubted / records:.3%} ({doubted} of {records:,})", "at most 0.5%", doubted <= records / 200)


def _bays(true: "Context", log: Log, seed: int) -> int:
    from maintenance.analyses.capacity.build.demand import read_scenario
    from maintenance.analyses.capacity.build.months import coming_year
    from maintenance.analyses.capacity.build.workload import read_workloads
    from maintenance.refits.context import Context

    context = Context(true.fleet, true.as_of)
    context.recorded = replace(true.recorded, log=log)
    workloads = read_workloads([context])
    scenario, _sources = read_scenario(workloads, coming_year(workloads))
    return workshop.plan(scenario, workshop.Effort.of(scenario), seed).choice.bays


def _with_costs(log: Log, rng: np.random.Generator, *, timed: bool) -> Log:
    """Nobody has said since when the machines were observed, so that a stray date could move it."""
    stops = replace(log.stops, cost=rng.lognormal(5, 0.8, len(log.stops)).round(), key=np.arange(len(log.stops)))
    if not timed:
        unknown = np.full(len(stops), np.nan)
        stops = replace(stops, repair_started_at=unknown, repair_hours=unknown)
    return replace(log, stops=stops, observed_from=np.full(log.machines, np.nan))


def _slip(log: Log, rng: np.random.Generator) -> tuple[str, Log]:
    kinds = ["year", "month", "day and month", "cost", "meter"]
    kinds += [] if np.isnan(log.stops.repair_hours).all() else ["minutes", "placeholder"]
    kind = str(rng.choice(kinds))
    for _attempt in range(1000):
        if slipped := _meter_slip(log, rng) if kind == "meter" else _stop_slip(log, kind, rng):
            return kind, slipped
    return _slip(log, rng)


def _stop_slip(log: Log, kind: str, rng: np.random.Generator) -> Log | None:
    columns = {name: values.copy() for name, values in vars(log.stops).items()}
    row = rng.choice(np.flatnonzero(log.stops.returned_at > 0))
    if kind == "cost":
        columns["cost"][row] *= 10
    elif kind == "minutes":
        columns["repair_hours"][row] *= 60
    elif kind == "placeholder":
        columns["repair_hours"][rng.random(len(log.stops)) < 0.7] = rng.choice([0, 9999])
    else:
        step = int(rng.choice([-1, 1]))
        for name in (_TIMES[:1], _TIMES[2:], _TIMES)[rng.integers(3)]:
            if not np.isnan(columns[name][row]):
                try:
                    columns[name][row] = instant(_mistyped(moment(columns[name][row]), kind, step))
                except ValueError:
                    return None
        times = [columns[name][row] for name in _TIMES if not np.isnan(columns[name][row])]
        if (np.diff([*times, log.as_of]) < 0).any():
            return None
    return replace(log, stops=Stops.of(**columns))


def _mistyped(at: datetime, kind: str, step: int) -> datetime:
    if kind == "year":
        return at.replace(year=at.year + step)
    if kind == "month":
        return at.replace(month=at.month + step)
    if at.day == at.month:
        raise ValueError("Swapping changes nothing")
    return at.replace(month=at.day, day=at.month)


def _meter_slip(log: Log, rng: np.random.Generator) -> Log:
    """On a machine's last reading, since any other would run backwards. It is kept even if it outruns the clock."""
    readings = log.readings
    hours = readings.meter_hours.copy()
    hours[np.flatnonzero(readings.machine == rng.integers(log.machines))[-1]] *= 10
    return replace(log, readings=Readings.of(**vars(readings) | {"meter_hours": hours}))
