"""A doubt as it is stored, served and shown."""

from pydantic import Field

from analytics.doubts import Code, Figure, Slip
from maintenance.refits.types import Number, Result


class IfRight(Result):
    """What one figure of the whole record is without the doubted value, and would be with it."""

    figure: Figure = Field(description="`job_hours` is the mean length of stops other than failures.")
    now: Number
    then: Number


class Doubt(Result):
    """A value that is left out until someone confirms it. A stop that may have been left open still counts as down."""

    code: Code = Field(description="What is doubted.")
    slip: Slip = Field(description="What would explain it.")
    machine: str | None = Field(description="Null for a placeholder that many records share.")
    reference: str | None
    stopped_at: str | None = Field(description="For a meter reading, the time at which it was read.")
    date_only: bool
    records: int
    value: float = Field(description="Hours or money. For `stop_date`, the days from the other records.")
    usual: Number = Field(description="What the fleet's other records would suggest.")
    if_right: IfRight | None = Field(description="Null for an open stop, and past the first hundred doubts.")
