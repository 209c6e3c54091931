"""Operating hours between failures."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats, Integers
from analytics.exposure.clock import Clock
from analytics.exposure.instants import LocalTime
from analytics.exposure.log import Stops
from analytics.exposure.outages import Outages


@dataclass(frozen=True, eq=False)
class Intervals:
    """Each machine's observed hours, cut at its failures, in order. Every interval is longer than zero.

    One that has not `failed` is censored by the end of observation. One that is `first` began with observation and not
    with a repair, so the true time between failures was longer.
    """

    machine: Integers
    start_age_hours: Floats
    end_age_hours: Floats
    failed: Flags
    first: Flags
    started_at: Floats
    ended_at: Floats
    stop: Integers  # The row of the stoppage's first order, or -1 if censored.

    def __len__(self) -> int:
        return len(self.machine)

    @property
    def hours(self) -> Floats:
        return self.end_age_hours - self.start_age_hours


def first_orders(stops: Stops, outages: Outages, chosen: Flags, local_time: LocalTime) -> Integers:
    """The rows that begin a stoppage, among those chosen.

    An order joins the one before it on its machine if it has the same time, has the same date where either has only a
    date, or comes while an earlier one is still in progress.
    """
    rows = np.flatnonzero(chosen)
    if not len(rows):
        return rows
    machine, at, date_only = stops.machine[rows], stops.stopped_at[rows], stops.date_only[rows]
    # Ranks let one running maximum serve all machines: each machine's ranks are lifted above those before it.
    times, rank = np.unique(np.append(at, outages.ends[rows]), return_inverse=True)
    start_rank, end_rank = rank.reshape(2, -1) + machine * len(times)
    joins = (at[1:] == at[:-1]) | (start_rank[1:] < np.maximum.accumulate(end_rank)[:-1])
    if date_only.any():
        joins |= (np.diff(local_time.days(at)) == 0) & (date_only[1:] | date_only[:-1])
    return rows[np.append(True, ~joins | (machine[1:] != machine[:-1]))]


def cut_intervals(stops: Stops, rows: Integers, ages: Floats, clocks: tuple[Clock, ...], machines: Flags) -> Intervals:
    """Cuts the chosen machines' windows at the stops in `rows`, given the machine's age at every stop.

    A failure that follows another with no operating time between them belongs to the same stoppage.
    """
    numbers = np.flatnonzero(machines)
    rows = rows[machines[stops.machine[rows]]]
    windows = np.array([(clocks[number].start, clocks[number].end) for number in numbers]).reshape(-1, 2)
    window_ages = np.array([clocks[number].window_ages for number in numbers]).reshape(-1, 2)
    no_stop = np.full(len(numbers), -1)

    machine = np.concatenate((numbers, stops.machine[rows], numbers))
    order = machine.argsort(kind="stable")
    machine = machine[order]
    at = np.concatenate((windows[:, 0], stops.stopped_at[rows], windows[:, 1]))[order]
    age = np.concatenate((window_ages[:, 0], ages[rows], window_ages[:, 1]))[order]
    stop = np.concatenate((no_stop, rows, no_stop))[order]

    begin = np.flatnonzero((machine[1:] == machine[:-1]) & (np.diff(age) > NEGLIGIBLE_HOURS))
    end = begin + 1
    return Intervals(machine[end], age[begin], age[end], stop[end] >= 0, stop[begin] < 0, at[begin], at[end], stop[end])
