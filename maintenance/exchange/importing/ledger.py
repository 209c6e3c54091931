"""One attempt at an import: what has been read, named, counted and found wrong."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import tzinfo
from typing import Any, NamedTuple, TypeVar, cast

from django.utils.translation import gettext as _

from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, some_of
from maintenance.exchange.rows import Rows
from maintenance.exchange.sources import Source, Sources
from maintenance.exchange.summary import Counts, Summary
from maintenance.exchange.tables import TABLES
from maintenance.localization.display import local_digits
from maintenance.localization.text import fold, unspaced
from maintenance.records import rules, writing
from maintenance.records.models import Alias, Coded, Fleet, Machine, Record
from maintenance.records.names import Directory

DEFAULT_FLEET = "main"
_MOST_ROWS_LISTED = 20
_Coded = TypeVar("_Coded", bound=Coded)


class Entry(NamedTuple):
    """A record to store, and the row that it comes from. `header` is set when one cell is the whole record."""

    record: Record
    rows: Rows
    position: int
    header: str | None = None

    def refuse(self, field: str, message: str, other: "Entry | None" = None) -> None:
        if other is not None:
            sheet = other.rows.source.sheet
            names = {"file": sheet.source, "row": sheet.row_numbers[other.position]}
            message += " " + _("See also row %(row)s of %(file)s.") % names
        columns = self.rows.source.table.columns.values()
        name = next((column.name for column in columns if field and column.field.name == field), None)
        self.rows.refuse(self.position, self.rows.header(name) if name else self.header, message)


class Ledger:
    def __init__(
        self,
        sources: Sources,
        options: Options,
        zone: tzinfo,
        summary: Summary,
        skipped_rows: Mapping[str | None, Collection[int]],
        progress: Callable[[int, int], object] | None,
    ) -> None:
        self.options = options
        self.summary = summary
        self.rows: list[Rows] = []
        # Set once a machine has gone to it for want of another.
        self.default_fleet: Fleet | None = None
        # Set once sound records have gone unstored, because the import will be refused anyway.
        self.withheld = False
        self.sources, self.zone, self._skipped_rows = sources, zone, skipped_rows
        self._known: dict[type[Record], object] = {}
        self._noted: dict[tuple[Any, ...], list[int]] = defaultdict(list)
        self._unread: list[Problem] = []
        self._progress = progress or (lambda done, total: None)
        self._done, self._total = 0, sources.row_count

    def read(self, table: str, part: Sources | None = None) -> list[Rows]:
        found = []
        for source in (part or self.sources).of(table):
            self.counts(table)
            try:
                found.append(self.peek(source))
            except ImportRefused as refusal:
                self._unread += refusal.problems
        self.rows += found
        return found

    def peek(self, source: Source) -> Rows:
        """Its problems are not kept. Raises ImportRefused."""
        return Rows(source, self.options, self.zone, self._skipped_rows.get(source.sheet.source, ()))

    def close(self, *finished: Rows) -> None:
        """Keep only their problems."""
        for rows in finished:
            self._unread += rows.problems
            self.rows.remove(rows)

    def problems(self) -> list[Problem]:
        return [*self._unread, *(problem for rows in self.rows for problem in rows.problems)]

    def counts(self, table: str) -> Counts:
        return self.summary.tables.setdefault(table, Counts())

    def note(self, text: str) -> None:
        self.summary.notes.append(text)

    def note_rows(self, message: str, rows: Rows, indexes: Iterable[int], **values: object) -> None:
        """One note for all parts of a file, if there are such rows. The message may name its file, count and rows."""
        sheet = rows.source.sheet
        self._noted[message, sheet.source, *values.items()] += map(sheet.row_numbers.__getitem__, indexes)

    def write(self, entries: Sequence[Entry], *, last: bool = False, holds_follow: bool = False) -> None:
        """Check and store. After a problem, records are still stored if later rows may refer to them."""
        records = [entry.record for entry in entries]
        if problems := rules.check(records, as_exported=True, holds_follow=holds_follow):
            by_record = {id(entry.record): entry for entry in entries}
            for problem in problems:
                by_record.get(id(problem.record), entries[0]).refuse(
                    problem.field, problem.message, by_record.get(id(problem.other))
                )
            faulty = {id(problem.record) for problem in problems}
            records = [record for record in records if id(record) not in faulty]
        if last and self.problems():
            self.withheld = True
            return
        for (model, is_new), count in Counter((type(record), record._state.adding) for record in records).items():
            counts = self.counts(model.table.name)
            counts.added += count * is_new
            counts.updated += count * (not is_new)
            self._known.pop(model, None)
            if model is Alias:
                self._known.clear()
        writing.store(records, self._advance)

    def finish(self) -> None:
        for (message, file, *values), numbers in self._noted.items():
            if numbers:
                listed = some_of([local_digits(number) for number in sorted(numbers)], _MOST_ROWS_LISTED)
                self.note(message % {"file": file, "count": len(numbers), "rows": listed, **dict(values)})
        self.summary.notes = list(dict.fromkeys(self.summary.notes))
        self.summary.tables = {name: self.summary.tables[name] for name in TABLES if name in self.summary.tables}
        self._advance(self._total)

    def known(self, model: type[_Coded]) -> dict[str, _Coded]:
        """The stored records by their folded code."""
        return self._directory(model).by_key

    def find(self, model: type[_Coded], name: str) -> _Coded | None:
        """The stored record with this code or alias."""
        return self._directory(model).get(name)

    def create(self, *records: Coded) -> None:
        """Store records that rows or options only name. Raises rules.Refused."""
        writing.save(*records)
        for record in records:
            self._directory(type(record)).add(record)
            self.summary.created.setdefault(record.table.name, []).append(record.code)

    def named(
        self, rows: Rows, name: str, model: type[_Coded], only: Collection[str] | None = None
    ) -> dict[str, _Coded]:
        """The record for each code in a column, created if it is new. Rows with a code that cannot be are refused.

        `only` holds the unspaced codes that may be created.
        """
        codes = rows.values[name]
        sound = rows.sound()
        used = list(map(codes.__getitem__, sound))
        first = dict.fromkeys(used, 0) | dict(zip(reversed(used), reversed(sound), strict=True))
        first.pop("", None)
        same = unspaced if Alias.kind_of(model) else fold
        new: dict[str, _Coded] = {}
        for code, index in first.items():
            if not self.find(model, code) and same(code) not in new and (only is None or same(code) in only):
                new[same(code)] = record = model(code=code)
                if isinstance(record, Machine):
                    record.fleet = self._fleet_of_row(rows, index)
        if problems := rules.check(list(new.values())):
            messages = {id(problem.record): problem.message for problem in problems}
            for index in rows.sound():
                if message := messages.get(id(new.get(same(codes[index])))):
                    rows.refuse(index, rows.header(name), message)
            new = {key: record for key, record in new.items() if id(record) not in messages}
        self.create(*new.values())
        return {code: found for code in first if (found := self.find(model, code))}

    def fleet(self, code: str | None = None) -> Fleet:
        """The fleet with this code, or the one for machines that have none. It is created if it is new."""
        fleets = self.known(Fleet)
        if code is None:
            only = next(iter(fleets)) if len(fleets) == 1 else DEFAULT_FLEET
            self.default_fleet = self.default_fleet or self.fleet(self.options.fleet or only)
            return self.default_fleet
        if fold(code) not in fleets:
            try:
                self.create(Fleet(code=code))
            except rules.Refused as refusal:
                message = _("“%(code)s” cannot be a fleet's code. %(reason)s") % {"code": code, "reason": refusal}
                raise ImportRefused(*self.problems(), Problem(message, option="fleet")) from None
        return fleets[fold(code)]

    def _directory(self, model: type[_Coded]) -> Directory[_Coded]:
        if model not in self._known:
            self._known[model] = Directory(model)
        return cast(Directory[_Coded], self._known[model])

    def _fleet_of_row(self, rows: Rows, index: int) -> Fleet:
        return self.fleet(rows.get("fleet", index) or None)

    def _advance(self, count: int) -> None:
        self._done = min(self._done + count, self._total)
        self._progress(self._done, self._total)
