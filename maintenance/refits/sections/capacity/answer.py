"""The part of the section that a what-if works out again."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np

from analytics import workshop

SHIFT_HOURS = 8


def answer(
    scenario: workshop.Scenario, fleet: int, starts: Sequence[date | str], effort: workshop.Effort, seed: int
) -> dict[str, Any]:
    plan, demand = workshop.plan(scenario, effort, seed, fleet), scenario.demands[fleet]
    shortfall = None
    if plan.choice.requirement_met is False:
        shortfall = workshop.find_shortfall(scenario, plan.best_p_required_up or 0, seed, fleet, effort.budget)
    per_bay = SHIFT_HOURS / _mean_repair_hours(scenario)
    working = scenario.working_hours[fleet]
    return {
        "current_bays": scenario.shop.bays,
        "recommended_bays": plan.choice.bays,
        "repairs_per_shift": plan.choice.bays * per_bay,
        "rule": plan.choice.rule,
        "machines": demand.machines,
        "machines_required": demand.machines_required,
        "confidence": workshop.CONFIDENCE,
        "requirement_met": plan.choice.requirement_met,
        "shortfall": shortfall,
        "peak_bays": max(month.bays for month in plan.months),
        "best_share": plan.best_share,
        "plausible_bays": plan.plausible_bays,
        "saving": plan.saving,
        "overloaded": plan.overloaded,
        "peak_bay_use": plan.peak_bay_use,
        "working_hours": working.sum(),
        "simulated_years": effort.years,
        "options": [
            _own(option, working.any()) | {"repairs_per_shift": option.bays * per_bay} for option in plan.options
        ],
        "months": [
            {"start": start, "working": bool(hours), "failures_per_working_hour": rate if hours else None}
            | {"cost" if key == "cost_per_year" else key: value for key, value in _own(option, hours > 0).items()}
            for start, hours, rate, option in zip(starts, working, demand.failure_rates, plan.months, strict=True)
        ],
    }


def textbook(scenario: workshop.Scenario, bays: int) -> dict[str, Any]:
    """The whole shop's busiest month in the formulas, which know nothing of opening hours."""
    month = scenario.like_months[0][0]
    active = [demand for demand, hours in zip(scenario.demands, scenario.working_hours, strict=True) if hours[month]]
    arrivals = sum(demand.size * demand.job_rates[month] for demand in active)
    load = sum(demand.size * demand.loads[month] for demand in active)
    machines = sum(demand.size for demand in active)
    finite = workshop.finite_source(machines, bays, arrivals / machines, arrivals / load)
    return {
        "arrivals_per_hour": arrivals,
        "repairs_per_hour": arrivals / load,
        "mm1": _open_queue(workshop.mm1(arrivals, arrivals / load)),
        # The tractor study's way: one server, with the capacity of all the bays.
        "mm1_pooled": _open_queue(workshop.mm1(arrivals, bays * arrivals / load)) | {"bays": bays},
        "mmc": _open_queue(workshop.mmc(arrivals, arrivals / load, bays)),
        "finite_source": {
            "bays": bays,
            "stable": True,
            "utilisation": finite.throughput * load / arrivals / bays,
            "machines_down": finite.machines_down,
            "machines_waiting": finite.throughput * finite.mean_wait,
            "mean_downtime_hours": finite.mean_downtime,
            "mean_wait_hours": finite.mean_wait,
        },
    }


def _own(option: workshop.Option, works: bool | np.bool_) -> dict[str, Any]:
    return asdict(option) | ({} if works else {"machines_down": None})


def _mean_repair_hours(scenario: workshop.Scenario) -> float:
    """Over the failures of all the fleets."""
    pairs = zip(scenario.demands, scenario.working_hours, strict=True)
    failures = [demand.size * hours @ demand.failure_rates for demand, hours in pairs]
    hours = [demand.repair.mean_hours for demand in scenario.demands]
    return float(np.average(hours, weights=failures if any(failures) else None))


def _open_queue(queue: workshop.OpenQueue) -> dict[str, Any]:
    return {
        "bays": queue.bays,
        "stable": queue.stable,
        "utilisation": queue.utilisation,
        "machines_down": queue.machines_down,
        "machines_waiting": queue.machines_waiting,
        "mean_downtime_hours": queue.mean_downtime,
        "mean_wait_hours": queue.mean_wait,
    }
