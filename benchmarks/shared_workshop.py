"""Twelve fleets in one workshop.

Twelve simulated fleets of eight machines, with about 300 failures each in two years, are refitted one after another.
In one company each has a workshop of its own with two bays. In another the same fleets share one with twelve. The two
take turns for three rounds, each in a new process that has first refitted a small fleet. No plan outlasts a round.
"""

from collections.abc import Iterator
from datetime import timedelta
from statistics import median

import numpy as np

from analytics import synthetic
from benchmarks.harness import Figure, cpu_seconds, in_new_process, open_installation

_FLEETS, _MACHINES, _DAYS = 12, 8, 730
_ROUNDS = 3


def _store(code: str, fleets: int, *, shared: bool) -> None:
    from django.utils import timezone

    from maintenance.accounts.models import Company
    from maintenance.accounts.scoping import scope
    from maintenance.operations.demo.records import store
    from maintenance.records import writing
    from maintenance.records.models import Fleet, Machine, Operator, Workshop

    week = {"hours_per_day": 16, "days_per_week": 6, "bay_cost_per_hour": 30}
    with scope(Company.objects.create(code=code, name="Simulated", simulated=True)), writing.batch():
        writing.save(Operator(code="OP-1"))
        for number in range(fleets):
            if number == 0 or not shared:
                workshop = Workshop.objects.create(code=f"W{number}", bays=fleets if shared else 2, **week)
            fleet = Fleet.objects.create(
                code=f"F{number}", workshop=workshop, hours_per_day=24, machines_required=6, downtime_cost_per_hour=90
            )
            rng, start = np.random.default_rng(number), timezone.now() - timedelta(days=_DAYS)
            truth = {"shape": 1.2, "scale_hours": 480, "mean_repair_hours": 10}
            history = synthetic.fleet(rng, machines=_MACHINES, start=start, days=_DAYS, **truth)
            store(
                rng,
                history,
                [Machine(code=f"F{number}-{n}", fleet=fleet) for n in range(_MACHINES)],
                history.end,
                cost_per_hour=40,
            )


def _store_all() -> None:
    open_installation()
    _store("first", 1, shared=False)
    _store("own", _FLEETS, shared=False)
    _store("shared", _FLEETS, shared=True)


def _refit(company: str) -> float:
    open_installation()
    from maintenance.analyses.models import StoredPlan
    from maintenance.records.models import Fleet
    from maintenance.refits.running import refit_now

    StoredPlan.unscoped.all().delete()
    refit_now(Fleet.unscoped.get(company__code="first"))
    fleets, reports = Fleet.unscoped.filter(company__code=company), []
    seconds = cpu_seconds(lambda: reports.extend(refit_now(fleet).result for fleet in fleets))
    if any(report["capacity"]["status"] != "ok" for report in reports):
        raise RuntimeError("A fleet has no plan, so the times cannot be compared.")
    return seconds


def run() -> Iterator[Figure]:
    in_new_process(_store_all)
    rounds = [(in_new_process(_refit, "shared"), in_new_process(_refit, "own")) for _ in range(_ROUNDS)]
    ratios, (shared, own) = [ours / theirs for ours, theirs in rounds], map(median, zip(*rounds, strict=True))
    measured = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}); {shared:.1f} s against {own:.1f} s"
    yield Figure(
        "Processor time, as a share of that in their own workshops", measured, "At most 1", median(ratios) <= 1
    )
