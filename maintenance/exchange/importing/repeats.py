"""Rows of a log that are identical in every column, read or not, as when a block was pasted twice."""

from collections import Counter
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from maintenance.exchange.importing.ledger import Ledger
from maintenance.exchange.reading.cells import as_text
from maintenance.exchange.rows import Rows
from maintenance.localization.display import isolated


def report_or_skip(ledger: Ledger, logs: Sequence[Rows]) -> None:
    """Two failures on one day can be written alike, so repeats are left out only when the user says so."""
    # Rows that share a reference are one stop anyway.
    logs = [rows for rows in logs if not all(rows.values.get("reference", [""]))]
    times = Counter(place for rows in logs for place in _places(rows))
    seen: set[tuple[str, ...]] = set()
    for rows in logs:
        sheet, sound, repeated = rows.source.sheet, set(rows.sound()), []
        for index, place in enumerate(_places(rows)):
            if times[place] > 1 and not rows.get("reference", index):
                cells = tuple(as_text(column[index]) for column in sheet.columns)
                if cells in seen and index in sound:
                    repeated.append(index)
                seen.add(cells)
        if not repeated:
            continue
        if ledger.options.skip_repeats:
            for index in repeated:
                rows.leave_out(index)
            message = _("%(file)s: rows left out because they are identical to an earlier row (%(count)s): %(rows)s.")
        else:
            message = _(
                "%(file)s: rows identical to an earlier row (%(count)s): %(rows)s. Each counts as a stop. "
                "To leave them out, tick “Count identical rows once” or use %(flag)s."
            )
        ledger.note_rows(message, rows, repeated, flag=isolated("--skip-repeats"))


def _places(rows: Rows) -> Iterator[tuple[object, object]]:
    """Few rows share a machine and a time, so few need their cells compared."""
    return zip(rows.values["machine"], rows.values["stopped_at"], strict=True)
