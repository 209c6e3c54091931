"""What a look inside a workbook finds before calamine opens it.

Calamine holds a sheet as a full rectangle, so one stray cell in the far corner would exhaust the memory and end the
process. It also gives no formats, and gives a blank for a formula with an error or with no saved result.
"""

from dataclasses import dataclass, field


@dataclass
class Survey:
    """Of one sheet. Rows and columns count from 1."""

    last_row: int = 0
    last_column: int = 0
    filled: int = 0
    # Addresses of some cells that hold a formula's error.
    errors: list[str] = field(default_factory=list)
    # By row, the columns of formulas with no saved result.
    unsaved: dict[int, list[int]] = field(default_factory=dict)
    # By column, the digits shown of codes that are stored as numbers, through a format such as 0000.
    padded: dict[int, int] = field(default_factory=dict)

    def reach(self, row: int, column: int, cells: int = 1) -> None:
        self.last_row, self.last_column = max(self.last_row, row), max(self.last_column, column)
        self.filled += cells


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""
