"""What a log suggests that the user has not said: when its day starts, and which column holds the kind of stop."""

from dataclasses import replace

from django.utils.translation import gettext as _

from maintenance.exchange.guessing import column_of_kinds
from maintenance.exchange.importing.ledger import Ledger
from maintenance.exchange.importing.shift_days import likely_start
from maintenance.exchange.rows import Rows
from maintenance.localization.display import isolated

_FEWEST_SIGNS = 3


def remark_on(ledger: Ledger, rows: Rows) -> None:
    """Call once the rows have been checked."""
    source, options = rows.source, ledger.options
    names = {"file": source.sheet.source}
    if options.day_starts is None and (likely := likely_start(rows, ledger.zone)):
        start, signs = likely
        flag = isolated(f"--day-starts {start}")
        advice = _("If the log's day runs from %(start)s to %(start)s, add %(flag)s.") % {"start": start, "flag": flag}
        for place, problem in enumerate(rows.problems):
            if problem.column == rows.header("returned_at"):
                rows.problems[place] = replace(problem, option="day_starts", advice=advice, answer=start)
        if signs >= _FEWEST_SIGNS:
            message = _(
                "%(file)s: the log's day seems to run from %(start)s to %(start)s, but night times were put on the "
                "date beside them. To put them on the next, fill in “The log's day starts at” or use %(flag)s."
            )
            ledger.note(message % (names | {"start": start, "flag": flag}))
    unsaid = "kind" not in source.positions and not options.kinds and "kind" not in options.columns
    if unsaid and (header := column_of_kinds(source.sheet, source.positions)):
        message = _(
            "%(file)s: every row counts as a failure. If the column “%(header)s” tells failures from services, "
            "choose it as the kind or use %(flag)s."
        )
        ledger.note(message % (names | {"header": header, "flag": isolated(f'--column "kind={header}"')}))
