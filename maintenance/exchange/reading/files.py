"""Opening a file. Its content decides how it is read, since a file called .xls is often text."""

from pathlib import Path

from django.utils.translation import gettext as _

from maintenance.exchange.reading import limits
from maintenance.exchange.reading.delimited import read_delimited
from maintenance.exchange.reading.errors import Unreadable
from maintenance.exchange.reading.headers import HeaderTest
from maintenance.exchange.reading.sheets import Sheet
from maintenance.exchange.reading.workbooks import is_workbook, read_workbook

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def open_sheets(path: Path | str, *, is_header: HeaderTest, encoding: str | None = None) -> list[Sheet]:
    """The tables in a file: at least one, or Unreadable.

    `is_header` is given a row's cells as text. If no row passes, the most header-like one is used, so that the caller
    can list the columns found. `encoding` is for text files without a byte-order mark.
    """
    path = Path(path)
    data = _content(path)
    if is_workbook(data):
        sheets = read_workbook(data, path.name, is_header)
    else:
        sheet = read_delimited(data, path.stem, path.name, is_header, encoding)
        sheets = [sheet] if sheet else []
    if not sheets:
        raise Unreadable(_("%(file)s is empty.") % {"file": path.name})
    return sheets


def _content(path: Path) -> bytes:
    try:
        limits.check_file_size(path.name, path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(limits.FILE_MEGABYTES * limits.MEGABYTE + 1)  # A pipe states no size.
    except FileNotFoundError:
        raise Unreadable(_("There is no file %(file)s.") % {"file": path}) from None
    except OSError as error:
        raise Unreadable(
            _("%(file)s could not be opened: %(reason)s.") % {"file": path, "reason": error.strerror}
        ) from None
    limits.check_file_size(path.name, len(data))
    return data
