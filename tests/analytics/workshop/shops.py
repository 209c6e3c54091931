"""Scenarios for tests, over the twelve months of 2024."""

import numpy as np

from analytics.exposure import WorkingCalendar
from analytics.workshop import Demand, JobLength, Scenario, Shop

ALWAYS = WorkingCalendar()
BOUNDS = tuple(np.arange("2024-01", "2025-02", dtype="datetime64[M]").astype("datetime64[h]").astype(float).tolist())
YEAR_HOURS = 366 * 24


def fleet(machines=6, rate=0.013, hours=20.0, calendar=ALWAYS, **fields):
    """By default the study's six tractors."""
    rates = tuple(np.broadcast_to(rate, 12).tolist())
    return Demand(machines, calendar, rates, hours if isinstance(hours, JobLength) else JobLength(hours), **fields)


def shop(*fleets, calendar=ALWAYS, **fields):
    return Scenario(Shop(calendar, **fields), fleets, BOUNDS)
