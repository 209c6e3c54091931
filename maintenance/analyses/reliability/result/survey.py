"""The failure rates of a survey."""

from pydantic import Field

from maintenance.analyses.reliability.result.fits import Pace
from maintenance.refits.types import Number, Section


class GroupRate(Pace):
    group: str = Field(description="A label, a range of a number, or `new`, `middle` or `old`. Empty for blanks.")
    machines: int
    rate_per_hour: Number


class SurveyRates(Section):
    """A survey's failures and hours, added up in groups. No group allows for the others."""

    key = "rates"

    columns: dict[str, list[GroupRate]] = Field(description="By header: the strategy, the model and other columns.")
    age_bounds_hours: tuple[float, float] | None
    age_groups: list[GroupRate]
    machines: list[GroupRate] = Field(description="The highest rate first.")
