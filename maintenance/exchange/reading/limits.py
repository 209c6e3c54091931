"""How much one file may hold. Each check runs before the work that it guards."""

from django.utils.translation import gettext as _

from maintenance.exchange.reading.errors import Unreadable

MEGABYTE = 2**20
FILE_MEGABYTES = 250
UNPACKED_MEGABYTES = 1024
ROWS = 2_000_000
CELLS = 50_000_000
CELL_CHARACTERS = 1_000_000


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


def check_extent(source: str, rows: int, columns: int = 1) -> None:
    if rows > ROWS:
        raise Unreadable(
            _("%(file)s has more than the limit of %(limit)s rows. Split it into smaller files.")
            % {"file": source, "limit": f"{ROWS:,}"}
        )
    if rows * columns > CELLS:
        raise Unreadable(
            _("%(file)s spans more than the limit of %(limit)s cells. Delete stray cells and unused columns.")
            % {"file": source, "limit": f"{CELLS:,}"}
        )
