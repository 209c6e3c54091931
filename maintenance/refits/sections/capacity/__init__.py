"""How many bays the fleet's workshop should staff."""

from datetime import date
from typing import Any

from analytics import workshop
from analytics.workshop.replay import replay
from maintenance.refits.context import Context
from maintenance.refits.sections.capacity.answer import answer, textbook
from maintenance.refits.sections.capacity.assumptions import state_assumptions
from maintenance.refits.sections.capacity.demand import read_scenario
from maintenance.refits.sections.capacity.months import coming_year, last_year
from maintenance.refits.sections.capacity.workload import Workloads, read_workloads
from maintenance.refits.sections.parts import part


def build(context: Context) -> dict[str, Any]:
    """Every fleet of a workshop simulates the same scenario from the same seed, so all get the same bays."""
    workloads = read_workloads(context)
    scenario, sources = read_scenario(workloads)
    own, seed = workloads.own, int(context.rng.integers(2**31))
    result = answer(scenario, own, coming_year(workloads).starts, workshop.Effort.of(scenario), seed)
    bays = scenario.shop.bays or result["recommended_bays"]
    levers = workshop.compare_levers(scenario, bays, workshop.Effort.of(scenario, 200_000, 200_000), seed, own)
    state_assumptions(context, workloads, scenario, sources[own])
    return {
        "model": "simulation",
        "workshop": context.fleet.workshop.code if context.fleet.workshop else None,
        "shared_with": workloads.others,
        "rate_source": sources[own],
        "repair_basis": workloads.repair_basis,
        **result,
        "levers": {"bays": bays, "rows": levers},
        "replay": part(_replay, workloads, scenario, seed),
        "textbook": textbook(scenario, result["recommended_bays"]),
        "inputs": {"scenario": scenario, "fleet": own, "seed": seed},
    }


def _replay(workloads: Workloads, scenario: workshop.Scenario, seed: int) -> dict[str, Any]:
    year = last_year(workloads.fleets[workloads.own].context)
    records = [(workload.context.exposure, workload.jobs) for workload in workloads.fleets]
    figures = vars(replay(scenario, records, year.bounds, seed, workloads.own)).copy()
    months: list[tuple[date, float, float]] = list(
        zip(year.starts, figures.pop("recorded_by_month"), figures.pop("simulated_by_month"), strict=True)
    )
    rows = [
        {"start": start, "recorded_hours": real, "simulated_hours": made}
        for start, real, made in months
        if real or made
    ]
    return figures | {"months": rows}
