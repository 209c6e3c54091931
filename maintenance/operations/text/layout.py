"""Lays out as text the tables and tiles that the pages show, so that both say the same."""

import textwrap
from collections.abc import Sequence

from maintenance.localization.templatetags.quantities import or_unknown
from maintenance.reports.components import Table, Tile, plain_text

_INDENT = "  "
_WIDTH = 100


def heading(title: object) -> list[str]:
    return ["", str(title)]


def paragraph(text: str, bullet: str = "") -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=_INDENT + bullet,
        subsequent_indent=_INDENT + " " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )


def bullets(sentences: Sequence[str]) -> list[str]:
    return [line for sentence in sentences for line in paragraph(sentence, "- ")]


def table(shown: Table) -> list[str]:
    return heading(shown.caption) + _columns([shown.headers, *shown.rows])


def inner_table(shown: Table) -> list[str]:
    """Under another heading."""
    return [line and _INDENT + line for line in table(shown)]


def tiles(shown: Sequence[Tile]) -> list[str]:
    return _columns([(tile.label, or_unknown(tile.value), tile.note) for tile in shown])


def _columns(rows: Sequence[Sequence[object]]) -> list[str]:
    texts = [[plain_text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return [(_INDENT + "   ".join(map(str.ljust, row, widths))).rstrip() for row in texts]
