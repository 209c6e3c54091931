"""One workshop, planned for all its fleets together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from analytics import workshop
from analytics.errors import NotEnoughData
from analytics.workshop.levers import Levers, Shelf
from analytics.workshop.planning import Planner
from analytics.workshop.replay import Replays
from analytics.workshop.textbook import busiest_month, finite_queue
from maintenance.analyses.capacity.build.assumptions import assumptions
from maintenance.analyses.capacity.build.demand import read_scenario
from maintenance.analyses.capacity.build.months import coming_year, last_years
from maintenance.analyses.capacity.build.workload import Workloads, amount, read_workloads
from maintenance.analyses.capacity.result import (
    Capacity,
    FleetInWorkshop,
    FleetPlan,
    Lever,
    LeverRows,
    Replay,
    ReplayedMonth,
    SimulationInputs,
    Textbook,
    TextbookQueue,
    WorkshopCapacity,
    WorkshopPlan,
)
from maintenance.analyses.capacity.staffing import fleet_staffing, staffing
from maintenance.analyses.policy.shelf import shelf_lever
from maintenance.refits.context import Context
from maintenance.refits.parts import lacking, part

_KEY = Capacity.key
_FURTHEST_OUT = 2


def plan_workshop(contexts: Sequence[Context], seed: int) -> WorkshopPlan:
    """`contexts` are its fleets, in order of code."""
    workloads = read_workloads(contexts, seed)
    plans = {code: FleetPlan(section=lacking(lack, _KEY)) for code, lack in workloads.refused.items()}
    if not workloads.fleets:
        return WorkshopPlan(whole=lacking(next(iter(workloads.refused.values())), _KEY), fleets=plans)
    try:
        planned = _Planned(workloads, seed)
    except NotEnoughData as lack:
        refusal = lacking(lack, _KEY)
        return WorkshopPlan(whole=refusal, fleets=plans | dict.fromkeys(workloads.codes, FleetPlan(section=refusal)))
    sections = {code: planned.section(own) for own, code in enumerate(workloads.codes)}
    for own, (code, section) in enumerate(sections.items()):
        plans[code] = FleetPlan(section=section, assumptions=list(assumptions(workloads, (own, section))))
    return WorkshopPlan(whole=planned.whole(sections), fleets=plans)


class _Planned:
    def __init__(self, workloads: Workloads, seed: int) -> None:
        self.workloads, self.year = workloads, coming_year(workloads)
        scenario, self.sources = read_scenario(workloads, self.year)
        records = [(each.context.exposure, each.jobs) for each in workloads.fleets]
        replays = Replays(scenario, records, seed, workloads.shop.calendar, workloads.past_bays)
        self.replays = [part(_replay, replays, own, each.context) for own, each in enumerate(workloads.fleets)]
        scenario = _widened(scenario, [replay for replay in self.replays if replay])
        self.planner = Planner(scenario, workshop.Effort.of(scenario), seed)
        bays = self.planner.choice.bays
        self.levers = Levers(scenario, scenario.shop.bays or bays, workshop.Effort.of(scenario, 200_000, 200_000), seed)
        self.textbook = _textbook(scenario, bays)

    def section(self, own: int) -> Capacity:
        fleet, planner = self.workloads.fleets[own].context.fleet, self.planner
        return Capacity(
            **dict(fleet_staffing(planner, own, self.year.starts)),
            workshop=fleet.workshop.code if fleet.workshop else None,
            shared_with=[code for code in self.workloads.codes if code != fleet.code],
            rate_source=self.sources[own],
            repair_basis=self.workloads.repair_basis,
            levers=self._levers(own),
            replay=self.replays[own],
            textbook=self.textbook,
            inputs=SimulationInputs(scenario=planner.scenario, fleet=own, seed=planner.seed),
        )

    def whole(self, sections: Mapping[str, Capacity]) -> WorkshopCapacity:
        everyone = range(len(sections))
        return WorkshopCapacity(
            **dict(staffing(self.planner, self.planner.plan(everyone), everyone, self.year.starts)),
            repair_basis=self.workloads.repair_basis,
            fleets=[
                FleetInWorkshop(
                    fleet=code,
                    machines=each.machines,
                    machines_required=each.machines_required,
                    requirement_met=each.requirement_met,
                    recommended=each.option(each.recommended_bays),
                    replay=each.replay,
                )
                for code, each in sections.items()
            ],
            textbook=self.textbook,
            assumptions=list(assumptions(self.workloads)),
        )

    def _levers(self, own: int) -> LeverRows:
        context = self.workloads.fleets[own].context
        waits = any(pause.for_parts for pause in self.planner.scenario.demands[own].pauses.values())
        kept = shelf_lever(context) if waits else None
        shelf = Shelf(kept.avoided_share, kept.yearly_cost) if kept else None
        rows = self.levers.of(own, amount(context.fleet.spare_machine_cost_per_year), shelf)
        return LeverRows(bays=self.levers.bays, rows=list(map(Lever.of, rows)), parts=list(kept.parts) if kept else [])


def _replay(replays: Replays, own: int, context: Context) -> Replay:
    year = last_years(context, 1)
    found = replays.of(own, year.bounds)
    months = [
        ReplayedMonth(start=start, recorded_hours=real, simulated_hours=made)
        for start, real, made in zip(year.starts, found.recorded_by_month, found.simulated_by_month, strict=True)
        if real or made
    ]
    return Replay.of(found, months=months)


def _widened(scenario: workshop.Scenario, replays: Sequence[Replay]) -> workshop.Scenario:
    """Where a replay disagrees, the time in a bay may be out by as much as the downtime is."""
    gap = sum(each.recorded_hours - each.simulated_hours for each in replays if not each.agrees)
    if not gap or not (simulated := sum(each.simulated_hours for each in replays)):
        return scenario
    factors = (*scenario.bay_time_range, min(max(1 + gap / simulated, 1 / _FURTHEST_OUT), _FURTHEST_OUT))
    return replace(scenario, bay_time_range=(min(factors), max(factors)))


def _textbook(scenario: workshop.Scenario, bays: int) -> Textbook:
    def shown(queue: workshop.OpenQueue, **more: object) -> TextbookQueue:
        hours = {"mean_downtime_hours": queue.mean_downtime, "mean_wait_hours": queue.mean_wait}
        return TextbookQueue.of(queue, **hours | {"stable": queue.stable} | more)

    machines, arrivals, repairs = busiest_month(scenario)
    return Textbook(
        arrivals_per_hour=arrivals,
        repairs_per_hour=repairs,
        mm1=shown(workshop.mm1(arrivals, repairs)),
        mm1_pooled=shown(workshop.mm1(arrivals, bays * repairs), bays=bays),
        mmc=shown(workshop.mmc(arrivals, repairs, bays)),
        finite_source=shown(finite_queue(machines, arrivals, repairs, bays), stable=True),
    )
