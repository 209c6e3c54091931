from dataclasses import dataclass

from maintenance.records.models import Record


@dataclass(frozen=True)
class Problem:
    """Why one record cannot be stored. `field` is a model field's name, or empty for the record as a whole."""

    record: Record
    field: str
    message: str
    # Another record, not stored yet, that this one conflicts with: an import can name its row.
    other: Record | None = None


class Refused(ValueError):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(" ".join(problem.message for problem in problems[:5]))
        self.problems = problems
