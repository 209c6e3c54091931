"""Whether a column really holds the field that its header suggests. “Location” may as well hold the names of farms."""

from collections.abc import Sequence

from django.db import models

from maintenance.exchange.reading import Cell, columns
from maintenance.exchange.reading.cells import as_text, is_missing
from maintenance.exchange.vocabulary import choice_for, header_rank, unlabelled
from maintenance.localization.numbers import COMMA, POINT
from maintenance.records.declaration import Column


def is_credible(header: str, cells: Sequence[Cell], column: Column) -> bool:
    """Under the field's own name, a few cells that cannot be read are slips, which the import will point out."""
    if not column.tentative:
        return True
    filled = [cell for cell in cells if not is_missing(cell) and as_text(cell).strip("-–— ")]
    unread = _unread(filled, column)
    if not unread or header_rank(header, column) != 0:
        return not unread
    return column.is_number or (column.field.has_default() and 2 * unread <= len(filled))


def _unread(cells: Sequence[Cell], column: Column) -> int:
    field = column.field
    if column.is_number:
        return min(len(columns.hours(cells, decimal_mark=mark).problems) for mark in (POINT, COMMA))
    if isinstance(field, models.BooleanField):
        return len(columns.flags(unlabelled(cells, column)).problems)
    texts = columns.texts(cells).values
    if field.choices:
        unknown = {text for text in set(texts) if choice_for(text, column) is None}
        return sum(text in unknown for text in texts)
    return sum(len(text) > (field.max_length or len(text)) for text in texts)
