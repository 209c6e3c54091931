"""The loop for a shop with holds, jobs that take no bay, urgent jobs, bursts, or bays that change by month.

Each machine has one next turn. A step starts, in every lane, the turn that the next free bay would take: the longest
waiting urgent one, or else the longest waiting. A job that takes no bay depends on no other, and is settled at once.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from analytics.exposure import Spans
from analytics.exposure.arrays import Flags, Floats, Integers
from analytics.workshop.arrivals import instant_after
from analytics.workshop.bays import EARLY_HOURS, Bays
from analytics.workshop.job_lists import JobLists, draw_lists, pace_of
from analytics.workshop.scenario import Scenario
from analytics.workshop.timescales import Timescales
from analytics.workshop.totals import Simulated

# In a large fleet, a step takes many turns of each lane, since few machines come back before the others are served.
_LARGE_FLEET, _TURNS_AT_ONCE = 500, 128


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
        open_lift, horizon = scales.open_lifts[fleet].astype(float), scales.horizons[fleet]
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

        def first_in_line() -> tuple[Integers, Floats, Flags, Flags]:
            """Each lane's next turn: its slot, its start, whether it takes a bay, and whether the month ends first."""
            free = np.maximum(shop.free_at(places), since)
            slot = ready_at[-1].argmin(axis=1) + first_slots
            ready = ready_at[-1].ravel()[slot]
            if ordinary is not None:
                urgent = ready_at[0].argmin(axis=1) + first_slots
                goes_first = ready_flat[urgent] <= np.maximum(free, ready)
                slot, ready = np.where(goes_first, urgent, slot), np.where(goes_first, ready_flat[urgent], ready)
            start, in_bay = np.maximum(free, ready), ready > -np.inf
            late = in_bay & (start >= until)
            shop.take(np.where(in_bay & ~late, start + self._work[turns[slot]], -1))
            return slot, start, in_bay, late

        def several_in_line() -> tuple[Integers, Floats, Flags, Flags]:
            """The same for the next turns, up to one that a machine among them might come back before."""
            slot = np.sort(ready_at[0].argpartition(at_once - 1, axis=1)[:, :at_once]) + first_slots[:, None]
            slot = np.take_along_axis(slot, ready_flat[slot].argsort(axis=1, kind="stable"), axis=1).T.copy()
            ready, turn = ready_flat[slot], turns[slot]
            in_bay, soonest = ready > -np.inf, np.maximum(ready, np.maximum(shop.free_at(places), since))
            with np.errstate(invalid="ignore"):
                left, resumed = finish(slot, turn, (turn >> 1) + result_shift, soonest, in_bay)
                _stopped, back = scales.next_stop(resumed, gap.take((turn >> 1) + 1, mode="clip"), horizon[slot])
            back = np.where((turn + self._stride[turn]) & 1, left, back)
            unsure = np.zeros(slot.shape, dtype=bool)
            unsure[1:] = np.logical_or.accumulate(in_bay[1:] & ~(ready[1:] < np.minimum.accumulate(back)[:-1]))
            count = int((~unsure).any(axis=1).sum())
            start = np.where(unsure, np.inf, soonest)[:count]
            slot, in_bay = slot[:count], in_bay[:count]
            shop.take_in_turn(places, start, np.where(in_bay, self._work[turn[:count]], -np.inf), until)
            late = unsure[:count] | (in_bay & (start >= until))
            return slot.ravel(), start.ravel(), in_bay.ravel(), late.ravel()

        def finish(
            slot: Integers, turn: Integers, result: Integers, start: Floats, in_bay: Flags
        ) -> tuple[Floats, Floats]:
            """When a turn leaves the shop, and when its machine resumes work."""
            pause, stopped = self._pause[turn], times.stopped[result]
            left = np.where(in_bay, start + self._work[turn], times.arrived[result]) + pause
            resumed = np.where(self._on_shop_time[turn >> 1], scales.worked_by(left, open_lift[slot]), stopped + pause)
            return left, np.maximum(resumed, stopped, out=resumed)

        at_once = 1 if ordinary is not None or machines < _LARGE_FLEET else _TURNS_AT_ONCE
        shifts = np.tile(result_shift, at_once)
        while True:
            slot, start, in_bay, late = first_in_line() if at_once == 1 else several_in_line()
            shift = shifts[: len(slot)]
            if late.any():
                if (turning := late[:lanes] & (until < np.inf)).any():
                    since, month = np.where(turning, until, since), month + turning
                    until, places = self._month_ends[month], shop.places(bays[option, month])
                elif late.all():
                    return times
                served = np.flatnonzero(~late)
                slot, start, in_bay, shift = slot[served], start[served], in_bay[served], shift[served]

            turn = turns[slot]
            job = turn >> 1
            result = job + shift
            times.left[result], times.resumed[result] = left, resumed = finish(slot, turn, result, start, in_bay)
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
