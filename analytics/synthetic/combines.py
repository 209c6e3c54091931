"""Combines with the five subsystems of Vafaei and others' study of the John Deere 955.

Each subsystem has the study's Weibulls for minor and for major repairs, with α read as the scale in hours. In series
the ten fail about every 17 h, whereas the study's fit to the whole machine has a mean of 41 h. The rest is
invented.
"""

from collections.abc import Collection
from datetime import datetime

import numpy as np

from analytics.synthetic.history import FailureMode, History, fleet
from analytics.synthetic.shifts import Shifts

SUBSYSTEMS = {
    "Belts and chains": {"minor": (1.312, 168.7), "major": (0.953, 326.6)},
    "Header and feeder": {"minor": (1.903, 196.9), "major": (2.220, 355.5)},
    "Engine": {"minor": (1.626, 116.3), "major": (1.340, 287.0)},
    "Hydraulics": {"minor": (1.830, 122.5), "major": (1.507, 206.4)},
    "The rest": {"minor": (1.476, 126.9), "major": (1.252, 232.4)},
}
"""Shape and scale in operating hours."""
_MEAN_REPAIR_HOURS = {"minor": 1.0, "major": 5.0}
_MODES = [
    FailureMode(name, severity, shape, scale, _MEAN_REPAIR_HOURS[severity])
    for name, lives in SUBSYSTEMS.items()
    for severity, (shape, scale) in lives.items()
]


def study_combines(
    rng: np.random.Generator,
    *,
    start: datetime,
    days: int,
    machines: int = 12,
    bays: int | None = 2,
    months: Collection[int] = (5, 6, 7, 8, 9),
    hours_per_day: float = 12,
    start_hour: float = 8,
    balanced: bool = False,
    work: Shifts | None = None,
    shop: Shifts | None = None,
) -> History:
    """They harvest every day of the given months, and the shop keeps their hours all year, unless given."""
    return fleet(
        rng,
        machines=machines,
        start=start,
        days=days,
        shape=1.0,
        scale_hours=np.inf,
        modes=_MODES,
        mean_repair_hours=_MEAN_REPAIR_HOURS["minor"],
        bays=bays,
        work=work or Shifts(hours_per_day, start_hour, months=months),
        shop=shop or Shifts(hours_per_day, start_hour),
        first_meter_hours=rng.uniform(500, 7000, machines).round(),
        balanced=balanced,
    )
