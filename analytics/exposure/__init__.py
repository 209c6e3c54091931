"""From a fleet's records to operating hours, and to the intervals between failures that every model runs on.

An instant is a float: hours since 1970-01-01 00:00 UTC (see `instant` and `moment`). In arrays, NaN means not recorded.
"""

from analytics.exposure.calendar import Season, WorkingCalendar
from analytics.exposure.careers import FOREVER, Career, Stay
from analytics.exposure.clock import Clock, Source
from analytics.exposure.fleet import Exposure
from analytics.exposure.instants import HOURS_PER_YEAR, LocalTime, instant, moment
from analytics.exposure.intervals import Intervals
from analytics.exposure.log import Distances, Estimate, Holds, Kind, Log, Place, Readings, Reason, Stops
from analytics.exposure.measuring import measure
from analytics.exposure.odometer import Odometer
from analytics.exposure.periods import Period
from analytics.exposure.spans import Spans
from analytics.exposure.windows import SILENCE_HOURS

__all__ = [
    "FOREVER",
    "HOURS_PER_YEAR",
    "SILENCE_HOURS",
    "Career",
    "Clock",
    "Distances",
    "Estimate",
    "Exposure",
    "Holds",
    "Intervals",
    "Kind",
    "LocalTime",
    "Log",
    "Odometer",
    "Period",
    "Place",
    "Readings",
    "Reason",
    "Season",
    "Source",
    "Spans",
    "Stay",
    "Stops",
    "WorkingCalendar",
    "instant",
    "measure",
    "moment",
]
