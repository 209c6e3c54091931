"""What the recommendation rests on."""

from analytics.workshop import Scenario
from maintenance.refits.context import Context
from maintenance.refits.sections.capacity.workload import Workloads

_FEW_REPAIRS = 10


def state_assumptions(context: Context, workloads: Workloads, scenario: Scenario, rate_source: str) -> None:
    everyone, own = [workload.jobs for workload in workloads.fleets], workloads.fleets[workloads.own].jobs
    context.assume("simulated_shop")
    if rate_source == "past_rate":
        context.assume("bays_from_past_rate")
    if by_clock := sum(int((jobs.from_downtime & ~jobs.date_only).sum()) for jobs in everyone):
        if workloads.waiting_removed:
            context.assume("waiting_taken_from_downtime", jobs=by_clock, bays=scenario.shop.bays)
        else:
            context.assume("downtime_as_bay_time", jobs=by_clock)
    if by_date := sum(int((jobs.from_downtime & jobs.date_only).sum()) for jobs in everyone):
        context.assume("dates_as_bay_time", jobs=by_date)
    if len(own.repair_hours) < _FEW_REPAIRS:
        context.assume("few_timed_repairs", repairs=len(own.repair_hours), more=_FEW_REPAIRS - len(own.repair_hours))
    if untimed := sum(jobs.untimed_services for jobs in everyone):
        context.assume("untimed_services_left_out", jobs=untimed)
    if off_work := sum(jobs.services_off_work for jobs in everyone):
        context.assume("services_off_work_left_out", jobs=off_work)
    if context.kpis.other_stops:
        context.assume("other_stops_take_no_bay", stops=context.kpis.other_stops)
    if len(context.exposure.idle) and scenario.demands[workloads.own].idle:
        context.assume("idle_months_recur")
    if workloads.others:
        context.assume("workshop_shared", fleets=workloads.others)
    if workloads.left_out:
        context.assume("fleets_left_out_of_queue", fleets=workloads.left_out)

    fleets = [workload.context.fleet for workload in workloads.fleets]
    uncosted = [fleet.code for fleet in fleets if fleet.downtime_cost_per_hour is None]
    if scenario.shop.bay_cost_per_hour is None or len(uncosted) == len(fleets):
        context.assume("costs_not_weighed")
    elif uncosted:
        context.assume("downtime_not_costed", fleets=uncosted)
