import textwrap
from collections.abc import Sequence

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


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [(_INDENT + "   ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
