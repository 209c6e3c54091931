"""How much one file may hold. Each check runs before the work that it guards."""

from django.utils.translation import gettext as _

from maintenance.exchange.reading.errors import Unreadable
from maintenance.exchange.reading.survey import Survey, column_letters
from maintenance.localization.display import local_digits

MEGABYTE = 2**20
FILE_MEGABYTES = 250
UNPACKED_MEGABYTES = 1024
ROWS = 2_000_000
COLUMNS = 16_384
CELLS = 50_000_000
# A larger rectangle is held only if one cell in a hundred is filled.
_SPARSE_CELLS = 5_000_000


def check_file_size(source: str, size: int) -> None:
    if size > FILE_MEGABYTES * MEGABYTE:
        raise Unreadable(
            _("%(file)s is larger than the limit of %(limit)s MB. Split it into smaller files.")
            % {"file": source, "limit": FILE_MEGABYTES}
        )


def check_unpacked_size(source: str, size: int) -> None:
    if size > UNPACKED_MEGABYTES * MEGABYTE:
        raise Unreadable(
            _("%(file)s unpacks to more than the limit of %(limit)s MB. Split it, or save it as CSV.")
            % {"file": source, "limit": UNPACKED_MEGABYTES}
        )


def check_survey(source: str, sheet: Survey) -> None:
    if sheet.last_row * sheet.last_column > max(_SPARSE_CELLS, 100 * sheet.filled):
        raise Unreadable(
            _("%(file)s is nearly empty, but reaches row %(row)s and column %(column)s. Delete the stray cells there.")
            % {"file": source, "row": sheet.last_row, "column": column_letters(min(sheet.last_column, CELLS))}
        )
    check_extent(source, sheet.last_row, sheet.last_column)


def check_extent(source: str, rows: int, columns: int = 1) -> None:
    if columns > COLUMNS:
        raise Unreadable(
            _("%(file)s has more than the limit of %(limit)s columns. Check that each record has a row of its own.")
            % {"file": source, "limit": local_digits(f"{COLUMNS:,}")}
        )
    if rows > ROWS:
        raise Unreadable(
            _("%(file)s has more than the limit of %(limit)s rows. Split it into smaller files.")
            % {"file": source, "limit": local_digits(f"{ROWS:,}")}
        )
    if rows * columns > CELLS:
        raise Unreadable(
            _("%(file)s spans more than the limit of %(limit)s cells. Delete stray cells and unused columns.")
            % {"file": source, "limit": local_digits(f"{CELLS:,}")}
        )
