"""Tractors under two maintenance strategies, failing at the rates that Afsharnia fitted to Massey Ferguson 399s."""

from datetime import datetime
from typing import Any

import numpy as np

from analytics.synthetic.history import History, fleet
from analytics.synthetic.shifts import Shifts

# a0 and a1 of the failures per operating hour at meter reading H, a0 exp(a1 H).
STUDY = {"corrective": (0.0082, 3.414e-5), "preventive": (0.0061, 3.382e-5)}
_DAYTIME = Shifts(hours_per_day=8, start_hour=7, weekdays=range(6))
_OLDEST_HOURS = 18_000


def study_tractors(
    rng: np.random.Generator, *, start: datetime, days: int, machines_each: int = 5, **options: Any
) -> tuple[History, tuple[str, ...]]:
    """The records, and each machine's strategy. Both groups start with meters spread evenly up to 18,000 hours.

    `options` go to `fleet`. By default the tractors and their shop work eight hours on six days a week.
    """
    strategies = tuple(name for name in STUDY for _ in range(machines_each))
    a0, a1 = np.transpose([STUDY[name] for name in strategies])
    defaults: dict[str, Any] = {
        "mean_repair_hours": 6.0,
        "work": _DAYTIME,
        "shop": _DAYTIME,
        "first_meter_hours": np.tile(np.linspace(0, _OLDEST_HOURS, machines_each), len(STUDY)),
    }
    truth: dict[str, Any] = {"shape": 1.0, "scale_hours": 1 / a0, "ageing_per_hour": a1}
    return fleet(rng, machines=len(strategies), start=start, days=days, **truth, **defaults | options), strategies
