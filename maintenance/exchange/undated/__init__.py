"""Tables without dates: times between failures, ages at failure, surveys and repair times. None is stored."""

from maintenance.exchange.undated.opening import Opened, doubts_of_dates, lacks_dates, open_table
from maintenance.exchange.undated.reader import read_table
from maintenance.exchange.undated.shapes import SHAPES

__all__ = ["SHAPES", "Opened", "doubts_of_dates", "lacks_dates", "open_table", "read_table"]
