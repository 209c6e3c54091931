"""A company's records as CSV files that open in a spreadsheet and import again with nothing lost."""

import csv
import zipfile
from collections import defaultdict
from collections.abc import Generator, Sequence
from contextlib import closing
from datetime import date, datetime, time, tzinfo
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from django.db.models import Count, OuterRef, Subquery
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.exchange.exported import exported_columns
from maintenance.exchange.reading import guard
from maintenance.exchange.tables import COMPANY, COVARIATE_PREFIX, PROBLEM_HEADER, TABLES
from maintenance.exchange.vocabulary import header_rank, is_note
from maintenance.records.declaration import Column, Table
from maintenance.records.models import Condition, Covariate, Event

# With the mark, Excel reads the file as UTF-8.
_ENCODING = "utf-8-sig"
_MOST_DIGITS = 30
Lines = Generator[Sequence[object], None, None]


class FolderInUse(ValueError):
    """The export would replace files that are not an earlier export of the same company."""


def export_folder(folder: Path, company: Company, *, overwrite: bool = False) -> dict[str, int]:
    """Write one file for each table, and return their numbers of rows. No file is replaced until all are written."""
    taken = [path.name for name in TABLES if (path := folder / f"{name}.csv").exists()]
    if taken and not overwrite and not _holds_export_of(folder, company):
        message = _(
            "%(folder)s holds files that are not an export of %(company)s: %(files)s. "
            "Choose another folder, or replace them with --overwrite."
        )
        raise FolderInUse(message % {"folder": folder, "company": company.code, "files": ", ".join(taken)})
    folder.mkdir(parents=True, exist_ok=True)
    with scope(company), TemporaryDirectory(prefix=".export-", dir=folder) as draft:
        # Last table first: whatever a row refers to is then there, even if people go on entering records.
        counts = {
            name: _write(Path(draft, f"{name}.csv"), _lines(TABLES[name], company), company.zone)
            for name in reversed(TABLES)
        }
        for name in TABLES:
            Path(draft, f"{name}.csv").replace(folder / f"{name}.csv")
    return {name: counts[name] for name in TABLES}


def export_zip(file: IO[bytes], company: Company) -> None:
    """The files of `export_folder`, zipped."""
    with TemporaryDirectory(prefix="fleetcare-") as folder, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in export_folder(Path(folder), company):
            archive.write(Path(folder, f"{name}.csv"), f"{name}.csv")


def _holds_export_of(folder: Path, company: Company) -> bool:
    try:
        with (folder / "company.csv").open(encoding=_ENCODING, newline="") as file:
            first = next(csv.DictReader(file), {})
    except (OSError, ValueError, csv.Error):
        return False
    return list(first) == list(COMPANY.columns) and first["company"] == guard(company.code)


def _write(path: Path, lines: Lines, zone: tzinfo) -> int:
    # Closed here, so that a failed write leaves no cursor open.
    with closing(lines), path.open("w", encoding=_ENCODING, newline="") as file:
        header = next(lines)
        # In a file of one column, a bare semicolon would look like the separator.
        writer = csv.writer(file, quoting=csv.QUOTE_ALL if len(header) == 1 else csv.QUOTE_MINIMAL)
        writer.writerow([_text(name, zone) for name in header])
        count = 0
        for line in lines:
            writer.writerow([_text(value, zone) for value in line])
            count += 1
    return count


def _text(value: object, zone: tzinfo) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.astimezone(zone).isoformat()
    if isinstance(value, date | time):
        return value.isoformat()
    digits = f"{Decimal(str(value)):f}"
    return digits if len(digits) <= _MOST_DIGITS else repr(value)


def _lines(table: Table, company: Company) -> Lines:
    """The header, then the rows."""
    lookups = {name: _lookup(table, table.columns[name]) for name in exported_columns(table)}
    if table.model is Condition:
        yield from _condition_lines(table, list(lookups), list(lookups.values()))
    elif table.model is Event:
        yield from _stop_lines(list(lookups), list(lookups.values()))
    else:
        stored = Company.objects.filter(pk=company.pk) if table is COMPANY else table.model.objects
        worked_out = {"stop_number": _stop_number()} if "stop_number" in lookups else {}
        yield list(lookups)
        yield from stored.annotate(**worked_out).order_by("pk").values_list(*lookups.values()).iterator()


def _stop_number() -> Subquery:
    """Stops are exported and imported in the order of their ids, so the number holds in the copy too."""
    place = {"machine": OuterRef("event__machine"), "stopped_at": OuterRef("event__stopped_at")}
    so_far = Event.unscoped.filter(**place, pk__lte=OuterRef("event")).order_by()
    return Subquery(so_far.values("machine").annotate(count=Count("pk")).values("count"))


def _lookup(table: Table, column: Column) -> str:
    if other := table.references.get(column.fills):
        return f"{column.fills}__{other.identity_field}"
    return column.fills or column.exported_from


def _stop_lines(names: list[str], lookups: list[str]) -> Lines:
    on_stops = Condition.objects.filter(event__isnull=False).order_by()
    values: dict[int, dict[str, object]] = defaultdict(dict)
    for stop_id, code, number, category in on_stops.values_list("event_id", "covariate__code", "number", "category"):
        values[stop_id][code] = category or number
    codes = sorted({code for each in values.values() for code in each})
    yield [*names, *(COVARIATE_PREFIX + code for code in codes)]
    for pk, *line in Event.objects.order_by("pk").values_list("pk", *lookups).iterator():
        yield [*line, *map(values.get(pk, {}).get, codes)]


def _condition_lines(table: Table, names: list[str], lookups: list[str]) -> Lines:
    periods = Condition.objects.filter(event__isnull=True)
    codes = list(Covariate.objects.filter(pk__in=periods.values("covariate_id")).values_list("code", flat=True))
    yield [*names, *(_covariate_header(code, table) for code in codes)]
    cells = (
        periods.order_by("machine_id", "fleet_id", "starts_at", "ends_at")
        .values_list(*lookups, "covariate__code", "number", "category")
        .iterator()
    )
    for period, group in groupby(cells, key=lambda cell: cell[: len(lookups)]):
        values = {code: category or number for *_period, code, number, category in group}
        yield [*period, *map(values.get, codes)]


def _covariate_header(code: str, table: Table) -> str:
    mistakable = is_note(code) or code == PROBLEM_HEADER
    mistakable |= any(header_rank(code, column) is not None for column in table.columns.values())
    return COVARIATE_PREFIX + code if mistakable or code.lower().startswith(COVARIATE_PREFIX) else code
