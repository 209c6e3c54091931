"""Dates and times as spreadsheets store them: a count of days, with the time of day as its fraction."""

import re
from datetime import date, datetime, time, timedelta

from maintenance.exchange.reading.cells import Cell, as_text

_EPOCH = datetime.combine(date(1899, 12, 30), time())
_DAY_SECONDS = 86400
# From 1954 to 2091: a smaller or larger number in a date column is a mistake, such as a year alone.
_DAY_COUNT = re.compile(r"[2-6۲-۶]\d{4}(?:[.,]\d+)?")
# Typed 0.30 is as likely half past midnight, so text needs more decimals than a person would give.
_DAY_FRACTION = re.compile(r"0[.,](?:[0-9]{3,}|5|25|75)")


def stored_moment(cell: Cell) -> datetime | date | None:
    """The moment in a date cell, or in one that lost its date format. None for any other cell."""
    if isinstance(cell, date):
        if cell.year < 1901:  # A small number that was given a date format.
            return None
        return _whole_second(cell) if isinstance(cell, datetime) else cell
    if not _DAY_COUNT.fullmatch(text := as_text(cell)):
        return None
    days = float(text.replace(",", "."))
    moment = _EPOCH + timedelta(seconds=round(days * _DAY_SECONDS))
    return moment.date() if days.is_integer() else moment


def stored_duration(cell: Cell) -> timedelta | None:
    """The length of a time or duration cell. Under a clock format, 26:30 is stored as 02:30 on 1 January 1900."""
    if isinstance(cell, time):
        cell = datetime.combine(_EPOCH, cell) - _EPOCH
    elif isinstance(cell, date) and cell.year < 1901:
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        # Excel counts a 29 February 1900, so its first two months are a day off the epoch.
        cell = moment - _EPOCH - timedelta(days=_EPOCH.date() < moment.date() < date(1900, 3, 1))
    return timedelta(seconds=round(cell.total_seconds())) if isinstance(cell, timedelta) else None


def stored_clock(cell: Cell) -> timedelta | None:
    """The time since midnight in a time cell, or in one that lost its time format."""
    since_midnight = stored_duration(cell)
    if since_midnight is not None:
        return since_midnight if timedelta() <= since_midnight <= timedelta(days=1) else None
    if isinstance(cell, datetime):
        return stored_duration(cell.time())
    if (isinstance(cell, float) and 0 <= cell < 1) or _DAY_FRACTION.fullmatch(as_text(cell)):
        return timedelta(seconds=round(float(as_text(cell).replace(",", ".")) * _DAY_SECONDS))
    return None


def _whole_second(moment: datetime) -> datetime:
    """A fraction of a day cannot hold 09:30 exactly, and comes back as 09:29:59.999."""
    return (moment + timedelta(milliseconds=500)).replace(microsecond=0) if moment.year < 9999 else moment
