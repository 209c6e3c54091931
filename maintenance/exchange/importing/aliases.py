"""Rows that call a stored record by another name, and the table of aliases itself."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from maintenance.exchange.importing.ledger import Entry, Ledger
from maintenance.exchange.problems import ImportRefused
from maintenance.localization.text import unspaced
from maintenance.records.models import Alias, Coded
from maintenance.records.names import KINDS


def under_present_codes(ledger: Ledger, drafts: Sequence[Entry]) -> list[Entry]:
    """A row under a former name is its record's. After a merge, it yields to the row under the name that was kept."""
    spoken_for = {draft.record.key for draft in drafts if isinstance(draft.record, Coded)}
    found = []
    for draft in drafts:
        record, superseded = draft.record, False
        if isinstance(record, Coded):
            if (stored := ledger.find(type(record), record.code)) and stored.key != record.key:
                superseded, record.code, record.key = stored.key in spoken_for, stored.code, stored.key
                spoken_for.add(stored.key)
        elif isinstance(record, Alias) and (stored := ledger.find(KINDS[record.kind], record.code)):
            superseded, record.code = stored.key == record.key and stored.code != record.code, stored.code
        if superseded:
            ledger.counts(record.table.name).unchanged += 1
        else:
            found.append(draft)
    return found


def create_their_records(ledger: Ledger, entries: Sequence[Entry]) -> None:
    """An alias may lead to a record that only a log of the same import names."""
    wanted: dict[str, set[str]] = defaultdict(set)
    for alias, *_row in entries:
        if isinstance(alias, Alias) and not ledger.find(KINDS[alias.kind], alias.code):
            wanted[alias.kind].add(unspaced(alias.code))
    for source in ledger.sources.of("events") if wanted else ():
        with suppress(ImportRefused):  # It is raised again when the log's turn comes.
            rows = ledger.peek(source)
            for kind, model in KINDS.items():
                if kind in wanted and kind in rows.values:
                    ledger.named(rows, kind, model, only=wanted[kind])
