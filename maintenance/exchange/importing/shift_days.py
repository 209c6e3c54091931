"""Signs that a log's day runs from one morning to the next, so that 02:00 is in the night after the date beside it."""

from collections import defaultdict
from datetime import datetime, tzinfo
from itertools import pairwise

from maintenance.exchange.rows import Rows

_SAMPLED_ROWS = 2000
# The hours at which a day may start. Of those that fit equally well, the first is the likeliest.
_STARTS = (6, 7, 8, 5, 4, 3, 9, 10)
_DAY = 24 * 60


def likely_start(rows: Rows, zone: tzinfo) -> tuple[str, int] | None:
    """The start of the day that puts the times of each date in order, and how many pairs of times it mends."""
    stops, returns = _local(rows, "stopped_at", zone), _local(rows, "returned_at", zone)
    days: dict[object, list[datetime]] = defaultdict(list)
    for machine, at in zip(rows.values["machine"], stops, strict=False):
        if at:
            days[machine, at.date()].append(at)
    pairs = [(_minute(first), _minute(second)) for day in days.values() for first, second in pairwise(day)]
    spans = [
        (_minute(stop), _minute(back))
        for stop, back in zip(stops, returns, strict=False)
        if stop and back and stop.date() == back.date()
    ]

    def disorder(hour: int) -> int:
        start = 60 * hour
        backwards = sum((first - start) % _DAY > (second - start) % _DAY for first, second in pairs)
        return backwards + sum((stop - start) % _DAY > ((back - start) % _DAY or _DAY) for stop, back in spans)

    def mended(hour: int) -> int:
        """A stop from 06:00 to 06:00 of one date is the whole day, unless many stops have no length."""
        whole_days = spans.count((60 * hour, 60 * hour))
        return as_read - disorder(hour) + whole_days * (2 * whole_days > sum(stop == back for stop, back in spans))

    as_read = disorder(0)
    best = max(_STARTS, key=mended)
    return (f"{best:02}:00", mended(best)) if mended(best) > 0 and 4 * disorder(best) <= as_read else None


def _local(rows: Rows, name: str, zone: tzinfo) -> list[datetime | None]:
    moments = rows.values.get(name, [])[:_SAMPLED_ROWS]
    return [at.astimezone(zone) if at and not rows.date_only[name][index] else None for index, at in enumerate(moments)]


def _minute(moment: datetime) -> int:
    return 60 * moment.hour + moment.minute
