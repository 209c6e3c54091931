"""The rule that picks a number of bays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

CONFIDENCE = 0.95
"""The share of working time for which the required machines must be up."""

SHORT_WAIT = 0.1
"""An acceptable mean wait, as a share of the mean repair time."""

Rule = Literal["cheapest_meeting_requirement", "cheapest", "fewest_meeting_requirement", "short_wait"]


@dataclass(frozen=True, kw_only=True)
class Option:
    """What a number of bays gives. A mean over failures is None where there are none."""

    bays: int  # The most in any month.
    machines_down: float  # The mean over working time.
    machine_hours_lost: float
    mean_downtime_hours: float | None  # Clock hours from a failure to the return.
    mean_lost_hours: float | None  # The working hours among those.
    mean_wait_hours: float | None  # Open hours before a bay is free, of the repairs that need one.
    mean_repair_hours: float | None
    bay_use: float | None
    p_required_up: float | None  # In the peak month. None without a requirement.
    cost_per_year: float | None  # One of the two costs without the other cannot be weighed.
    bay_hours: float = 0.0
    downtime_cost: float | None = None

    @property
    def meets_requirement(self) -> bool:
        return self.p_required_up is not None and self.p_required_up >= CONFIDENCE

    @property
    def has_short_wait(self) -> bool:
        return not self.mean_wait_hours or self.mean_wait_hours < SHORT_WAIT * (self.mean_repair_hours or 0)


@dataclass(frozen=True)
class Choice:
    bays: int
    rule: Rule
    requirement_met: bool | None


def recommend(options: Sequence[Option]) -> Choice:
    """The cheapest option that meets the requirement; without costs the fewest bays that do.

    With no requirement, or one that no option meets: the cheapest, or else the fewest bays with a short wait (the
    most bays, if every wait is long). Ties go to fewer bays.
    """
    if not options:
        raise ValueError("There are no options to choose from.")
    ordered = sorted(options, key=lambda option: option.bays)
    meeting = [option for option in ordered if option.meets_requirement]
    met = bool(meeting) if any(option.p_required_up is not None for option in ordered) else None
    costs = [(option.cost_per_year, option.bays) for option in meeting or ordered if option.cost_per_year is not None]
    if costs:
        return Choice(min(costs)[1], "cheapest_meeting_requirement" if meeting else "cheapest", met)
    if meeting:
        return Choice(meeting[0].bays, "fewest_meeting_requirement", met)
    return Choice(next((option for option in ordered if option.has_short_wait), ordered[-1]).bays, "short_wait", met)
