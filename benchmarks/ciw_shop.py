"""A shop that never closes, with holds and priorities, built in Ciw for comparison with the product's simulator."""

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

import ciw

from analytics.workshop import Demand, JobLength

_RUNNING, _IN_BAY, _ON_HOLD = 1, 2, 3


class Found(NamedTuple):
    repairs: int
    machines_down: float
    mean_wait_hours: float


def ciw_shop(fleets: Sequence[Demand], bays: int, hours: float) -> list[Found]:
    """Lengths are lognormal. One fleet's repairs are all urgent, and another's are not."""
    by_name = {str(number): fleet for number, fleet in enumerate(fleets)}
    network = ciw.create_network(
        arrival_distributions={
            name: [ciw.dists.Sequential([1e-9] * fleet.machines + [math.inf]), None, None]
            for name, fleet in by_name.items()
        },
        service_distributions={
            name: [
                ciw.dists.Exponential(fleet.failure_rates[0]),
                _Turn(fleet),
                _lognormal(fleet.holds.length if fleet.holds else fleet.repair),
            ]
            for name, fleet in by_name.items()
        },
        number_of_servers=[math.inf, bays, math.inf],
        routing={name: _Router() for name in by_name},
        priority_classes={name: int(not fleet.urgent_share) for name, fleet in by_name.items()},
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(hours)
    records, found = simulation.get_all_records(), []
    for name in by_name:
        down = [each for each in records if each.customer_class == name and each.node != _RUNNING]
        repairs = sum(each.destination == _RUNNING for each in down)
        lost = sum(each.exit_date - each.arrival_date for each in down)
        found.append(Found(repairs, lost / hours, sum(each.waiting_time for each in down) / repairs))
    return found


def _lognormal(length: JobLength) -> ciw.dists.Lognormal:
    variance = math.log1p(length.cv**2)
    return ciw.dists.Lognormal(math.log(length.mean_hours) - variance / 2, math.sqrt(variance))


class _Turn(ciw.dists.Distribution):  # type: ignore[misc]
    """A repair that will be held leaves the rest of its work on the machine."""

    def __init__(self, fleet: Demand) -> None:
        self.fleet, self.repair = fleet, _lognormal(fleet.repair)

    def sample(self, t: float | None = None, ind: ciw.Individual = None) -> float:
        if left := getattr(ind, "work_left", 0.0):
            ind.work_left = 0.0
            return float(left)
        hours = float(self.repair.sample())
        held = self.fleet.holds and random.random() < self.fleet.holds.share
        ind.work_left = hours * (1 - self.fleet.work_before_hold) if held else 0.0
        return float(hours - ind.work_left)


class _Router(ciw.routing.NetworkRouting):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(routers=[ciw.routing.Direct(to=_IN_BAY), _AfterTurn(), ciw.routing.Direct(to=_IN_BAY)])


class _AfterTurn(ciw.routing.NodeRouting):  # type: ignore[misc]
    def next_node(self, ind: ciw.Individual) -> ciw.Node:
        return self.simulation.nodes[_ON_HOLD if ind.work_left else _RUNNING]
