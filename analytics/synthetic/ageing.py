"""Fleets whose failure rate follows a power of their age, with the failures that they can expect in the next year."""

from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from analytics.exposure import Log, Readings, Stops, instant

HOURS_A_DAY = 8
END = datetime(2025, 1, 1, tzinfo=UTC)
_YEAR = 365


@dataclass(frozen=True, eq=False)
class AgeingFleet:
    """Its machines work the first `HOURS_A_DAY` of every day until `END`, and repairs take no time."""

    log: Log
    expected_next_year: float
    failures_next_year: int


def ageing_fleet(
    rng: np.random.Generator,
    *,
    shape: float,
    first_ages: np.ndarray,
    years: float,
    mtbf_hours: float,
    metered: bool,
    season: float = 0,
    unlike: float = 0,
) -> AgeingFleet:
    """`mtbf_hours` is the mean over the record. `season` is the height of a yearly wave in the log of the rate, and
    `unlike` the standard deviation of that log between machines.
    """
    days, machines = round(years * _YEAR), len(first_ages)
    ages = first_ages[:, None] + HOURS_A_DAY * np.arange(days + _YEAR + 1.0)
    wave = season * np.cos(2 * np.pi * (np.arange(days + _YEAR) / _YEAR + rng.random()))
    expected = np.diff(ages**shape) * np.exp(wave + rng.normal(0, unlike, (machines, 1)))
    expected *= HOURS_A_DAY / mtbf_hours / expected[:, :days].mean()
    counts, start = rng.poisson(expected), instant(END) - 24 * days
    machine, day = (each.repeat(counts[:, :days].ravel()) for each in np.indices((machines, days)).reshape(2, -1))
    stopped = start + 24 * day + rng.uniform(0, HOURS_A_DAY, len(day))
    order = stopped.argsort()
    stops = Stops.of(machine[order], stopped[order], returned_at=stopped[order])
    read = np.arange(machines if metered else 0)
    readings = Readings.of(
        read.repeat(2), np.tile([start, instant(END) - 1], len(read)), ages[read][:, [0, days]].ravel()
    )
    log = Log(instant(END), np.full(machines, start), np.full(machines, np.nan), stops, readings)
    return AgeingFleet(log, float(expected[:, days:].sum()), int(counts[:, days:].sum()))
