"""Codes that an xlsx file stores as numbers and shows with leading zeros, through a format such as 0000."""

import io
import re
import warnings
import zipfile

from maintenance.exchange.reading.errors import damaged

_SAMPLED_ROWS = 1000


def padded_columns(data: bytes, source: str) -> dict[str, dict[int, int]]:
    """By sheet and column index, the number of digits shown.

    Calamine gives no formats. Openpyxl does but is slow, so it reads only the first rows of the files that need it.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/styles.xml" not in archive.namelist() or not re.search(
            b'formatCode="00+"', archive.read("xl/styles.xml")
        ):
            return {}
    from openpyxl import load_workbook

    found = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # It warns of features that it would lose on saving.
            for tab in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                formats: dict[int, set[str]] = {}
                for row in tab.iter_rows(max_row=_SAMPLED_ROWS):
                    for index, cell in enumerate(row):
                        if isinstance(cell.value, int | float):
                            formats.setdefault(index, set()).add(cell.number_format)
                only = {index: used.pop() for index, used in formats.items() if len(used) == 1}
                found[tab.title] = {index: len(code) for index, code in only.items() if re.fullmatch("00+", code)}
    except Exception:  # Openpyxl has no error class of its own for a malformed file.
        raise damaged(source) from None
    return found
