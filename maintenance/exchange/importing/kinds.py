"""What kind of stop each row is: from the user's labels, else from the usual ones."""

from functools import cache

from django.utils.translation import gettext as _

from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.rows import Rows
from maintenance.exchange.vocabulary import choice_for
from maintenance.localization.numbers import excerpt
from maintenance.localization.text import unspaced
from maintenance.records.models import Event

_KIND = Event.table.columns["kind"]


def stated_kinds(options: Options) -> dict[str, str]:
    """The user's labels, unspaced, with their kinds."""
    kinds = {}
    for label, name in options.kinds.items():
        if (kind := choice_for(name, _KIND)) is None:
            names = {"text": name, "choices": ", ".join(Event.Kind.values)}
            raise ImportRefused(Problem(_("“%(text)s” is not one of: %(choices)s.") % names, option="kinds"))
        kinds[unspaced(label)] = kind
    return kinds


def labels_in(rows: Rows, *names: str) -> set[str]:
    return {unspaced(label) for name in names for label in set(rows.values.get(name, ()))}


def read_kinds(rows: Rows, stated: dict[str, str]) -> list[str | None]:
    """None where the row does not say. A stated label that is not in the kind column is matched to the subsystem."""
    in_kind_column = labels_in(rows, "kind")

    @cache
    def kind_of(label: str, subsystem: str) -> str | None:
        if unspaced(label) in stated:
            return stated[unspaced(label)]
        if unspaced(subsystem) in stated and unspaced(subsystem) not in in_kind_column:
            return stated[unspaced(subsystem)]
        return choice_for(label, _KIND)

    blanks = [""] * len(rows.source.sheet.row_numbers)
    labels = rows.values.get("kind", blanks)
    kinds = list(map(kind_of, labels, rows.values.get("subsystem", blanks)))
    message = _("“%(label)s” is not a known kind.")
    advice = _('Say what it is with --kind "%(label)s=KIND": %(kinds)s.')
    choices = ", ".join(Event.Kind.values)
    for index, (label, kind) in enumerate(zip(labels, kinds, strict=True)):
        if label and kind is None:
            names = {"label": excerpt(label), "kinds": choices}
            rows.refuse(index, rows.header("kind"), message % names, "kinds", advice % names)
    return kinds
