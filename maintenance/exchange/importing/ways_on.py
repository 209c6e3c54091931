"""The flags that would get a command past the problems of rows."""

from collections import Counter

from django.utils.translation import gettext as _

from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.sources import Sources

# With fewer, the rows are at fault and not the way in which they were read.
_MANY = 4


def leaves_some(problems: list[Problem], sources: Sources) -> bool:
    """Whether leaving their rows out would get past them, with something left to import."""
    rows = {(problem.file, problem.row) for problem in problems}
    return all(row for _file, row in rows) and len(rows) < sources.row_count


def refusal(problems: list[Problem], sources: Sources, options: Options) -> ImportRefused:
    starts = [problem.answer for problem in problems if problem.option == "day_starts" and problem.answer]
    if len(starts) >= _MANY:
        return ImportRefused(
            *problems, hints=[_("If that is how the log is kept, run:")], flags=["--day-starts", starts[0]]
        )
    hints = _columns_to_leave_out(problems, sources)
    # Rows with an unknown label are not bad.
    if (
        options.skip_faulty_rows
        or any(each.option == "kinds" for each in problems)
        or not leaves_some(problems, sources)
    ):
        return ImportRefused(*problems, hints=hints)
    hints.append(_("To go on without these rows, add --skip-bad-rows:"))
    return ImportRefused(*problems, hints=hints, flags=["--skip-bad-rows"])


def _columns_to_leave_out(problems: list[Problem], sources: Sources) -> list[str]:
    counts = Counter((problem.file, problem.column) for problem in problems if problem.row)
    return [
        _("To keep the rows and leave out the column “%(header)s”, add %(flag)s.")
        % {"header": header, "flag": f"--column {name}="}
        for source in sources.found
        for name, header in source.mapping.items()
        if (column := source.table.columns.get(name)) and not column.required
        if counts[source.sheet.source, header] >= min(_MANY, max(len(source.sheet.row_numbers), 1))
    ]
