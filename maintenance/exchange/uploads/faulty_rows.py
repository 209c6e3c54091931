"""The rows that have problems, as a file to correct and import by itself."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from maintenance.exchange.problems import Problem
from maintenance.exchange.reading import Cell, Sheet, guard, unguard
from maintenance.exchange.reading.cells import as_text
from maintenance.exchange.tables import PROBLEM_HEADER


def write_faulty_rows(path: Path, sheet: Sheet, problems: Iterable[Problem]) -> int:
    """The sheet's own columns, then what is wrong. Returns the number of rows."""
    faults: dict[int, list[str]] = defaultdict(list)
    for problem in problems:
        if problem.file == sheet.source and problem.row:
            faults[problem.row].append(str(replace(problem, file=None, advice="")))
    kept = [position for position, header in enumerate(sheet.headers) if header != PROBLEM_HEADER]
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        # Commas would settle 1.234 as a decimal, which the original did not.
        writer = csv.writer(file, delimiter="," if sheet.delimiter in (None, ",") else ";")
        writer.writerow([*(guard(sheet.headers[position]) for position in kept), PROBLEM_HEADER])
        for index, row in enumerate(sheet.row_numbers if faults else ()):
            if row in faults:
                writer.writerow([*(_text(sheet.columns[position][index]) for position in kept), " ".join(faults[row])])
    return len(faults)


def _text(cell: Cell) -> str:
    if isinstance(cell, timedelta) and cell.days >= 0:
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return guard(unguard(as_text(cell)))
