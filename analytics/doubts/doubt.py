"""What is doubted, and why."""

from dataclasses import dataclass
from typing import Literal

from analytics.exposure.arrays import Integers

Code = Literal[
    "stop_date",
    "downtime",
    "repair_hours",
    "cost",
    "meter",
    "unfilled_repair_hours",
    "unfilled_cost",
    "unfilled_meter",
    "still_open",
]
Slip = Literal["year", "month", "day_and_month", "digit", "minutes", "placeholder", "left_open"]


@dataclass(frozen=True, eq=False)
class Doubt:
    """One record's value, or a placeholder that many share. `rows` are of the readings for a meter, else of the stops.

    `value` is in hours or money, and `usual` is the fleet's median. For a date it is the days from the other records.
    """

    code: Code
    slip: Slip
    rows: Integers
    value: float
    usual: float | None = None

    @property
    def of_meter(self) -> bool:
        return self.code in ("meter", "unfilled_meter")
