"""Combines with the five subsystems of Vafaei and others' study of the John Deere 955.

One Weibull is the study's: shape 1.79426 and α = 961.695, so the scale is α^(1/shape). Its place on the header, and
everything else, is invented.
"""

from collections.abc import Collection
from datetime import datetime

import numpy as np

from analytics.synthetic.history import History, fleet
from analytics.synthetic.shifts import Shifts

SUBSYSTEMS = {
    "Header and feeder": (1.79426, 961.695 ** (1 / 1.79426)),
    "Belts and chains": (2.4, 110.0),
    "Engine": (1.3, 420.0),
    "Hydraulics": (0.85, 230.0),
    "The rest": (1.0, 160.0),
}
"""Shape and scale in operating hours."""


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
) -> History:
    """They harvest every day of the given months, and the shop keeps their hours all year."""
    (first, (shape, scale)), *others = SUBSYSTEMS.items()
    return fleet(
        rng,
        machines=machines,
        start=start,
        days=days,
        shape=shape,
        scale_hours=scale,
        subsystems={first: 1},
        subsystem_lives=dict(others),
        mean_repair_hours=2.5,
        repair_cv=1.4,
        bays=bays,
        work=Shifts(hours_per_day, start_hour, months=months),
        shop=Shifts(hours_per_day, start_hour),
        first_meter_hours=rng.uniform(500, 7000, machines).round(),
    )
