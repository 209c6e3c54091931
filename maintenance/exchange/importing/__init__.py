"""Files into records: all or nothing, under the same rules and with the same audit trail as any other entry."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from uuid import uuid4

from django.db import transaction
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company
from maintenance.accounts.models.audit import acting_as
from maintenance.accounts.scoping import scope
from maintenance.exchange.doubts import raised_by
from maintenance.exchange.importing import (
    aliases,
    companies,
    conditions,
    fleets,
    keyed,
    kinds,
    remarks,
    repeats,
    stops,
    tuning,
    waits,
)
from maintenance.exchange.importing.ledger import Ledger
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, in_order
from maintenance.exchange.sources import Sources, check_columns, open_sources
from maintenance.exchange.summary import Summary
from maintenance.records import rules, writing
from maintenance.records.models import RECORDS, Alias, Condition, Event, Reading

__all__ = ["import_path", "import_sources"]

Progress = Callable[[int, int], object]

# Leaving a row out can set its neighbours against each other, as after a meter change that is not marked.
_MOST_ATTEMPTS = 10
_PLAIN = [model.table for model in RECORDS if model not in (Reading, Event, Condition)]


def import_path(
    path: Path | str,
    company: Company | str,
    options: Options,
    *,
    dry_run: bool = False,
    progress: Progress | None = None,
    actor: str = "import",
    user_id: int | None = None,
) -> Summary:
    """Raises ImportRefused with every problem found. `progress` is given the rows done and the rows in all.

    Given a code, the company is created if it is new. Given a Company, its settings are never changed.
    """
    sources = open_sources(path, options)
    return import_sources(sources, company, options, dry_run=dry_run, progress=progress, actor=actor, user_id=user_id)


def import_sources(
    sources: Sources,
    company: Company | str,
    options: Options,
    *,
    dry_run: bool = False,
    progress: Progress | None = None,
    actor: str = "import",
    user_id: int | None = None,
    leave_out: Iterable[Problem] = (),
) -> Summary:
    """`import_path` for files that are open already, without the rows of the problems in `leave_out`."""
    check_columns(sources, options)
    skipped = list(leave_out)
    attempts_left = _MOST_ATTEMPTS if options.skip_faulty_rows else 1
    batch = uuid4()
    while True:
        try:
            with (
                tuning.for_rows(sources.row_count),
                acting_as(actor, user_id=user_id, batch=batch),
                transaction.atomic(),
            ):
                summary = _attempt(sources, company, options, skipped, progress)
                summary.doubts = raised_by(batch, summary.company)
                transaction.set_rollback(dry_run)
        except ImportRefused as refusal:
            skipped += refusal.problems
            attempts_left -= 1
            if not attempts_left or not _leaves_some(skipped, sources):
                raise _refusal(skipped, sources, options) from None
        else:
            summary.dry_run, summary.batch, summary.skipped = dry_run, None if dry_run else batch, in_order(skipped)
            return summary


def _leaves_some(problems: list[Problem], sources: Sources) -> bool:
    """Whether leaving their rows out would get past them, with something left to import."""
    rows = {(problem.file, problem.row) for problem in problems}
    return all(row for _file, row in rows) and len(rows) < sources.row_count


def _refusal(problems: list[Problem], sources: Sources, options: Options) -> ImportRefused:
    """Rows with an unknown label are not bad, so leaving them out is not offered."""
    if (
        options.skip_faulty_rows
        or not _leaves_some(problems, sources)
        or any(each.option == "kinds" for each in problems)
    ):
        return ImportRefused(*problems)
    hint = _("To go on without these rows, add --skip-bad-rows:")
    return ImportRefused(*problems, hints=[hint], flags=["--skip-bad-rows"])


def _attempt(
    sources: Sources, named: Company | str, options: Options, skipped: list[Problem], progress: Progress | None
) -> Summary:
    summary = Summary(
        company="",
        columns={source.sheet.source: source.mapping for source in sources.found},
        ignored_columns={source.sheet.source: source.ignored for source in sources.found if source.ignored},
        notes=list(sources.notes),
    )
    zone = companies.stated_zone(options)
    labels = kinds.stated_kinds(options)
    company = companies.enter(named, sources, options, summary)
    skipped_rows = defaultdict(set)
    for problem in skipped:
        skipped_rows[problem.file].add(problem.row or 0)
    with scope(company), writing.batch():
        ledger = Ledger(sources, options, zone or company.zone, summary, skipped_rows, progress)
        logs = ledger.read("events")
        repeats.report_or_skip(ledger, logs)
        for table in _PLAIN:
            if not table.details_a_stop:
                entries = keyed.entries(ledger, table)
                if table is Alias.table:
                    aliases.create_their_records(ledger, entries, logs)
                ledger.write(entries)
        # A meter is judged over its readings and its stops together.
        readings = keyed.entries(ledger, Reading.table)
        logged, carriers = stops.entries(ledger, logs, labels)
        changed = {id(entry.record): entry for entry in logged if entry.record.pk}
        ledger.write([*readings, *logged], last=True, holds_follow=True)
        ledger.write(conditions.entries(ledger, ledger.read("conditions"), carriers), last=True)
        for table in _PLAIN:
            if table.details_a_stop:
                ledger.write(keyed.entries(ledger, table), last=True)
        ledger.write(list(waits.entries(ledger, carriers)), last=True)
        # Only now, because one import may move a stop and its holds together.
        for misfit in () if ledger.withheld else rules.check_holds([entry.record for entry in changed.values()]):
            changed[id(misfit.record)].refuse(misfit.field, misfit.message)
        for rows in logs:
            remarks.remark_on(ledger, rows)
        fleets.apply_options(ledger)
        fleets.warn_of_other_fleets(ledger)
        if problems := ledger.problems():
            raise ImportRefused(*problems)
    ledger.finish()
    return summary
