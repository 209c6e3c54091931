"""What the recommendation rests on."""

from collections.abc import Sequence

from analytics.workshop import Shop
from maintenance.refits.context import Context
from maintenance.refits.sections.capacity.workload import Workload

_FEW_REPAIRS = 10


def state_assumptions(context: Context, workloads: Sequence[Workload], left_out: Sequence[str], shop: Shop) -> None:
    own, *siblings = workloads
    context.assume("steady_queue")
    if from_downtime := sum(workload.jobs.from_downtime for workload in workloads):
        context.assume("downtime_as_bay_time", jobs=from_downtime)
    if own.jobs.timed_repairs < _FEW_REPAIRS:
        context.assume("few_timed_repairs", repairs=own.jobs.timed_repairs)
    if untimed := sum(workload.jobs.left_out for workload in workloads):
        context.assume("untimed_services_left_out", jobs=untimed)

    shop_week, fleet_week = (each.hours_per_day * each.days_per_week for each in (shop, own.demand))
    if shop_week != fleet_week:
        context.assume("opening_hours_averaged", shop_hours=shop_week, fleet_hours=fleet_week)
    if siblings:
        context.assume("workshop_shared", fleets=[workload.fleet for workload in siblings])
    if left_out:
        context.assume("fleets_left_out_of_queue", fleets=left_out)

    uncosted = [workload.fleet for workload in workloads if workload.demand.downtime_cost_per_hour is None]
    if shop.bay_cost_per_hour is None or len(uncosted) == len(workloads):
        context.assume("costs_not_weighed")
    elif uncosted:
        context.assume("downtime_not_costed", fleets=uncosted)
