"""The quick loop, for a shop in which every job takes one turn in a bay, first come, first served."""

from collections.abc import Iterator, Sequence

import numpy as np

from analytics.exposure import Spans
from analytics.exposure.arrays import Floats, Integers
from analytics.workshop.arrivals import Offers, draw_offers, instant_after
from analytics.workshop.bays import EARLY_HOURS, Bays
from analytics.workshop.scenario import Scenario
from analytics.workshop.totals import Simulated


class PlainQueue:
    """One step takes the next offer of every simulated year under every number of bays."""

    work_a_step = 1

    def __init__(self, scenario: Scenario, opened: Spans, years: int, cases: int, seed: int) -> None:
        self._open, self._machines = opened, scenario.machines
        self._offers = [draw_offers(scenario, fleet, seed, years, cases) for fleet in range(len(scenario.demands))]
        self._arrivals = [opened.hours_until(offers.at) for offers in self._offers]
        self._order = np.hstack([offers.at for offers in self._offers]).argsort(axis=1, kind="stable")
        firsts = np.cumsum([0, *(demand.size for demand in scenario.demands)])
        machines = [offers.machine + first for offers, first in zip(self._offers, firsts[:-1], strict=True)]
        hours = [offers.job_hours - EARLY_HOURS for offers in self._offers]
        arrivals, job_hours, machine = (
            np.ascontiguousarray(np.take_along_axis(np.hstack(columns), self._order, axis=1).T)
            for columns in (self._arrivals, hours, machines)
        )
        self._steps = arrivals, job_hours, machine
        self.size, self.steps = self._order.size, self._order.shape[1]
        self.working = [offers.working for offers in self._offers]

    def run(self, bays: Integers) -> Iterator[Sequence[Simulated]]:
        """Each fleet's stops, for each row of `bays`. A row has the same number in every month."""
        ends_in_order = _serve(*self._steps, self._machines, bays[:, 0])
        splits = np.cumsum([each.shape[1] for each in self._arrivals[:-1]], dtype=int)
        for option in range(len(bays)):
            ends = np.empty(self._order.shape)
            np.put_along_axis(ends, self._order, ends_in_order[:, option].T, axis=1)
            parts = zip(self._offers, self._arrivals, np.split(ends, splits, axis=1), strict=True)
            yield [self._stops(*part) for part in parts]

    def _stops(self, offers: Offers, arrivals: Floats, ends: Floats) -> Simulated:
        taken, at = ends >= 0, offers.at
        returned = np.where(taken, np.maximum(instant_after(self._open, np.maximum(ends, arrivals)), at), at)
        resumed = np.maximum(offers.working.hours_until(returned), offers.worked)
        waited = np.maximum(ends - offers.job_hours - arrivals, 0)
        return Simulated(
            taken, offers.failed, offers.month, offers.worked, resumed, offers.job_hours, waited, returned - at
        )


def _serve(arrivals: Floats, hours: Floats, machine: Integers, machines: int, bays: Integers) -> Floats:
    """When each job ends, by step, number of bays and year; -1 for an offer to a machine that is already down."""
    steps, years = arrivals.shape
    shop = Bays(int(bays.max(where=bays < machines, initial=1)), len(bays) * years)
    places = shop.places(bays.repeat(years)).reshape(len(bays), years)
    back = np.zeros(len(bays) * years * machines)
    lanes = np.arange(len(bays) * years).reshape(len(bays), years) * machines
    ends = np.empty((steps, len(bays), years))
    for at, job, number, end in zip(arrivals, hours, machine, ends, strict=True):
        slots = lanes + number
        due = back[slots]
        down = due > at
        np.maximum(shop.free_at(places), at, out=end)
        end += job
        np.putmask(end, down, -1.0)
        back[slots] = np.maximum(due, end, out=due)
        shop.take(end.ravel())
    return ends
