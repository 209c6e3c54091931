"""The records of a shop with an empty shelf: a repair that needs a part gives up its bay until the part has come."""

import heapq
import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import accumulate

import numpy as np

from analytics.synthetic.draws import stream
from analytics.synthetic.history import History, Stop
from analytics.synthetic.shifts import Clock, Shifts

_REPAIR_SIGMA = 0.7


def fleet_waiting_for_parts(
    rng: np.random.Generator,
    *,
    machines: int,
    start: datetime,
    days: int,
    mtbf_hours: float,
    mean_repair_hours: float,
    bays: int,
    shifts: Shifts,
    parts: Mapping[str, tuple[float, float]],
    in_field: float = 0.0,
    balanced: bool = False,
) -> History:
    """`parts` gives each one's share of the failures and its lead time in days. The fleet and the shop share `shifts`.

    Failures are exponential in operating hours, and repairs lognormal. A part is found to be needed half-way through.
    The share `in_field` of the failures needs no part and no bay, and takes half as long.
    """
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    clock, end = Clock(shifts, midnight, days), 24.0 * days
    lives, lengths = ([stream(each, balanced) for each in rng.spawn(machines)] for _ in range(2))
    kinds = rng.spawn(machines)  # Balanced, they would bring each part round regularly, which looks like wear.

    def dated(shift_hours: float) -> datetime | None:
        elapsed = clock.elapsed(shift_hours)
        return midnight + timedelta(seconds=round(elapsed * 3600)) if elapsed < end else None

    # All times are hours on shift. A machine is next wanted for a failure, or for the second turn of its `held` stop.
    meters = [mtbf_hours * each.exponential() for each in lives]
    wanted, free_at = sorted((hours, number) for number, hours in enumerate(meters)), [0.0] * bays
    held: dict[int, tuple[Stop, float]] = {}
    stops, last_hour, down_hours = [], clock.on_shift(end), [0.0] * machines
    while stopped_at := dated(wanted[0][0]):
        now, number = wanted[0]
        if number in held:
            stop, hours = held.pop(number)
            begins = max(now, free_at[0])
        else:
            part, field = _kind(kinds[number], parts, in_field)
            hours = lengths[number].lognormal(math.log(mean_repair_hours) - _REPAIR_SIGMA**2 / 2, _REPAIR_SIGMA)
            hours, begins = (hours / 2, now) if field else (hours, max(now, free_at[0]))
            place = "field" if field else "bay"
            stop = Stop(
                number, "failure", None, stopped_at, dated(begins), None, hours, meters[number], "", place, part
            )
            if part:
                hours /= 2
        done = begins + hours
        if stop.place == "bay":
            heapq.heapreplace(free_at, done)
        if stop.part and stop.held_from is None and (held_from := dated(done)):
            comes = clock.on_shift(clock.elapsed(done) + 24 * parts[stop.part][1])
            held[number] = replace(stop, held_from=held_from, held_until=dated(comes)), hours
            done = following = comes
        else:
            back = dated(done)
            stops.append(replace(stop, returned_at=back, repair_hours=stop.repair_hours if back else None))
            life = mtbf_hours * lives[number].exponential()
            meters[number], following = meters[number] + life, done + life
        down_hours[number] += min(done, last_hour) - now
        heapq.heapreplace(wanted, (following, number))
    stops += [replace(stop, repair_hours=None) for stop, _hours in held.values()]
    operated = tuple(last_hour - hours for hours in down_hours)
    return History(
        midnight, midnight + timedelta(days), tuple(sorted(stops, key=lambda stop: stop.stopped_at)), (), operated
    )


def _kind(draws: np.random.Generator, parts: Mapping[str, tuple[float, float]], in_field: float) -> tuple[str, bool]:
    """The part that a failure needs, if any, and whether it is mended in the field."""
    chance = draws.random()
    limits = accumulate(share for share, _days in parts.values())
    return next((name for name, limit in zip(parts, limits, strict=True) if chance < limit), ""), chance > 1 - in_field
