"""The loop for a shop with holds, jobs that take no bay, urgent jobs, bursts, or bays that change by month.

Each machine has one next turn. A step starts, in every lane, the turn that the next free bay would take: the longest
waiting urgent one, or else the longest waiting. A job that takes no bay depends on no other, and is settled at once.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from analytics.exposure import Spans
from analytics.exposure.arrays import Floats, Integers
from analytics.workshop.arrivals import instant_after
from analytics.workshop.bays import EARLY_HOURS, Bays
from analytics.workshop.job_lists import JobLists, draw_lists, pace_of
from analytics.workshop.scenario import Scenario
from analytics.workshop.timescales import Timescales
from analytics.workshop.totals import Simulated


class _Times(NamedTuple):
    """By option and job. A job that never came has an infinite arrival."""

    stopped: Floats  # Lifted working hours, like `resumed`.
    resumed: Floats
    arrived: Floats  # Open hours, like `left`.
    left: Floats


class FullQueue:
    """A lane is one simulated year under one plan of bays. Job j has the turns 2j and, after a hold, 2j + 1."""

    work_a_step = 3

    def __init__(self, scenario: Scenario, opened: Spans, years: int, cases: int, seed: int) -> None:
        self._open, self._years, self._machines = opened, years, scenario.machines
        self._month_ends = np.append(opened.hours_until(scenario.bounds[1:-1]), np.inf)
        self._paces = [pace_of(scenario, fleet) for fleet in range(len(scenario.demands))]
        self._scales = Timescales(opened, self._paces)
        pairs = enumerate(zip(scenario.demands, self._paces, strict=True))
        lists = [draw_lists(demand, pace, years, cases, [seed, fleet]) for fleet, (demand, pace) in pairs]
        self._jobs = jobs = JobLists(*(np.concatenate(columns, axis=None) for columns in zip(*lists, strict=True)))
        self.size, self.working = len(jobs.gap), [pace.working for pace in self._paces]
        self.steps = round(scenario.jobs + scenario.machines)

        firsts = np.cumsum([0, *(each.gap.size for each in lists)])
        # Each fleet's jobs, with a row for each year.
        self._by_year = [
            (first + np.arange(each.gap.size)).reshape(each.gap.shape).swapaxes(0, 1)
            for first, each in zip(firsts[:-1], lists, strict=True)
        ]
        self._fleet = np.repeat(np.arange(len(lists)), [demand.size for demand in scenario.demands])
        held, first_hours = jobs.hold_hours > 0, jobs.bay_hours * jobs.first_turn
        self._work = np.column_stack((first_hours, jobs.bay_hours - first_hours)).ravel() - EARLY_HOURS
        self._pause = np.column_stack((np.where(held, jobs.hold_hours, jobs.away_hours), jobs.away_hours)).ravel()
        self._stride = np.column_stack((2 - held, np.ones(self.size))).astype(np.int8).ravel()
        self._no_bay, self._on_shop_time = jobs.bay_hours == 0, jobs.clock_ratio == 0
        self._ordinary = ~(jobs.urgent | self._no_bay) if jobs.urgent.any() else None

    def run(self, bays: Integers) -> Iterator[Sequence[Simulated]]:
        """Each fleet's stops, for each row of `bays`, which has a column for each month."""
        times = self._serve(bays)
        for option in range(len(bays)):
            own = _Times(*(column[option * self.size : (option + 1) * self.size] for column in times))
            yield [self._stops(fleet, own) for fleet in range(len(self._paces))]

    def _serve(self, bays: Integers) -> _Times:
        scales, gap, ordinary, machines = self._scales, self._jobs.gap, self._ordinary, self._machines
        lanes, results = len(bays) * self._years, len(bays) * self.size
        times = _Times(np.zeros(results), np.zeros(results), np.full(results, np.inf), np.zeros(results))
        option, every_lane = np.arange(len(bays)).repeat(self._years), np.arange(lanes)
        # A slot is one machine in one lane.
        first_slots, result_shift = every_lane * machines, option * self.size
        fleet = np.tile(self._fleet, lanes)
        open_lift, horizon = scales.open_lifts[fleet], scales.horizons[fleet]
        turns = 2 * np.tile(np.hstack([each[..., 0] for each in self._by_year]).ravel(), len(bays))
        # When each slot's next turn is ready. Where some jobs are urgent, the ordinary ones have a second layer.
        ready_at = np.full((1 if ordinary is None else 2, lanes, machines), np.inf)
        ready_flat = ready_at.ravel()

        def book(slot: Integers, job: Integers, result: Integers, resumed: Floats) -> Floats:
            """When the machine's next job will be ready."""
            times.stopped[result], arrives = scales.next_stop(resumed, gap[job], horizon[slot])
            times.arrived[result] = arrives
            return np.where(self._no_bay[job] & (arrives < np.inf), -np.inf, arrives)

        def layered(slot: Integers, job: Integers) -> Integers:
            return slot if ordinary is None else slot + ordinary[job] * (lanes * machines)

        slot, job = np.arange(lanes * machines), turns // 2
        ready_flat[layered(slot, job)] = book(slot, job, job + result_shift.repeat(machines), scales.work_lifts[fleet])

        shop = Bays(int(bays.max(where=bays < machines, initial=1)), lanes)
        month = np.full(lanes, bays.shape[1] - 1 if (bays == bays[:, :1]).all() else 0)
        since, until, places = np.zeros(lanes), self._month_ends[month], shop.places(bays[option, month])
        taken_until = np.empty(lanes)
        while True:
            free = np.maximum(shop.free_at(places), since)
            slot = ready_at[-1].argmin(axis=1) + first_slots
            ready = ready_at[-1].ravel()[slot]
            if ordinary is not None:
                urgent = ready_at[0].argmin(axis=1) + first_slots
                goes_first = ready_flat[urgent] <= np.maximum(free, ready)
                slot, ready = np.where(goes_first, urgent, slot), np.where(goes_first, ready_flat[urgent], ready)
            start, in_bay, lane = np.maximum(free, ready), ready > -np.inf, every_lane
            if (late := in_bay & (start >= until)).any():
                if (turning := late & (until < np.inf)).any():
                    since, month = np.where(turning, until, since), month + turning
                    until, places = self._month_ends[month], shop.places(bays[option, month])
                elif late.all():
                    return times
                lane = np.flatnonzero(~late)
                slot, start, in_bay = slot[lane], start[lane], in_bay[lane]

            turn = turns[slot]
            job, pause = turn >> 1, self._pause[turn]
            result = job + result_shift[lane]
            end = np.where(in_bay, start + self._work[turn], times.arrived[result])
            taken_until.fill(-1)
            taken_until[lane] = np.where(in_bay, end, -1)
            shop.take(taken_until)
            left, stopped = end + pause, times.stopped[result]
            resumed = np.where(self._on_shop_time[job], scales.worked_by(left, open_lift[slot]), stopped + pause)
            np.maximum(resumed, stopped, out=resumed)
            times.left[result], times.resumed[result] = left, resumed
            # After a first turn, this books the following job too early. The second turn books it again.
            following = book(slot, job + 1, result + 1, resumed)
            turns[slot] = turn = turn + self._stride[turn]
            ready_flat[layered(slot, job)] = np.inf
            ready_flat[layered(slot, turn >> 1)] = np.where(turn & 1, left, following)

    def _stops(self, fleet: int, times: _Times) -> Simulated:
        pace, jobs, lift = self._paces[fleet], self._jobs, self._scales.work_lifts[fleet]
        rows = self._by_year[fleet].reshape(self._years, -1)
        came = times.arrived[rows] < np.inf
        counts = came.sum(axis=1)
        taken = np.arange(max(counts.max(), 1)) < counts[:, None]
        job = np.zeros(taken.shape, dtype=np.intp)
        job[taken] = rows[came]
        stopped, resumed = (np.where(taken, at[job] - lift, pace.worked[-1]) for at in (times.stopped, times.resumed))
        hours, left = jobs.bay_hours[job], times.left[job]
        waited = left - np.where(taken, times.arrived[job], left) - hours - jobs.hold_hours[job] - jobs.away_hours[job]
        in_shop = np.maximum(instant_after(self._open, left) - instant_after(pace.working, stopped), 0)
        clock_hours = np.where(self._on_shop_time[job], in_shop, (resumed - stopped) * jobs.clock_ratio[job])
        month = pace.worked[1:].searchsorted(stopped, side="right")
        return Simulated(
            taken, jobs.failed[job], month, stopped, resumed, hours, np.maximum(waited, 0) * (hours > 0), clock_hours
        )
