"""Files into records: all or nothing, under the same rules and with the same audit trail as any other entry."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from uuid import UUID, uuid4

from django.db import transaction
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company
from maintenance.accounts.models.audit import acting_as
from maintenance.exchange.doubts import raised_by
from maintenance.exchange.importing import parts, tuning, ways_on
from maintenance.exchange.importing.attempt import Progress, attempt
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, in_order
from maintenance.exchange.sources import Sources, check_columns, open_sources
from maintenance.exchange.staging import Overtaken, staged
from maintenance.exchange.summary import Summary
from maintenance.records import bulk

__all__ = ["import_for_analysis", "import_path", "import_sources"]

Hook = Callable[[Summary], object]

# Leaving a row out can set its neighbours against each other, as after a meter change that is not marked.
_MOST_ATTEMPTS = 10
_MOST_STARTS = 10
# The records that an import may add beside those of its rows, such as a fleet and its workshop.
_SPARE_IDS = 100


def import_path(
    path: Path | str,
    company: Company | str,
    options: Options,
    *,
    dry_run: bool = False,
    progress: Progress | None = None,
    actor: str = "import",
    user_id: int | None = None,
    on_storing: Hook = lambda summary: None,
) -> Summary:
    """Raises ImportRefused with every problem found. `progress` is given the rows done and the rows in all.

    Given a code, the company is created if it is new. Given a Company, its settings are never changed.
    `on_storing` is called in the transaction that stores the records, so the two are kept together or not at all.
    """
    sources = open_sources(path, options)
    return import_sources(
        sources,
        company,
        options,
        dry_run=dry_run,
        progress=progress,
        actor=actor,
        user_id=user_id,
        on_storing=on_storing,
    )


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
    vet: Hook = lambda summary: None,
    on_storing: Hook = lambda summary: None,
) -> Summary:
    """`import_path` for files that are open already, without the rows of the problems in `leave_out`.

    `vet` sees the records as the import would leave them, also in a dry run, and may raise ImportRefused.
    """
    check_columns(sources, options)
    code, known, batch = company if isinstance(company, str) else company.code, list(leave_out), uuid4()
    with tuning.for_rows(sources.row_count), acting_as(actor, user_id=user_id, batch=batch):
        for _start in range(_MOST_STARTS):
            with staged(code, None if dry_run else _most_records(sources)) as stage:
                summary = _sound_rows(sources, company, options, known, progress, stage.privately)
                with stage.privately(), parts.cells_on_disk(sources):
                    _complete(summary, batch, vet)
                if dry_run:
                    summary.dry_run, summary.batch = True, None
                    return summary
                try:
                    stage.publish(summary.company, batch, partial(on_storing, summary))
                except Overtaken:
                    continue
                return summary
    raise ImportRefused(Problem(_("Other people kept changing the records that these files hold. Try again later.")))


def import_for_analysis(sources: Sources, code: str, options: Options, *, progress: Progress | None = None) -> Summary:
    """Into a database that nobody else uses and that is thrown away: directly, and with no trail of new records."""
    check_columns(sources, options)
    with tuning.for_rows(sources.row_count), bulk.without_trail():
        return _sound_rows(sources, code, options, [], progress, transaction.atomic)


def _sound_rows(
    sources: Sources,
    company: Company | str,
    options: Options,
    known: list[Problem],
    progress: Progress | None,
    atomic: Callable[[], AbstractContextManager[None]],
) -> Summary:
    skipped, attempts_left = list(known), _MOST_ATTEMPTS if options.skip_faulty_rows else 1
    while True:
        try:
            with atomic():
                summary = attempt(sources, company, options, skipped, progress)
        except ImportRefused as refusal:
            skipped += refusal.problems
            attempts_left -= 1
            if not attempts_left or not ways_on.leaves_some(skipped, sources):
                raise ways_on.refusal(skipped, sources, options) from None
        else:
            summary.skipped = in_order(skipped)
            return summary


def _complete(summary: Summary, batch: UUID, vet: Hook) -> None:
    summary.batch = batch
    vet(summary)
    summary.doubts = raised_by(batch, summary.company)


def _most_records(sources: Sources) -> int:
    """A row adds at most one record to a table, and a condition for each of its covariates."""
    cells = (len(each.sheet.row_numbers) * (1 + len(each.covariates)) + len(each.covariates) for each in sources.found)
    return sum(cells) + _SPARE_IDS
