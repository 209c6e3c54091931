"""A name leads to one record, however it is spaced, and an alias leads to a record that exists."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from maintenance.localization.display import isolated
from maintenance.localization.text import unspaced
from maintenance.records.models import Alias, Coded, Labour, Record
from maintenance.records.names import KINDS, Directory, spellings
from maintenance.records.rules.problems import Problem


def check(records: Sequence[Record], spacing_counts: bool) -> Iterator[Problem]:
    """An alias is given its record's code as that is stored. A name that does not change is not judged again."""
    named = [record for record in records if isinstance(record, Coded | Alias)]
    for kind, model in KINDS.items():
        coded = [record for record in named if isinstance(record, model)]
        if coded and not spacing_counts:
            yield from _codes(model, coded)
        if aliases := [record for record in named if isinstance(record, Alias) and record.kind == kind]:
            yield from _aliases(model, aliases, spacing_counts)


def respell_mechanics(records: Sequence[Record]) -> None:
    """A mechanic is only a name, so a new line takes the spelling that the name first had."""
    new: list[Labour] = [record for record in records if isinstance(record, Labour) and record._state.adding]
    known = spellings(Labour, "mechanic") if new else {}
    for work in new:
        work.mechanic = known.setdefault(unspaced(work.mechanic), work.mechanic)


def _codes(model: type[Coded], records: list[Coded]) -> Iterator[Problem]:
    stored = list(Directory(model, [record.code for record in records]).by_key.values())
    before = {record.pk: unspaced(record.key) for record in stored}
    rewritten = {record.pk for record in records}
    holders = {before[record.pk]: record for record in stored if record.pk not in rewritten}
    for record in records:
        holder = holders.setdefault(letters := unspaced(record.key), record)
        if holder.key != record.key and before.get(record.pk) != letters:
            message = _("“%(name)s” differs from “%(other)s” only in spacing, so they are one name.")
            yield Problem(record, "code", message % {"name": isolated(record.code), "other": isolated(holder.code)})


def _aliases(model: type[Coded], aliases: list[Alias], spacing_counts: bool) -> Iterator[Problem]:
    directory = Directory(model, [name for alias in aliases for name in (alias.alias, alias.code)])
    stored = Alias.objects.filter(kind=aliases[0].kind)
    before = dict(stored.values_list("pk", "key"))
    for alias in aliases:
        names = {"kind": model._meta.verbose_name, "name": isolated(alias.alias), "code": isolated(alias.code)}
        if (record := directory.get(alias.code)) is None:
            yield Problem(alias, "code", _("There is no %(kind)s “%(code)s”.") % names)
            continue
        alias.code = record.code
        holder = directory.by_key.get(alias.key)
        if not (holder or spacing_counts or before.get(alias.pk) == alias.key):
            holder = None if (alike := directory.get(alias.alias)) == record else alike
        if holder == record:
            yield Problem(alias, "alias", _("“%(name)s” is already its code.") % names)
        elif holder:
            message = _("“%(name)s” already names the %(kind)s “%(other)s”. If the two are one, merge them.")
            yield Problem(alias, "alias", message % (names | {"other": isolated(holder.code)}))
