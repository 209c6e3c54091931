"""How many bays the fleet's workshop should staff."""

from typing import Any

from analytics import workshop
from analytics.errors import NotEnoughData
from maintenance.refits.context import Context
from maintenance.refits.sections.capacity.assumptions import state_assumptions
from maintenance.refits.sections.capacity.workload import Workload, read_shop, read_workload


def build(context: Context) -> dict[str, Any]:
    workloads, left_out = _workloads(context)
    shop = read_shop([context, *context.siblings])
    plan = workshop.plan([workload.demand for workload in workloads], shop)
    state_assumptions(context, workloads, left_out, shop)
    demand = workloads[0].demand
    return {
        "model": "finite_source",
        "workshop": context.fleet.workshop.code if context.fleet.workshop else None,
        "shared_with": [workload.fleet for workload in workloads[1:]],
        "current_bays": shop.bays,
        "recommended_bays": plan.choice.bays,
        "rule": plan.choice.rule,
        "machines": demand.machines,
        "machines_required": demand.machines_required,
        "confidence": workshop.CONFIDENCE,
        "requirement_met": plan.choice.requirement_met,
        "shortfall": plan.shortfall,
        "stops_per_working_hour": demand.stop_rate,
        "mean_job_hours": demand.mean_job_hours,
        "options": plan.options,
        "textbook": {
            "arrivals_per_hour": plan.arrival_rate,
            "repairs_per_hour": plan.repair_rate,
            "mm1": _textbook(workshop.mm1(plan.arrival_rate, plan.repair_rate)),
            "mmc": _textbook(workshop.mmc(plan.arrival_rate, plan.repair_rate, plan.choice.bays)),
        },
    }


def _workloads(context: Context) -> tuple[list[Workload], list[str]]:
    """This fleet's workload, then its siblings', and the codes of siblings whose records give none."""
    workloads, left_out = [read_workload(context)], []
    for sibling in context.siblings:
        try:
            workloads.append(read_workload(sibling))
        except NotEnoughData as refusal:
            if refusal.reason != "no_machines_in_service":
                left_out.append(sibling.fleet.code)
    return workloads, left_out


def _textbook(queue: workshop.OpenQueue) -> dict[str, Any]:
    return {
        "bays": queue.bays,
        "stable": queue.stable,
        "utilisation": queue.utilisation,
        "machines_down": queue.machines_down,
        "machines_waiting": queue.machines_waiting,
        "mean_downtime_hours": queue.mean_downtime,
        "mean_wait_hours": queue.mean_wait,
    }
