"""The one set of rules behind the admin, the importer and the API. They work on many records at once."""

from collections.abc import Sequence

from django.db import connection

from maintenance.accounts.locks import lock_company
from maintenance.records.models import Machine, Record
from maintenance.records.rules import duplicates, entries, fields, holds, meters, naming, plans
from maintenance.records.rules.problems import Problem, Refused

__all__ = ["Problem", "Refused", "check", "check_holds", "check_removal", "lock_machines"]


def check(
    records: Sequence[Record], *, as_exported: bool = False, holds_follow: bool = False, removed: Sequence[Record] = ()
) -> list[Problem]:
    """What stands against storing these records, new or changed, beside each other and those already stored.

    Their values are normalised in place. Inside a transaction their machines stay locked until it ends, so that what
    was checked still holds when they are saved. The records that they refer to must be saved already.

    `as_exported` lets in what an export may hold, since it must come back whole: names that differ only in spacing, and
    a plan for a machine that is no longer in its fleet. With `holds_follow`, the holds of these stops may be about to
    change too, and the caller will ask `check_holds`. `removed` are to be deleted first, so their identities are free.
    """
    for record in records:
        record.join_company()
    problems = list(fields.check(records))
    sound = _without(records, problems)
    for record in sound:
        record.normalize()
    problems += entries.check(sound)
    sound = _without(sound, problems)
    lock_machines(sound)
    problems += naming.check(sound, spacing_counts=as_exported)
    sound = _without(sound, problems)
    problems += duplicates.check(sound, removed)
    sound = _without(sound, problems)
    problems += () if as_exported else plans.check_machines(sound)
    problems += () if holds_follow else holds.check(sound)
    naming.respell_mechanics(sound)
    return [*problems, *plans.check(sound), *meters.check(sound), *meters.check_estimates(sound)]


def check_holds(records: Sequence[Record], removed: Sequence[Record] = ()) -> list[Problem]:
    """Whether stops and holds that are sound by themselves fit each other, and the stored holds that stay."""
    return list(holds.check(records, removed))


def check_removal(records: Sequence[Record]) -> list[Problem]:
    """Without the reading that marks a new meter, for example, the meter would run backwards."""
    lock_machines(records)
    return list(meters.check([], removed=records))


def _without(records: Sequence[Record], problems: list[Problem]) -> Sequence[Record]:
    faulty = {id(problem.record) for problem in problems}
    return [record for record in records if id(record) not in faulty] if faulty else records


def lock_machines(records: Sequence[Record]) -> None:
    if connection.in_atomic_block and connection.features.has_select_for_update:
        lock_company()
        machines = Machine.objects.filter(pk__in={getattr(record, "machine_id", 0) or 0 for record in records})
        list(machines.select_for_update(no_key=True).order_by("pk").values_list("pk"))
