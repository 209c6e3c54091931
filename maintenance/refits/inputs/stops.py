"""A fleet's stops as columns. After one new failure, a long log need not be read again."""

import numpy as np
from django.db.models import Expression, F, FloatField, IntegerField, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Cast, Coalesce

from analytics.exposure import Kind, Place
from maintenance.records.models import Event
from maintenance.records.models.job_cards import Labour, PartUse
from maintenance.refits.inputs.columns import Columns, Instant, numbered, read_columns

# Below the first, asking what has changed costs more than it saves. Past the second, everything is read again.
_LONG_LOG, _MOST_CHANGED = 500, 500
_VERSIONS, _WITNESSES = 2**16, 3


def read_stops(stops: QuerySet[Event], itemised: bool, before: Columns | None = None) -> Columns:
    """`itemised` says whether the company has any parts or labour on its stops. `before` is an earlier answer.

    A stop with the same id and version is unchanged, except in a cost that adds up from its lines.
    """
    found = (before and len(before["key"]) >= _LONG_LOG and _updated(before, stops)) or _read(stops)
    found["cost"] = found["typed_cost"].copy()
    if itemised and len(found["key"]):
        lines = read_columns(stops.filter(cost=None), key="id", cost=_lines_cost())
        _keys, here, there = np.intersect1d(found["key"], lines["key"], assume_unique=True, return_indices=True)
        found["cost"][here] = lines["cost"][there]
    return found


def _updated(before: Columns, stops: QuerySet[Event]) -> Columns | None:
    """None where everything has to be read again."""
    stamps = read_columns(stops, stamp=_stamp())["stamp"]
    unchanged = np.intersect1d(stamps, before["stamp"], assume_unique=True)
    # After a restore the same ids name other stops. So the oldest and newest are read again too, and compared.
    witnesses = np.append(unchanged[:_WITNESSES], unchanged[-_WITNESSES:])
    wanted = np.union1d(np.setdiff1d(stamps, unchanged, assume_unique=True), witnesses)
    if not 0 < len(wanted) <= _MOST_CHANGED:
        return None
    fresh = _read(Event.unscoped.filter(pk__in=(wanted // _VERSIONS).astype(int).tolist()))
    _both, then, now = np.intersect1d(before["stamp"], fresh["stamp"], assume_unique=True, return_indices=True)
    if not all(np.array_equal(before[name][then], values[now], equal_nan=True) for name, values in fresh.items()):
        return None
    kept = np.isin(before["stamp"], np.setdiff1d(unchanged, witnesses), assume_unique=True)
    return {name: np.concatenate((before[name][kept], values)) for name, values in fresh.items()}


def _stamp() -> Expression:
    return F("id") * _VERSIONS + F("version") % _VERSIONS


def _read(stops: QuerySet[Event]) -> Columns:
    return read_columns(
        stops,
        key="id",
        stamp=_stamp(),
        machine="machine_id",
        kind=numbered("kind", Kind),
        stopped_at=Instant("stopped_at"),
        repair_started_at=Instant("repair_started_at"),
        returned_at=Instant("returned_at"),
        repair_hours="repair_hours",
        meter_hours="meter_hours",
        km="odometer_km",
        typed_cost=Cast("cost", FloatField()),
        # Uncast, each of SQLite's booleans would pass through a Python converter.
        date_only=Cast("date_only", IntegerField()),
        return_unknown=Cast("return_unknown", IntegerField()),
        confirmed=Cast("confirmed", IntegerField()),
        major=Q(severity=Event.Severity.MAJOR),
        place=numbered("place", Place),
        urgent=Cast("urgent", IntegerField()),
        subsystem="subsystem_id",
        operator="operator_id",
    )


def _lines_cost() -> Expression:
    """`Event.lines_cost` as a float, which is all that the statistics need."""

    def total(model: type[PartUse | Labour], cost: Expression) -> Subquery:
        lines = model.unscoped.filter(event=OuterRef("pk")).order_by().values("event")
        return Subquery(lines.annotate(total=Sum(cost)).values("total"), output_field=FloatField())

    price = Coalesce(Cast("unit_price", FloatField()), Cast("part__unit_price", FloatField()))
    parts, labour = total(PartUse, F("quantity") * price), total(Labour, Cast("cost", FloatField()))
    return Coalesce(parts + Coalesce(labour, 0.0), labour, output_field=FloatField())
