"""The lines that a form adds to a stop: its holds, parts, labour and conditions."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from maintenance.records.models import Labour, Record

_Line = TypeVar("_Line", bound=Record)


def not_yet_stored(typed: Sequence[_Line], unseen: Iterable[Record]) -> list[_Line]:
    """`unseen` are the stop's lines that the form did not show. If it is sent twice, its own are among them."""
    stored = [_values(line) for line in unseen]
    new = []
    for line in typed:
        if _values(line) in stored:
            stored.remove(_values(line))
        else:
            new.append(line)
    return new


def _values(line: Record) -> object:
    return (line.identity(), line.hours, line.cost) if isinstance(line, Labour) else line.snapshot()
