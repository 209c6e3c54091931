"""A report and its sections as the API serves them, with the age of the fit."""

from datetime import datetime
from typing import Any, Self

from django.utils import timezone
from pydantic import Field, create_model

from maintenance.api.result_schemas import one_of
from maintenance.refits.analysis import analyses, with_table_parts
from maintenance.refits.kpi_types import FleetKpis
from maintenance.refits.report import Report
from maintenance.refits.results import Status
from maintenance.refits.types import Refusal, Result, optional


class RefitStatus(Result):
    finished_at: datetime | None
    age_seconds: int | None
    checked_at: datetime | None = Field(description="When the report was last found to be up to date.")
    queued: bool
    running: bool
    behind: bool = Field(description="A refit has waited so long that the worker must be stopped or overloaded.")
    failure: str | None = Field(description="`error`, `time_limit` or `lost`, if the last refit failed.")

    @classmethod
    def now(cls, status: Status) -> Self:
        return cls.of(
            status,
            finished_at=status.finished_at and timezone.localtime(status.finished_at),
            checked_at=status.checked_at and timezone.localtime(status.checked_at),
            age=None,
            age_seconds=None if status.age is None else max(0, int(status.age.total_seconds())),
            failure=status.failure and status.failure.failure,
        )


class _Stamped(Result):
    fleet: str
    as_of: str
    refit: RefitStatus


class RefusalAnswer(Refusal, _Stamped):
    """A section that has no result."""

    reason_text: str = Field(description="Why, in the language of the request.")


_sections: dict[str, Any] = {each.key: (each.result | Refusal | None, optional()) for each in with_table_parts()}
WholeReport = create_model(
    "Report",
    __base__=Report,
    __doc__=Report.__doc__,
    **_sections,
    refit=(RefitStatus | None, optional("Only from the API.")),
)
_kinds: list[type[Result]] = [FleetKpis, *(each.result for each in analyses().values())]
_answers = [create_model(f"{kind.__name__}Answer", __base__=(kind, _Stamped)) for kind in _kinds]
SectionAnswer = one_of("SectionAnswer", *_answers, RefusalAnswer)
