"""What is wrong with the files, and where."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

_MOST_LINES = 200
_MOST_ALIKE = 20


@dataclass(frozen=True)
class Problem:
    """`row` counts as a spreadsheet does. `option` names the field of Options that would settle the problem.

    `advice` says how to give it on the command line. A page asks instead.
    """

    message: str
    file: str | None = None
    row: int | None = None
    column: str | None = None
    option: str | None = None
    advice: str = ""

    def __str__(self) -> str:
        places = [
            self.file,
            self.row and _("row %(row)s") % {"row": self.row},
            self.column and _("column %(column)s") % {"column": self.column},
        ]
        place = ", ".join(filter(None, places))  # type: ignore[arg-type]
        return f"{place}: {self.advised}" if place else self.advised

    @property
    def advised(self) -> str:
        return f"{self.message} {self.advice}" if self.advice else self.message

    def as_json(self) -> dict[str, object]:
        return {name: value for name, value in asdict(self).items() if name != "advice"} | {"message": self.advised}


def in_order(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: (problem.file or "", problem.row or 0))


def problem_lines(problems: list[Problem]) -> list[str]:
    """One fault that runs through a whole column must not push the others off the screen."""
    seen: Counter[tuple[str | None, str | None, str]] = Counter()
    lines: list[str] = []
    for problem in problems:
        seen[alike := (problem.file, problem.column, problem.message)] += 1
        if seen[alike] <= _MOST_ALIKE and len(lines) < _MOST_LINES:
            lines.append(str(problem))
    if more := len(problems) - len(lines):
        lines.append(_("Problems not shown: %(count)s. --json lists them all.") % {"count": more})
    return lines


class ImportRefused(ValueError):
    """Nothing was stored."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__()
        self.problems = in_order(problems)

    def __str__(self) -> str:
        count = len(self.problems)
        heading = ngettext(
            "Nothing was imported, because of %(count)s problem:",
            "Nothing was imported, because of %(count)s problems:",
            count,
        )
        return "\n".join([heading % {"count": count}, *problem_lines(self.problems)])

    def as_json(self) -> dict[str, object]:
        return {"status": "refused", "errors": [problem.as_json() for problem in self.problems]}
