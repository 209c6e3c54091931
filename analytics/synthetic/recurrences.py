"""Hours between failures of fleets whose failure process is known. This shares no code with the fits."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

NextGap = Callable[[int, list[float], float], float]
"""From a machine's number, the ages at which it has failed and its present age, to the hours until it fails again."""


class Gaps(NamedTuple):
    """Each machine's rows in order."""

    machine: list[int]
    hours: list[float]
    failed: list[bool]
    first_age: ArrayLike


def record(
    next_gap: NextGap, *, machines: int, failures: float = math.inf, hours: float = math.inf, first_age: ArrayLike = 0.0
) -> Gaps:
    """Watch each machine from `first_age` until it has had so many failures or run so many hours."""
    if math.isinf(failures) and math.isinf(hours):
        raise ValueError("Give the failures or the hours at which a record ends.")
    gaps = Gaps([], [], [], first_age)
    for machine, age in enumerate(np.broadcast_to(np.asarray(first_age, dtype=float), machines).tolist()):
        end, failed_at = age + hours, list[float]()
        while len(failed_at) < failures and age < end:
            gap = next_gap(machine, failed_at, age)
            gaps.machine.append(machine)
            gaps.hours.append(min(gap, end - age))
            gaps.failed.append(age + gap < end)
            age += gap
            failed_at.append(age)
    return gaps


def renewal(rng: np.random.Generator, shape: float, scale: float | list[float]) -> NextGap:
    """Weibull gaps. A list of scales makes the machines unlike."""
    return lambda machine, _failed_at, _age: (scale[machine] if isinstance(scale, list) else scale) * rng.weibull(shape)


def power_law(rng: np.random.Generator, shape: float, scale: float) -> NextGap:
    return lambda _machine, _failed_at, age: _remaining_life(rng, shape, scale, age)


def kijima(rng: np.random.Generator, kind: int, shape: float, scale: float, age_kept: float) -> NextGap:
    """For machines seen from new."""

    def next_gap(_machine: int, failed_at: list[float], age: float) -> float:
        if kind == 1:
            return _remaining_life(rng, shape, scale, age_kept * age)
        virtual_age = np.diff([0, *failed_at]) @ age_kept ** np.arange(len(failed_at), 0, -1)
        return _remaining_life(rng, shape, scale, float(virtual_age))

    return next_gap


def branching(rng: np.random.Generator, background_rate: float, branching_ratio: float, decay_hours: float) -> NextGap:
    """The earlier of the next background failure and the next that is set off, which may never come."""

    def next_gap(_machine: int, failed_at: list[float], age: float) -> float:
        pending = branching_ratio * sum(math.exp((at - age) / decay_hours) for at in failed_at[-60:])
        needed = rng.exponential()
        set_off = -decay_hours * math.log1p(-needed / pending) if needed < pending else math.inf
        return min(set_off, rng.exponential(1 / background_rate))

    return next_gap


def _remaining_life(rng: np.random.Generator, shape: float, scale: float, age: float) -> float:
    return scale * ((age / scale) ** shape + rng.exponential()) ** (1 / shape) - age
