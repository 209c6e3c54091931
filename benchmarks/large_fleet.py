"""One large simulated fleet in the benchmark's installation, and the cost of building parts of its report."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from analytics import synthetic
from benchmarks.harness import cpu_seconds, only_sections, open_installation, peak_megabytes

_SUBSYSTEMS = {"Engine": 5, "Hydraulics": 4, "Transmission": 3, "Electrics": 3, "Tyres": 2, "Brakes": 2, "Cab": 1}


@dataclass(frozen=True)
class Cost:
    cpu_seconds: float
    peak_megabytes: float
    report: dict[str, Any]


def store_fleet(code: str, machines: int, failures: int, days: int = 3 * 365) -> None:
    """About that many failures, with meters, operators, costs and a workshop, in a company of the same code."""
    open_installation()
    from django.utils import timezone

    from maintenance.accounts.models import Company
    from maintenance.accounts.scoping import scope
    from maintenance.operations.demo.records import store
    from maintenance.records import writing
    from maintenance.records.models import Fleet, Machine, Operator, Workshop

    rng = np.random.default_rng(0)
    cycle_hours = machines * days * 24 / failures
    bays = round(machines * 0.06) + 2
    history = synthetic.fleet(
        rng,
        machines=machines,
        start=timezone.now() - timedelta(days=days),
        days=days,
        shape=1.2,
        scale_hours=cycle_hours * rng.lognormal(0, 0.2, machines),
        mean_repair_hours=0.04 * cycle_hours,
        bays=bays,
        subsystems=_SUBSYSTEMS,
        reading_every_days=30,
        first_meter_hours=rng.uniform(0, 9000, machines),
    )
    with scope(Company.objects.create(code=code, name="Simulated", simulated=True)), writing.batch():
        week = {"hours_per_day": 24, "days_per_week": 7}
        workshop = Workshop.objects.create(code=code, bays=bays, bay_cost_per_hour=30, **week)
        fleet = Fleet.objects.create(
            code=code, workshop=workshop, machines_required=int(0.85 * machines), downtime_cost_per_hour=90, **week
        )
        writing.save(*(Operator(code=f"OP-{n}", experience_years=n, trained=n % 2 == 0) for n in range(20)))
        rows = [Machine(code=f"M-{n}", fleet=fleet, model=f"Type {n % 4}", purchase_price=9e5) for n in range(machines)]
        store(rng, history, rows, history.end, cost_per_hour=40)


def report_cost(code: str, sections: tuple[str, ...] | None = None) -> Cost:
    """Reading the records, the KPIs and those sections, or all. Call it through `in_new_process`."""
    open_installation()
    from maintenance.records.models import Fleet
    from maintenance.refits.report import build_report

    if sections is not None:
        only_sections(*sections)
    report: dict[str, Any] = {}
    seconds = cpu_seconds(lambda: report.update(build_report(Fleet.unscoped.get(code=code))))
    return Cost(seconds, peak_megabytes(), report)
