"""Checking, importing and undoing an upload. Each runs in its company's scope, for a user whose role is set."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import cast
from uuid import uuid4

from django.apps import apps
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from maintenance.accounts.locks import lock_company
from maintenance.accounts.models import Change, User, acting_as
from maintenance.exchange import undoing
from maintenance.exchange.importing import companies, import_sources, kinds
from maintenance.exchange.mapping import layout_key
from maintenance.exchange.models import Upload
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, condensed
from maintenance.exchange.rows import Rows
from maintenance.exchange.sources import Sources, open_sources, texts_in
from maintenance.exchange.summary import Summary
from maintenance.exchange.uploads import memory, preview, table_steps
from maintenance.exchange.uploads.faulty_rows import write_faulty_rows
from maintenance.exchange.uploads.findings import Counted, Findings
from maintenance.exchange.uploads.folder import FINDINGS, LISTED, Folder
from maintenance.localization.text import fold, unspaced
from maintenance.records.membership import fleets_ever
from maintenance.records.models import Fleet, Machine
from maintenance.records.names import Directory

Progress = Callable[[int, int], object]
_MOST_KEPT_LISTED = 1000


class _EndedAlready(Exception):
    """Another worker has done the step."""


def check(upload: Upload, user: User, progress: Progress) -> None:
    """Try the import on a copy, and leave what was found in the upload's folder."""
    folder = Folder(upload)
    findings: Findings = {"id": uuid4().hex, "language": translation.get_language(), "layout": upload.layout}
    options, sources = Options(**upload.options or {}), Sources([], [])
    try:
        sources = open_sources(folder.source, options)
        findings["layout"] = upload.layout or layout_key(sources.found[0].sheet.headers)
        if upload.options is None and (earlier := memory.last_import(findings["layout"])):
            findings["remembered"] = earlier.name
            sources = open_sources(folder.source, options := memory.recalled(earlier))
            options = memory.yielding_to(sources, options)
        if table_steps.check(folder, sources, options, findings):
            return
        findings |= {"layouts": preview.layouts(sources), "labels": preview.labels(sources)}
        trial = replace(_in_use(options, findings), skip_faulty_rows=True)
        summary = import_sources(sources, upload.company, trial, dry_run=True, progress=progress, vet=_vetting(user))
        problems, findings["summary"] = summary.skipped, _plain(summary)
    except ImportRefused as refusal:
        problems = refusal.problems
    by_row = [problem for problem in problems if problem.row]
    folder.write_problems(by_row)
    folder.write_problems(listed := condensed(by_row), LISTED)
    findings |= {
        "options": asdict(options),
        "obstacles": [
            {"message": each.message, "file": each.file, "column": each.column, "option": each.option}
            for each in problems
            if not each.row
        ],
        "problems": len(by_row),
        "listed": len(listed),
        "sheet_names": list(sources.sheet_names),
        "sheets": [
            {
                "file": source.sheet.source,
                "table": source.table.name,
                "rows": len(source.sheet.row_numbers),
                "faulty": write_faulty_rows(folder.faulty_rows(position), source.sheet, by_row),
            }
            for position, source in enumerate(sources.found)
        ],
    }
    for sheet, source in zip(findings["sheets"], sources.found, strict=True):
        with suppress(ImportRefused):  # It is among the obstacles.
            rows = Rows(source, options, companies.stated_zone(options) or upload.company.zone)
            faulty = {problem.row for problem in by_row if problem.file == source.sheet.source}
            sheet["preview"] = preview.first_rows(rows, kinds.stated_kinds(options), faulty)
    folder.write(FINDINGS, findings)


def commit(upload: Upload, user: User, progress: Progress) -> None:
    """Import what the last check showed, without the rows that it listed. Any other problem refuses it all."""
    folder = Folder(upload)
    findings = folder.findings
    options = Options(**findings["options"])
    sources = open_sources(folder.source, options)
    machines, fleets = (texts_in(sources.found, name) for name in ("machine", "fleet"))

    def record(summary: Summary) -> None:
        if not _claim(upload):
            raise _EndedAlready
        upload.state, upload.imported_at, upload.batch = Upload.State.IMPORTED, timezone.now(), summary.batch
        upload.user, upload.options, upload.layout = user, findings["options"], findings["layout"]
        upload.summary = {**_plain(summary), "fleets": _fleets_named(machines, fleets)}
        upload.save()

    try:
        import_sources(
            sources,
            upload.company,
            _in_use(options, findings),
            progress=progress,
            actor=user.username,
            user_id=user.pk,
            leave_out=folder.problems(),
            vet=_vetting(user),
            on_storing=record,
        )
    except _EndedAlready:
        return
    folder.drop_files()


def undo(upload: Upload, user: User, progress: Progress) -> None:
    with acting_as(user.username, user_id=user.pk, batch=uuid4()), transaction.atomic():
        if not _claim(upload) or upload.batch is None:
            return
        undone = undoing.undo(upload.batch, progress)
        upload.state = Upload.State.UNDONE
        upload.undoing = asdict(replace(undone, kept=undone.kept[:_MOST_KEPT_LISTED])) | {
            "kept_count": len(undone.kept),
            "by": user.username,
            "language": translation.get_language(),
            "at": timezone.now().isoformat(),
        }
        upload.save()


def record_command(name: str, summary: Summary) -> None:
    """List an import from the command line with the others, so that it can be undone as well."""
    if change := Change.unscoped.filter(batch=summary.batch).order_by()[:1]:
        Upload.unscoped.create(
            company_id=change[0].company_id,
            name=name[:255],
            state=Upload.State.IMPORTED,
            imported_at=timezone.now(),
            batch=summary.batch,
            summary=_plain(summary),
        )


def _claim(upload: Upload) -> bool:
    """Take the step off the row. That is committed with the records or not at all, so a step never happens twice."""
    lock_company()
    claimed = Upload.objects.filter(pk=upload.pk, step=upload.step, asked_at=upload.asked_at).update(step="")
    upload.step = ""
    return bool(claimed)


def _in_use(options: Options, findings: Findings) -> Options:
    """A remembered label stays remembered, but only one that the page shows may decide a row's kind."""
    shown = {unspaced(each["label"]) for each in findings["labels"]}
    return replace(options, kinds={label: kind for label, kind in options.kinds.items() if unspaced(label) in shown})


def _plain(summary: Summary) -> Counted:
    left_out = len({(problem.file, problem.row) for problem in summary.skipped})
    more = {"left_out": left_out, "language": translation.get_language()}
    return cast(Counted, replace(summary, skipped=[]).as_json() | more)


def _vetting(user: User) -> Callable[[Summary], None]:
    """A file may do only what its sender could do by hand. But a company's first log has to go into some fleet."""
    had_fleets = Fleet.objects.exists()

    def vet(summary: Summary) -> None:
        free = set() if had_fleets or Fleet.objects.count() > 1 else {"records.add_fleet"}
        done = Change.objects.filter(batch=summary.batch).order_by().values_list("table", "action").distinct()
        forbidden = []
        for table, action in done:
            permission = table.replace(".", ".add_" if action == Change.Action.CREATED else ".change_")
            if permission not in free and not user.has_perm(permission):
                message = _(
                    "This would add or change %(records)s, which your role may not do. Ask a manager to import it."
                )
                forbidden.append(Problem(message % {"records": apps.get_model(table)._meta.verbose_name_plural}))
        if forbidden:
            raise ImportRefused(*forbidden)

    return vet


def _fleets_named(machines: set[str], fleets: set[str]) -> list[int]:
    """Those that the files name, themselves or by a machine."""
    keys = set(map(fold, fleets))
    named = {pk for key, pk in Fleet.objects.values_list("key", "pk") if key in keys}
    ids = [machine.pk for machine in map(Directory(Machine).get, machines) if machine]
    return sorted(named.union(fleets_ever(ids).values_list("pk", flat=True)))
