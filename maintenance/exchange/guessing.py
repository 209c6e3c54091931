"""For a log whose headers are not known, what its cells and the words of its headers suggest.

Only a person may take a guess as the mapping.
"""

import re
from collections.abc import Callable, Mapping

from maintenance.exchange.mapping import holds_dates, holds_moments, holds_numbers, sample
from maintenance.exchange.reading import Cell, Sheet, columns
from maintenance.exchange.vocabulary import choice_for
from maintenance.localization.text import fold
from maintenance.records.declaration import Table

# For each field, how the words of a header for it may begin. The likelier comes first.
_HINTS = {
    "stopped_at": "out|fail|break|down|stop|malf|fault|panne|parada|خرابی|توقف|start|begin|inicio|debut|شروع|"
    "actual|occur|open|report|ورود|اعلام",
    "returned_at": "inservice|return|back|restor|end|finish|complet|termino|fin|clos|پایان|تحویل|بازگشت|خروج",
    "machine": "machine|equip|asset|vehic|veic|truck|tractor|harvester|engin|maquina|unit|bus|plant|"
    "دستگاه|ماشین|خودرو|تجهیز",
    "subsystem": "subsystem|system|sistema|comp|problem|organe|failure|سامانه|سیستم|قسمت",
    "kind": "type|kind|tipo|نوع",
}
# Words that make a header something else, such as a due date or a machine's type.
_AGAINST = {
    "stopped_at": "due|next|sched|plan|updat|modif|end|finish|complet|clos|termino|fin|پایان",
    "returned_at": "due|next|sched|plan|updat|modif|warrant",
    "machine": "type|model|dept|depart|parent|class|categ|status|group|hours|age|cost|نوع|مدل",
    "subsystem": "company|complet|desc|text|date|time",
    "kind": "machine|equip|asset|vehic|fuel",
}
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_MOST_LABELS = 60


def suggest_columns(sheet: Sheet, table: Table, positions: Mapping[str, int]) -> dict[str, int]:
    if table.name != "events" or {"machine", "stopped_at"} <= positions.keys():
        return {}
    suggested: dict[str, int] = {}

    def suggest(name: str, holds: Callable[[list[Cell]], bool], *, needs_a_hint: bool) -> None:
        if name not in positions:
            ranked = _ranked(sheet, name, {**positions, **suggested}, needs_a_hint=needs_a_hint)
            if (found := next((at for at in ranked if holds(sheet.columns[at])), None)) is not None:
                suggested[name] = found

    suggest("stopped_at", holds_moments, needs_a_hint=False)
    if (start := {**positions, **suggested}.get("stopped_at")) is not None:
        stops, known = sheet.columns[start], "stopped_at" in positions
        suggest("returned_at", lambda cells: holds_moments(cells) and cells != stops, needs_a_hint=known)
    suggest("machine", lambda cells: bool(sample(cells)) and not holds_moments(cells), needs_a_hint=True)
    if "machine" not in suggested:
        suggest("machine", lambda cells: _repeats(cells) and not holds_moments(cells), needs_a_hint=False)
    suggest("kind", lambda cells: _holds_labels(cells) and _are_kinds(cells, table), needs_a_hint=True)
    suggest("subsystem", _holds_labels, needs_a_hint=True)
    return suggested


def column_of_kinds(sheet: Sheet, positions: Mapping[str, int]) -> str | None:
    """The header of an unread column that may tell failures from services."""
    ranked = _ranked(sheet, "kind", positions, needs_a_hint=True)
    return next((sheet.headers[at] for at in ranked if _holds_labels(sheet.columns[at])), None)


def _ranked(sheet: Sheet, name: str, taken: Mapping[str, int], *, needs_a_hint: bool) -> list[int]:
    """The positions of the free columns, the likeliest first."""
    hints, against = _HINTS[name].split("|"), tuple(_AGAINST[name].split("|"))
    ranks = {}
    for at, header in enumerate(sheet.headers):
        words = re.findall(r"[^\W_]+", fold(_WORD_START.sub(" ", header)))
        words += ["inservice"] * ("in service" in " ".join(words))
        rank = next((rank for rank, hint in enumerate(hints) if any(word.startswith(hint) for word in words)), None)
        doubtful = any(word.startswith(against) for word in words)
        unfit = (needs_a_hint and rank is None) or (doubtful and (needs_a_hint or name == "returned_at"))
        if header and at not in taken.values() and not unfit:
            ranks[at] = (doubtful, len(hints) if rank is None else rank)
    return sorted(ranks, key=ranks.__getitem__)


def _repeats(cells: list[Cell]) -> bool:
    return bool(sample(cells)) and 2 * len(set(cells)) <= len(cells)


def _holds_labels(cells: list[Cell]) -> bool:
    return _repeats(cells) and 1 < len(set(cells)) <= _MOST_LABELS and not (holds_numbers(cells) or holds_dates(cells))


def _are_kinds(cells: list[Cell], table: Table) -> bool:
    return all(choice_for(label, table.columns["kind"]) for label in columns.texts(list(set(cells))).values if label)
