"""The assignments of a fleet's machines, as the statistics take them."""

from collections.abc import Mapping, Sequence

from analytics.exposure import FOREVER, Career, Stay, instant
from maintenance.records.membership import Posting
from maintenance.records.models import Fleet
from maintenance.refits.inputs.calendars import fleet_calendar


def careers_in(fleet: Fleet, postings: Mapping[int, Sequence[Posting]]) -> dict[int, Career]:
    """With the keys of `postings`. Call inside the company's scope."""
    named = {each.fleet_id for rows in postings.values() for each in rows} - {fleet.pk}
    others = {other.pk: fleet_calendar(other) for other in Fleet.objects.filter(pk__in=named).select_related("company")}

    def career(rows: Sequence[Posting]) -> Career:
        starts = [instant(each.since) if each.since else -FOREVER for each in rows]
        stays = zip(rows, starts, [*starts[1:], FOREVER], strict=True)
        return Career(tuple(Stay(start, end, each.state, others.get(each.fleet_id)) for each, start, end in stays))

    return {key: career(rows) for key, rows in postings.items()}
