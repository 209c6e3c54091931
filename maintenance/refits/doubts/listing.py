"""The doubts of a fleet, with the records that they are about."""

from typing import NamedTuple

from analytics import doubts
from analytics.exposure import Log, moment
from maintenance.records.models import Event, Fleet, Reading
from maintenance.refits.context import Context
from maintenance.refits.doubts.result import Doubt, IfRight
from maintenance.refits.inputs import Inputs
from maintenance.refits.kpi_cache import worked_out

# Each takes a pass over the whole log.
_MOST_EFFECTS = 100


class Listed(NamedTuple):
    doubt: Doubt
    model: type[Event | Reading]
    ids: list[int]


def current_doubts(fleet: Fleet) -> tuple[Listed, ...]:
    return worked_out(fleet, listed)


def listed(context: Context) -> tuple[Listed, ...]:
    log = context.recorded.log
    found = [(each, *records_of(each, log)) for each in context.doubts]
    single = [ids[0] for _each, model, ids in found if model is Event and len(ids) == 1]
    stops = Event.unscoped.only("reference").in_bulk(single)
    rows = []
    for place, (each, model, ids) in enumerate(found):
        effect = doubts.effect_of(each, log, context.exposure, context.repairs) if place < _MOST_EFFECTS else None
        stop = stops.get(ids[0]) if model is Event and len(ids) == 1 else None
        more = {"reference": (stop and stop.reference) or None, "if_right": effect and IfRight.of(effect)}
        rows.append(Listed(described(each, context.recorded, context.fleet).model_copy(update=more), model, ids))
    return tuple(rows)


def records_of(doubt: doubts.Doubt, log: Log) -> tuple[type[Event | Reading], list[int]]:
    if not doubt.of_meter:
        return Event, log.stops.key[doubt.rows].tolist()
    return Event if log.readings.on_stop[doubt.rows[0]] else Reading, log.readings.key[doubt.rows].tolist()


def described(doubt: doubts.Doubt, inputs: Inputs, fleet: Fleet) -> Doubt:
    stops, readings, row = inputs.log.stops, inputs.log.readings, doubt.rows[0]
    machine = inputs.machines[(readings if doubt.of_meter else stops).machine[row]]
    at = moment((readings.at if doubt.of_meter else stops.stopped_at)[row]).astimezone(fleet.company.zone)
    alone = len(doubt.rows) == 1
    return Doubt(
        code=doubt.code,
        slip=doubt.slip,
        machine=machine.code if alone else None,
        reference=None,
        stopped_at=at.isoformat(timespec="seconds") if alone else None,
        date_only=at.hour == at.minute == 0 if doubt.of_meter else stops.date_only[row],
        records=len(doubt.rows),
        value=doubt.value,
        usual=doubt.usual,
        if_right=None,
    )
