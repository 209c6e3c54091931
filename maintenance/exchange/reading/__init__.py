"""Spreadsheets and text files as people save them, read into columns of values."""

from maintenance.exchange.reading import columns
from maintenance.exchange.reading.archives import unpack
from maintenance.exchange.reading.cells import Cell, guard, unguard
from maintenance.exchange.reading.columns import Converted, Moments
from maintenance.exchange.reading.errors import Ambiguous, Unreadable
from maintenance.exchange.reading.files import SUFFIXES, open_sheets
from maintenance.exchange.reading.formats import infer_date_order, infer_decimal_mark
from maintenance.exchange.reading.sheets import Sheet

__all__ = [
    "SUFFIXES",
    "Ambiguous",
    "Cell",
    "Converted",
    "Moments",
    "Sheet",
    "Unreadable",
    "columns",
    "guard",
    "infer_date_order",
    "infer_decimal_mark",
    "open_sheets",
    "unguard",
    "unpack",
]
