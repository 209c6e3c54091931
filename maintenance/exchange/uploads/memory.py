"""The answers given for a file, offered again for the next one with the same headers."""

from dataclasses import replace

from maintenance.exchange import reading
from maintenance.exchange.models import Upload
from maintenance.exchange.options import Options
from maintenance.exchange.sources import Sources


def last_import(layout: str) -> Upload | None:
    return Upload.objects.filter(layout=layout, imported_at__isnull=False).order_by("-imported_at").first()


def recalled(earlier: Upload) -> Options:
    """Bays and hours are the fleet's own by now, and an encoding, a sheet or repeated rows belong to one file."""
    options = replace(
        Options(**earlier.options), bays=None, hours_per_day=None, encoding=None, sheet=None, skip_repeats=False
    )
    if earlier.state == Upload.State.UNDONE:  # A wrong answer may be why, so those questions are asked again.
        return replace(options, date_order=None, decimal_mark=None)
    return options


def yielding_to(sources: Sources, options: Options) -> Options:
    """A remembered format only settles doubts. One that this file contradicts is forgotten."""
    for source in sources.found:
        present = [column for column in source.table.columns.values() if column.name in source.positions]
        dates = (source.cells(column.name) for column in present if column.is_date)
        if options.date_order and reading.infer_date_order(dates) not in (None, options.date_order):
            options = replace(options, date_order=None)
        numbers = (source.cells(column.name) for column in present if column.is_number)
        if options.decimal_mark and reading.infer_decimal_mark(numbers) not in (None, options.decimal_mark):
            options = replace(options, decimal_mark=None)
    return options
