"""Fleets whose work and failures follow the seasons."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytics.synthetic.history import History, fleet


@dataclass(frozen=True, eq=False)
class MonthlyFleet:
    """A row for each month. `expected` is the true mean of `failures`."""

    machines: NDArray[np.float64]
    operating_hours: NDArray[np.float64]
    expected: NDArray[np.float64]
    failures: NDArray[np.int64]


def seasonal_months(rng: np.random.Generator, months: int) -> MonthlyFleet:
    """A fleet of 6 to 40 machines, which changes size by about a fifth once a year or so.

    A machine works 150 hours a month, more in season and less out of it, and 15% more or less from year to year and
    from month to month. It fails every 40 to 120 hours. That rate has a season of its own, drifts by 7% a year and
    strays by 8% in each month.
    """
    month = np.arange(months)

    def season(swing: float) -> NDArray[np.float64]:
        return swing * np.cos(2 * np.pi * (month / 12 + rng.uniform()))

    changes = rng.normal(0, 0.2, months) * (rng.uniform(size=months) < 1 / 12)
    machines = np.maximum(np.round(rng.uniform(6, 40) * np.exp(changes.cumsum())), 1)
    use = season(rng.uniform(0.2, 0.7)) + rng.normal(0, 0.15, months // 12 + 1)[month // 12]
    hours = machines * 150 * np.exp(use + rng.normal(0, 0.15, months))
    wear = season(rng.uniform(0, 0.3)) + rng.normal(0, 0.02, months).cumsum() + rng.normal(0, 0.08, months)
    expected = hours * np.exp(wear) / rng.uniform(40, 120)
    return MonthlyFleet(machines, hours, expected, rng.poisson(expected))


def seasonal_fleet(rng: np.random.Generator, *, rate_by_month: Mapping[int, float], **options: Any) -> History:
    """Dated records with so many failures per operating hour in each Gregorian month. `options` go to `fleet`.

    Failures are drawn at the highest rate and thinned. The machine rests where one was taken out, and its meter agrees.
    """
    highest = max(rate_by_month.values())
    history = fleet(rng, shape=1.0, scale_hours=1 / highest, **options)
    kept = tuple(
        stop
        for stop in history.stops
        if stop.kind != "failure" or rng.uniform() * highest < rate_by_month[stop.stopped_at.month]
    )
    return replace(history, stops=kept)
