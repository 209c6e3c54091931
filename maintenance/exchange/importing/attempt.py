"""One pass over the files, table by table, which stores every row or raises ImportRefused."""

from collections import defaultdict
from collections.abc import Callable

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.exchange.importing import (
    aliases,
    companies,
    conditions,
    fleets,
    keyed,
    kinds,
    parts,
    remarks,
    repeats,
    stops,
    waits,
)
from maintenance.exchange.importing.ledger import Entry, Ledger
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.sources import Sources
from maintenance.exchange.summary import Summary
from maintenance.records import rules, writing
from maintenance.records.models import RECORDS, Alias, Condition, Event, Reading

Progress = Callable[[int, int], object]

_PLAIN = [model.table for model in RECORDS if model not in (Reading, Event, Condition)]


def attempt(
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
        for table in _PLAIN:
            if not table.details_a_stop:
                entries = keyed.entries(ledger, table)
                if table is Alias.table:
                    aliases.create_their_records(ledger, entries)
                ledger.write(entries)
        changed: list[Entry] = []
        carriers: list[Entry] = []
        for part in parts.split(ledger, sources):
            _write_stops_and_readings(ledger, part, labels, changed, carriers)
        stops.note_unused_labels(ledger)
        ledger.write(conditions.entries(ledger, ledger.read("conditions"), carriers), last=True)
        for table in _PLAIN:
            if table.details_a_stop:
                ledger.write(keyed.entries(ledger, table), last=True)
        ledger.write(list(waits.entries(ledger, carriers)), last=True)
        # Only now, because one import may move a stop and its holds together.
        by_record = {id(entry.record): entry for entry in changed}
        for misfit in () if ledger.withheld else rules.check_holds([entry.record for entry in changed]):
            by_record[id(misfit.record)].refuse(misfit.field, misfit.message)
        fleets.apply_options(ledger)
        fleets.warn_of_other_fleets(ledger)
        if problems := ledger.problems():
            raise ImportRefused(*problems)
    ledger.finish()
    return summary


def _write_stops_and_readings(
    ledger: Ledger, part: Sources, labels: dict[str, str], changed: list[Entry], carriers: list[Entry]
) -> None:
    """Together, since a meter is judged over both. Adds to the two lists the stops that are needed later."""
    logs = ledger.read("events", part)
    repeats.report_or_skip(ledger, logs)
    meters = ledger.read("readings", part)
    readings = keyed.entries(ledger, Reading.table, meters)
    logged, carrying = stops.entries(ledger, logs, labels)
    stored = [entry for entry in logged if entry.record.pk]
    ledger.write([*readings, *logged], last=True, holds_follow=True)
    for rows in logs:
        remarks.remark_on(ledger, rows)
    changed += stored
    carriers += carrying
    ledger.close(*meters, *(() if stored or carrying else logs))
