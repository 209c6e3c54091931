"""The speed of the workshop simulator

The shop for both simulators has 24 machines that fail every 40 h, lognormal repairs (mean 4 h, CV 1.5) and 3 bays, and
never closes. The second shop also holds 35% of its repairs for 40 h, and a third of its machines go first. Fleetcare's
time includes drawing the jobs and adding up every figure, for one number of bays unless it says otherwise. A step of
its loop costs nearly as much for one number as for six. The large fleet is simulated, with three years of records.
"""

import math
from collections.abc import Iterator
from functools import partial

import ciw
import numpy as np

from analytics import workshop
from analytics.exposure import WorkingCalendar
from benchmarks.ciw_shop import ciw_shop
from benchmarks.harness import Figure, cpu_seconds, in_new_process, open_installation, peak_megabytes
from benchmarks.large_fleet import store_fleet

_MACHINES, _BAYS, _MTBF_HOURS, _REPAIR = 24, 3, 40, workshop.JobLength(4, 1.5, "lognormal")
_CIW_HOURS = 60_000


def run() -> Iterator[Figure]:
    (ours, our_down), (theirs, their_down) = _fleetcare(), _ciw()
    speeds = f"{ours / theirs:.0f} times ({ours:,.0f} against {theirs:,.0f})"
    yield Figure("Repairs simulated a second, against Ciw", speeds, "at least 30 times", ours >= 30 * theirs)
    yield Figure("Machines down, Fleetcare and Ciw", f"{our_down:.2f} and {their_down:.2f}")
    yield from _with_holds()
    for machines, failures in ((10, 1_000), (200, 100_000)):
        in_new_process(store_fleet, f"fleet-{machines}", machines, failures)
        seconds, megabytes, asking = in_new_process(_section_cost, f"fleet-{machines}")
        size, large = f"{machines} machines and {failures:,} failures", machines == 200
        target = ("about 10 s and 500 MB", seconds <= 10 and megabytes <= 500) if large else ()
        yield Figure(
            f"The section for {size}, reading and forecast included", f"{seconds:.1f} s, {megabytes:.0f} MB", *target
        )
        yield Figure(f"A what-if for {size}", f"{asking:.1f} s", "about 2 s", asking <= 2)


def _with_holds() -> Iterator[Figure]:
    holds = workshop.Pause(0.35, workshop.JobLength(40, 0.8, "lognormal"))
    fleets = [
        workshop.Demand(machines, WorkingCalendar(), (1 / _MTBF_HOURS,) * 12, _REPAIR, holds=holds, urgent_share=urgent)
        for machines, urgent in ((16, 0), (8, 1))
    ]
    scenario = workshop.Scenario(workshop.Shop(WorkingCalendar()), tuple(fleets), tuple(np.linspace(0, 8766, 13)))
    effort, options, peers = workshop.Effort.of(scenario), [], []

    def simulate(bays: list[int]) -> None:
        (outcomes := workshop.Outcomes(scenario, effort, 0)).simulate(bays)
        options[:] = [outcomes.option(count, [0, 1]) for count in bays]

    ciw.seed(0)
    seconds = cpu_seconds(lambda: peers.extend(ciw_shop(fleets, 2, _CIW_HOURS)))
    theirs = sum(each.repairs for each in peers) / seconds
    for name, bays in (("the six numbers of bays that a plan tries", [1, 2, 3, 4, 5, 24]), ("2 bays alone", [2])):
        seconds = cpu_seconds(partial(simulate, bays), 3)
        ours = effort.years * sum(each.machine_hours_lost / each.mean_lost_hours for each in options) / seconds
        speeds = f"{ours / theirs:.0f} times ({ours:,.0f} against {theirs:,.0f})"
        yield Figure(f"With holds and priorities, for {name}", speeds, "at least 30 times", ours >= 30 * theirs)
    down = options[0].machines_down, sum(each.machines_down for each in peers)
    yield Figure("Machines down there with 2 bays, Fleetcare and Ciw", "{:.2f} and {:.2f}".format(*down))
    seconds = cpu_seconds(lambda: workshop.plan(scenario, workshop.Effort.of(scenario, most_jobs=0), 0))
    yield Figure("The search of a what-if there", f"{seconds:.1f} s", "about 2 s", seconds <= 2)


def _fleetcare() -> tuple[float, float]:
    demand = workshop.Demand(_MACHINES, WorkingCalendar(), (1 / _MTBF_HOURS,) * 12, _REPAIR)
    scenario = workshop.Scenario(workshop.Shop(WorkingCalendar()), (demand,), tuple(np.linspace(0, 8766, 13)))
    effort, options = workshop.Effort.of(scenario), []
    seconds = cpu_seconds(lambda: options.append(workshop.Outcomes(scenario, effort, 0).option(_BAYS, [0])), 3)
    repairs = effort.years * options[0].machine_hours_lost / options[0].mean_lost_hours
    return repairs / seconds, options[0].machines_down


def _ciw() -> tuple[float, float]:
    variance = math.log1p(_REPAIR.cv**2)
    repair = ciw.dists.Lognormal(math.log(_REPAIR.mean_hours) - variance / 2, math.sqrt(variance))
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([1e-9] * _MACHINES + [math.inf]), None],
        service_distributions=[ciw.dists.Exponential(1 / _MTBF_HOURS), repair],
        number_of_servers=[math.inf, _BAYS],
        routing=[[0.0, 1.0], [1.0, 0.0]],
    )
    ciw.seed(0)
    simulation = ciw.Simulation(network)
    seconds = cpu_seconds(lambda: simulation.simulate_until_max_time(_CIW_HOURS))
    downtimes = [each.exit_date - each.arrival_date for each in simulation.get_all_records() if each.node == 2]
    return len(downtimes) / seconds, sum(downtimes) / _CIW_HOURS


def _section_cost(code: str) -> tuple[float, float, float]:
    open_installation()
    import maintenance.analyses.capacity.build  # noqa: F401  A worker imports it once, not for each refit.
    from benchmarks.large_fleet import report_cost
    from maintenance.analyses.capacity.result import Capacity
    from maintenance.analyses.capacity.what_if import what_if

    cost = report_cost(code, ("forecast", "capacity"))

    def ask() -> None:
        what_if(Capacity.read(cost.report["capacity"]), {"hours_per_day": 20})

    return cost.cpu_seconds, peak_megabytes(), cpu_seconds(ask)
