"""What the recommendation rests on."""

from collections.abc import Iterator

from analytics.workshop.jobs import CHECK_HOURS
from maintenance.analyses.capacity.build.workload import Workloads
from maintenance.analyses.capacity.result import Capacity
from maintenance.refits.context import Context
from maintenance.refits.messages import assumption
from maintenance.refits.types import Assumption

_FEW_REPAIRS = 10


def assumptions(workloads: Workloads, fleet: tuple[int, Capacity] | None = None) -> Iterator[Assumption]:
    """For the whole workshop, or for the fleet with that place and section."""
    everyone = [workload.jobs for workload in workloads.fleets]
    yield assumption("simulated_shop")
    if fleet and fleet[1].rate_source == "past_rate":
        yield assumption("bays_from_past_rate")
    if by_clock := sum(int((jobs.from_downtime & ~jobs.date_only).sum()) for jobs in everyone):
        if workloads.waiting_removed:
            yield assumption("waiting_taken_from_downtime", jobs=by_clock, bays=workloads.shop.bays)
        else:
            yield assumption("downtime_as_bay_time", jobs=by_clock)
    if by_date := sum(int((jobs.from_downtime & jobs.date_only).sum()) for jobs in everyone):
        yield assumption("dates_as_bay_time", jobs=by_date)
    yield from _of_job_cards(workloads)
    timed = sum(int((jobs.failed & (jobs.hours >= 0)).sum()) for jobs in ([everyone[fleet[0]]] if fleet else everyone))
    if timed < _FEW_REPAIRS:
        yield assumption("few_timed_repairs", repairs=timed, more=_FEW_REPAIRS - timed)
    if untimed := sum(jobs.untimed_services for jobs in everyone):
        yield assumption("untimed_services_left_out", jobs=untimed)
    if off_work := sum(jobs.services_off_work for jobs in everyone):
        yield assumption("services_off_work_left_out", jobs=off_work)
    if fleet:
        yield from _of_fleet(workloads.fleets[fleet[0]].context, fleet[1])
    if left_out := [code for code, lack in workloads.refused.items() if lack.reason != "no_machines_in_service"]:
        yield assumption("fleets_left_out_of_queue", fleets=left_out)

    uncosted = [
        each.context.fleet.code for each in workloads.fleets if each.context.fleet.downtime_cost_per_hour is None
    ]
    if workloads.shop.bay_cost_per_hour is None or len(uncosted) == len(everyone):
        yield assumption("costs_not_weighed")
    elif uncosted:
        yield assumption("downtime_not_costed", fleets=uncosted)


def _of_job_cards(workloads: Workloads) -> Iterator[Assumption]:
    """What was worked out for want of them."""
    everyone, unseen = [workload.jobs for workload in workloads.fleets], workloads.unseen
    if percent := round(100 * unseen.no_bay_share):
        yield assumption("jobs_without_bay_fitted", percent=percent)
    if unseen.longest_hours is not None:
        yield assumption("bay_time_capped", hours=round(unseen.longest_hours, 1))
    if held := sum(int((jobs.in_bay & (jobs.cards.unexplained_hold > 0)).sum()) for jobs in everyone):
        yield assumption("holds_from_times", jobs=held)
    if checks := sum(int((~jobs.failed & (jobs.hours <= CHECK_HOURS)).sum()) for jobs in everyone):
        yield assumption("checks_take_no_bay", jobs=checks)


def _of_fleet(context: Context, section: Capacity) -> Iterator[Assumption]:
    if context.kpis.other_stops:
        yield assumption("other_stops_take_no_bay", stops=context.kpis.other_stops)
    if len(context.exposure.idle) and section.inputs.scenario.demands[section.inputs.fleet].idle:
        yield assumption("idle_months_recur")
    if section.inputs.scenario.demands[section.inputs.fleet].bursts:
        yield assumption("failures_in_bursts")
    if section.shared_with:
        yield assumption("workshop_shared", fleets=section.shared_with)
