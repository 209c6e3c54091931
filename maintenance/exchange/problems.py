"""What is wrong with the files, and where."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from maintenance.localization.display import list_mark, local_digits

_MOST_LINES = 200
_MOST_ROWS = 10
_FEWEST_ALIKE = 3
_VALUES = re.compile(r"“[^”]*”|«[^»]*»|\u2066[^\u2069]*\u2069|\S*\d\S*(?: \d\S*)*")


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
    # The row's machine, which a message may name.
    machine: str = ""
    # On a problem that stands for many, the sentence that counts them.
    alike: str = ""
    # The likely value of its option.
    answer: str = ""

    @property
    def kind(self) -> object:
        """Equal for problems of rows that differ only in their values. Each unknown label needs its own answer."""
        if self.row is None:
            return self
        message = self.message.replace(f" {self.machine} ", " 0 ").replace(f"({self.machine} ", "(0 ")
        return self.file, self.column, self.message if self.option == "kinds" else _VALUES.sub("", message)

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
        return {
            "message": self.advised,
            "file": self.file,
            "row": self.row,
            "column": self.column,
            "option": self.option,
        }


def in_order(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: (problem.file or "", problem.row or 0))


def condensed(problems: Sequence[Problem]) -> list[Problem]:
    """A problem that many rows share is said once, with their count, so that it does not hide the others."""
    alike: dict[object, list[Problem]] = defaultdict(list)
    for problem in problems:
        alike[problem.kind].append(problem)
    found = []
    for first, *others in alike.values():
        if len(others) < _FEWEST_ALIKE:
            found += [first, *others]
        else:
            message = _("%(count)s rows have such a problem: %(rows)s.")
            rows = some_of([local_digits(each.row) for each in (first, *others[:_MOST_ROWS])], _MOST_ROWS)
            found.append(replace(first, alike=message % {"count": f"{len(others) + 1:,}", "rows": rows}))
    return in_order(found)


def problem_lines(problems: list[Problem]) -> list[str]:
    lines = [f"{problem} {problem.alike}".rstrip() for problem in condensed(problems)]
    if (more := len(lines) - _MOST_LINES) > 0:
        lines[_MOST_LINES:] = [_("Problems not shown: %(count)s. --json lists them all.") % {"count": more}]
    return lines


def some_of(names: Sequence[str], most: int = 50) -> str:
    return list_mark().join([*names[:most], *["…"] * (len(names) > most)])


class ImportRefused(ValueError):
    """Nothing was stored. `hints` are ways on for the command line, and `flags` the words to add to it."""

    def __init__(self, *problems: Problem, hints: Sequence[str] = (), flags: Sequence[str] = ()) -> None:
        super().__init__()
        self.problems = in_order(problems)
        self.hints, self.flags = list(hints), list(flags)

    def __str__(self) -> str:
        count = len(self.problems)
        heading = ngettext(
            "Nothing was imported, because of %(count)s problem:",
            "Nothing was imported, because of %(count)s problems:",
            count,
        )
        return "\n".join([heading % {"count": count}, *problem_lines(self.problems), *self.hints])

    def as_json(self) -> dict[str, object]:
        errors = [problem.as_json() for problem in self.problems]
        return {"status": "refused", "errors": errors, "hints": self.hints, "flags": self.flags}
